import type { ContractDefinition, FunctionDefinition } from 'solidity-ast';
import type { ContractOptions } from '../../../core/program.js';
import type { Compilation } from '../compilation.js';
import { placeOf } from '../place.js';
import { DeployWriter, deployName } from './deploy.js';
import { FlagSource, piecesOf, placeOfAll } from './flag-text.js';
import { Names } from './names.js';
import type { Edit, Piece } from './patchwork.js';
import { sumName, sumsFor } from './sums.js';

// The flags that hold Solidity become private functions of the contract, so that the compiler parses and types them.

/** The functions that stand for the flags. Their places are in the flags' own texts. */
export interface Added {
  /** Each has no parameters, and is one `return` of a `bool`. */
  readonly invariants: readonly AddedCondition[];
  readonly assumptions: readonly AddedCondition[];
  /** It has no parameters, and assigns the constructor's arguments to its named results. */
  readonly deploy?: FunctionDefinition;
  /** The ids of the functions that stand for `sum`. Their bodies are empty. */
  readonly sums: ReadonlySet<number>;
}

export interface AddedCondition {
  readonly text: string;
  readonly definition: FunctionDefinition;
}

const invariantName = '$invariant';
const assumptionName = '$assume';

export function addedTo({ nodes }: ContractDefinition, options: ContractOptions = {}): Added {
  const named = (name: string): FunctionDefinition[] =>
    nodes.filter((node) => node.nodeType === 'FunctionDefinition').filter((each) => each.name === name);
  const conditions = (name: string, texts: readonly string[] = []): AddedCondition[] =>
    texts.flatMap((text, at) => named(`${name}${at}`).map((definition) => ({ text, definition })));
  return {
    invariants: conditions(invariantName, options.invariants),
    assumptions: conditions(assumptionName, options.assumptions),
    deploy: named(deployName)[0],
    sums: new Set(named(sumName).map(({ id }) => id)),
  };
}

export function addsMembers({ invariants = [], assumptions = [], deploy }: ContractOptions = {}): boolean {
  return invariants.length + assumptions.length > 0 || deploy !== undefined;
}

/** The edits that add the members, and the flags as sources with ids of their own. Throws an `InputError`. */
export function writeMembers(
  compilation: Compilation,
  contract: ContractDefinition,
  { invariants = [], assumptions = [], deploy }: ContractOptions,
): { edits: Edit[]; flags: FlagSource[] } {
  // In a source map, the id after the user's last one names the routines that the compiler wrote.
  const routinesId = Math.max(...compilation.sources.map(({ id }) => id)) + 1;
  const firstId = routinesId + 1;
  const invariant = new FlagSource(firstId, '--invariant', invariants);
  const assume = new FlagSource(firstId + 1, '--assume', assumptions);
  const given = new FlagSource(firstId + 2, '--deploy', deploy === undefined ? [] : [deploy]);
  const flags = [invariant, assume, given].filter(({ values }) => values.length > 0);
  const names = new Names(compilation, contract);
  const { id, end } = placeOf(contract);
  const bytes = Buffer.from(compilation.sources.find((source) => source.id === id)?.text ?? '');
  const writer = new DeployWriter(given, names, (type) =>
    bytes.toString('utf8', placeOf(type).start, placeOf(type).end),
  );
  const members = [
    ...conditions(invariantName, invariant, names),
    ...conditions(assumptionName, assume, names),
    ...given.values.flatMap(({ tokens }) => writer.write(tokens, contract)),
  ];
  const hidden = new Set(flags.flatMap((flag) => flag.values.flatMap(({ tokens }) => names.hiddenIn(tokens, flag))));
  const insert = (at: number, pieces: Piece[]): Edit => ({ id, start: at, end: at, pieces });
  const edits = [...[...hidden].map((member) => names.reveal(member)), insert(end - 1, members)];
  const place = members.find(({ text }) => text === sumName)?.place;
  if (!place) return { edits, flags };
  const { functions, imports } = sumsFor(names.hierarchy, compilation);
  const beside = { id, start: end - 1, end };
  edits.push(insert(end - 1, [{ text: functions, place }]), insert(end, [{ text: imports, place: beside }]));
  return { edits, flags };
}

function conditions(name: string, { values }: FlagSource, names: Names): Piece[] {
  return values.flatMap(({ tokens }, at) => {
    const place = placeOfAll(tokens);
    return [
      { text: `function ${name}${at}() private view returns (bool) { return `, place },
      ...piecesOf(tokens, (index) => names.respell(tokens, index)),
      { text: '; } ', place },
    ];
  });
}
