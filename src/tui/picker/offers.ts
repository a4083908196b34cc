import { readdirSync, statSync } from 'node:fs';
import { join, parse, relative, resolve } from 'node:path';
import type { Source } from '../../core/source.js';
import { makeSource } from '../../core/source.js';
import { realPath, sourceFoldersAround } from '../../files/project.js';
import { readTextFile } from '../../files/read.js';
import { frontEndFor, languageOf } from '../../languages.js';

/** A file that the picker offers. */
export interface OfferedFile {
  readonly name: string;
  readonly path: string;
  readonly isSample: boolean;
  /** Where the question is which of one file's contracts to open. */
  readonly contract?: string;
}

/** The paper's examples come first, in its order. */
const fromThePaper = ['dao', 'file-lock', 'double-free', 'flat-combiner'];

/** Undefined for a pipe or a device, since reading one could hang the list. Throws a `FileError`. */
export function readOffered(path: string): Source | undefined {
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) return undefined;
  return makeSource(path, readTextFile(path).text);
}

/** A file that cannot be read stays on offer, where its preview says why. */
function isClient(path: string): boolean {
  try {
    const source = readOffered(path);
    return source !== undefined && frontEndFor(path).isClient?.(source) === true;
  } catch {
    return false;
  }
}

/** As Foundry names them. */
function isTestOrScript(name: string): boolean {
  return /\.[ts]\.sol$/.test(name);
}

function librariesIn(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    const names = entries.filter((entry) => entry.isFile() || entry.isSymbolicLink()).map(({ name }) => name);
    // Without the ending, `dao` sorts before `dao-fixed`.
    return names
      .filter((name) => languageOf(name) && !isTestOrScript(name) && !isClient(join(folder, name)))
      .sort((a, b) => parse(a).name.localeCompare(parse(b).name, 'en'));
  } catch {
    return [];
  }
}

/** The libraries of `folder` and the contracts of its project, and then the bundled samples. */
export function offersIn(folder: string, samplesFolder: string): OfferedFile[] {
  const rank = (name: string): number => {
    const index = fromThePaper.findIndex((stem) => name.startsWith(stem));
    return index < 0 ? fromThePaper.length : index;
  };
  const under = (base: string, inner: string): string[] =>
    librariesIn(join(base, inner)).map((name) => join(inner, name));
  const ofProject = sourceFoldersAround(resolve(folder))
    .flatMap((each) => under(folder, relative(folder, each)))
    .filter((name) => languageOf(name)?.hasContracts);
  const samples = [
    ...librariesIn(samplesFolder).sort((a, b) => rank(a) - rank(b)),
    ...under(samplesFolder, 'solidity'),
  ];
  const samplePaths = new Set(samples.map((name) => join(realPath(samplesFolder), name)));
  const own = [...new Set([...librariesIn(folder), ...ofProject])].filter(
    (name) => !samplePaths.has(join(realPath(folder), name)),
  );
  return [
    ...own.map((name) => ({ name, path: join(folder, name), isSample: false })),
    ...samples.map((name) => ({ name, path: join(samplesFolder, name), isSample: true })),
  ];
}

export function contractOffers(path: string, contracts: readonly string[]): OfferedFile[] {
  return contracts.map((contract) => ({ name: contract, path, isSample: false, contract }));
}
