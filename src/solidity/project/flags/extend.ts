import type { ContractDefinition, SourceUnit } from 'solidity-ast';
import { error, InputError } from '../../../core/diagnostic.js';
import type { ContractOptions } from '../../../core/program.js';
import { textOf } from '../../../core/source.js';
import { accounts } from '../../addresses.js';
import type { Artifact, Compilation, CompiledSource } from '../compilation.js';
import { contractsIn } from '../contracts.js';
import { placeOf, srcOf } from '../place.js';
import { errorsOf, runSolc, type SolcInput } from '../solc.js';
import { Spans } from '../spans.js';
import type { FlagSource } from './flag-text.js';
import { writeMembers } from './members.js';
import { Patchwork } from './patchwork.js';
import { sumName } from './sums.js';

/**
 * The compilation with the flags as members of the contract. The user's code keeps its places, and the bytecode is
 * that of the user's code alone. Throws an `InputError`.
 */
export function extend(
  compilation: Compilation,
  input: SolcInput,
  contract: ContractDefinition,
  options: ContractOptions,
): Compilation {
  const { edits, flags } = writeMembers(compilation, contract, options);
  const patched = new Map(
    compilation.sources.map(({ id, tree: { absolutePath: unit } }) => {
      const own = edits.filter((edit) => edit.id === id);
      return [unit, new Patchwork(id, input.units[unit] ?? '', own)];
    }),
  );
  const units = Object.fromEntries([...patched].map(([unit, { text }]) => [unit, text]));
  const output = runSolc({ ...input, units });
  const ofFlags = flags.map(sourceOf);
  const spans = new Spans({ ...compilation, sources: [...compilation.sources, ...ofFlags] });
  const errors = errorsOf(output).map(({ message, sourceLocation: at }) => {
    const place = at && patched.get(at.file)?.origin(at);
    const span = spans.of(place ? srcOf(place) : `0:0:${flags[0]?.id}`);
    const isInFlag = flags.some(({ source }) => source.name === span.source.name);
    const preface = isInFlag ? '' : 'A flag names a private member of a base, which then clashes with this. ';
    return error('flag', span, preface + reword(message, textOf(span), span.source.name));
  });
  if (errors.length > 0) throw new InputError(errors);
  const sources = compilation.sources.map((source): CompiledSource => {
    const unit = source.tree.absolutePath;
    const [tree, patchwork] = [output.sources?.[unit]?.ast, patched.get(unit)];
    if (!tree || !patchwork) throw new Error(`the compiler gave no tree for ${source.name}`);
    return { ...source, tree: withOriginalPlaces(tree, patchwork) };
  });
  return { ...compilation, sources: [...sources, ...ofFlags], artifacts: renumbered(compilation, sources) };
}

/** Its nodes are in the contract, so its own tree is empty. */
function sourceOf({ id, source: { name, text } }: FlagSource): CompiledSource {
  const src = `0:0:${id}`;
  return {
    id,
    name,
    text,
    tree: { nodeType: 'SourceUnit', id: -1, src, absolutePath: name, exportedSymbols: {}, nodes: [] },
  };
}

/** The compiler speaks of the function that it was given, and the user wrote only an expression. */
function reword(message: string, marked: string, flag: string): string {
  const type = /^Return argument type (.*) is not implicitly/.exec(message)?.[1];
  if (type) return `${flag} must be a \`bool\`, but this has the type ${type}.`;
  if (/^Different number of arguments in return/.test(message)) return `${flag} must be one \`bool\`.`;
  if (/^Function (cannot be )?declared as view/.test(message)) return `${flag} may only read, and this may write.`;
  if (marked === 'sum' && !/^Expected/.test(message)) return '`sum` takes one mapping whose values are integers.';
  const advice = flag === '--deploy' && /^Undeclared/.test(message) ? ` The accounts are ${accounts.join(', ')}.` : '';
  const plain = message
    .replace(/\s+/g, ' ')
    .replace("but got ';'", 'but the text ends')
    .replace("Expected ';'", 'Expected the end');
  return plain.replaceAll(sumName, 'sum').trim() + advice;
}

function withOriginalPlaces(tree: SourceUnit, patchwork: Patchwork): SourceUnit {
  const move = (src: unknown): unknown =>
    typeof src === 'string' && /^\d+:\d+:\d+$/.test(src) ? srcOf(patchwork.origin(placeOf({ src }))) : src;
  return JSON.parse(JSON.stringify(tree), (key, value: unknown) => {
    if (!/^(src|nativeSrc)$|Locations?$/.test(key)) return value;
    return Array.isArray(value) ? value.map(move) : move(value);
  }) as SourceUnit;
}

/** The new members have shifted the ids, but each declaration is still at its place. */
function renumbered(before: Compilation, sources: readonly CompiledSource[]): Record<number, Artifact> {
  const declarations = (all: readonly CompiledSource[]): { id: number; src: string }[] =>
    all.flatMap(contractsIn).flatMap((contract) => [contract, ...contract.nodes]);
  const idAt = new Map(declarations(sources).map(({ id, src }) => [src, id]));
  const newIds = new Map(declarations(before.sources).map(({ id, src }) => [id, idAt.get(src)]));
  const renumber = (id: number): number => {
    const found = newIds.get(id);
    if (found === undefined) throw new Error(`declaration ${id} was lost when the flags were added`);
    return found;
  };
  return Object.fromEntries(
    Object.entries(before.artifacts).map(([id, artifact]) => {
      const storage = artifact.storageLayout.storage.map((entry) => ({ ...entry, astId: renumber(entry.astId) }));
      const immutables = Object.entries(artifact.runtime.immutableReferences ?? {});
      // A library has one that is no declaration: its own address.
      const moved = immutables.map(([key, places]) => [newIds.get(Number(key)) ?? key, places]);
      const runtime = { ...artifact.runtime, immutableReferences: Object.fromEntries(moved) };
      return [renumber(Number(id)), { ...artifact, runtime, storageLayout: { ...artifact.storageLayout, storage } }];
    }),
  );
}
