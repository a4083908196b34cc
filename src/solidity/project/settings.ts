import { join, resolve } from 'node:path';
import { parse, TomlError } from 'smol-toml';
import { refuse } from '../../core/diagnostic.js';
import { importedSource, type Source, type Span, spanAt } from '../../core/source.js';
import { FileError } from '../../files/file-error.js';
import { hardhatConfigs, isFile } from '../../files/project.js';
import { readTextFile } from '../../files/read.js';

/** What a project's own files say of how it is compiled. */
export interface Settings {
  readonly root: string;
  /** Those that count for more come first. */
  readonly remappings: readonly Remapping[];
  /** The folders of its dependencies. */
  readonly libs: readonly string[];
  readonly evmVersion?: { readonly name: string; readonly span: Span };
  readonly viaIr: boolean;
}

/** In the files whose paths start with `context`, an import that starts with `prefix` starts with `target` instead. */
export interface Remapping {
  readonly context: string;
  readonly prefix: string;
  readonly target: string;
}

type Table = Readonly<Record<string, unknown>>;

/** Throws an `InputError`. */
export function readSettings(root: string): Settings {
  const foundry = readIfThere(join(root, 'foundry.toml'));
  const profile = foundry ? profileOf(foundry) : {};
  const hardhat = foundry ? undefined : hardhatConfigs.map((name) => readIfThere(join(root, name))).find(Boolean);
  // Hardhat's configuration is a program. It is searched, and never run.
  const hardhatText = hardhat?.text.replace(/(?<=^|\s)(\/\/.*|\/\*[\s\S]*?\*\/)/g, '') ?? '';
  const lines = [
    ...(readIfThere(join(root, 'remappings.txt'))?.text.split('\n') ?? []),
    ...strings(profile.remappings),
  ];
  const version = profile.evm_version ?? /\bevmVersion["']?\s*:\s*["'`](\w+)/.exec(hardhatText)?.[1];
  const source = foundry ?? hardhat;
  return {
    root,
    remappings: lines.flatMap((line) => parseRemapping(line, root) ?? []),
    libs: strings(profile.libs ?? ['lib']).map((folder) => resolve(root, folder)),
    evmVersion: source && typeof version === 'string' ? { name: version, span: find(source, version) } : undefined,
    viaIr:
      (profile.via_ir ?? profile['via-ir'] ?? profile.viaIR) === true || /\bviaIR["']?\s*:\s*true/.test(hardhatText),
  };
}

function readIfThere(path: string): Source | undefined {
  if (!isFile(path)) return undefined;
  try {
    return importedSource(path, readTextFile(path).text);
  } catch (thrown) {
    if (!(thrown instanceof FileError)) throw thrown;
    return refuse('project', find(importedSource(path, ''), ''), thrown.message);
  }
}

/** As forge has it: the default profile, under the one that `FOUNDRY_PROFILE` names. */
function profileOf(source: Source): Table {
  try {
    const whole = parse(source.text, { integersAsBigInt: 'asNeeded' });
    const profiles = table(whole.profile);
    const chosen = process.env.FOUNDRY_PROFILE ?? 'default';
    return { ...table(whole.default), ...table(profiles.default), ...table(profiles[chosen]) };
  } catch (thrown) {
    if (!(thrown instanceof TomlError)) throw thrown;
    return refuse('project', spanAt(source, thrown), `${thrown.message.split('\n')[0]}.`);
  }
}

function table(value: unknown): Table {
  return typeof value === 'object' && value !== null ? (value as Table) : {};
}

function strings(value: unknown): string[] {
  return [value].flat().filter((each) => typeof each === 'string');
}

function find(source: Source, word: string): Span {
  const start = Math.max(0, source.text.indexOf(word));
  return { source, start, end: start + word.length };
}

function parseRemapping(line: string, root: string): Remapping | undefined {
  const [, context = '', prefix, target] = /^(?!#)(?:([^:=]*):)?([^=]+)=(.*)$/.exec(line.trim()) ?? [];
  if (prefix === undefined || target === undefined) return undefined;
  return { context: resolve(root, context), prefix: prefix.trim(), target: resolve(root, target.trim()) };
}
