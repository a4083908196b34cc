import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join, parse } from 'node:path';
import type { Source } from '../../core/source.js';
import { makeSource } from '../../core/source.js';
import { readTextFile } from '../../files/read.js';
import { frontEndByEnding, frontEndFor } from '../../front-ends.js';

/** A file that the picker offers. */
export interface OfferedFile {
  readonly name: string;
  readonly path: string;
  readonly isSample: boolean;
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

function librariesIn(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    const names = entries.filter((entry) => entry.isFile() || entry.isSymbolicLink()).map(({ name }) => name);
    // Without the ending, `dao` sorts before `dao-fixed`.
    return names
      .filter((name) => frontEndByEnding(name) && !isClient(join(folder, name)))
      .sort((a, b) => parse(a).name.localeCompare(parse(b).name, 'en'));
  } catch {
    return [];
  }
}

/** The libraries of `folder`, and then the bundled samples. */
export function offersIn(folder: string, samplesFolder: string): OfferedFile[] {
  const rank = (name: string): number => {
    const index = fromThePaper.findIndex((stem) => name.startsWith(stem));
    return index < 0 ? fromThePaper.length : index;
  };
  const samples = librariesIn(samplesFolder).sort((a, b) => rank(a) - rank(b));
  const own = librariesIn(folder);
  const isSame = own.length > 0 && samples.length > 0 && realpathSync(folder) === realpathSync(samplesFolder);
  return [
    ...(isSame ? [] : own).map((name) => ({ name, path: join(folder, name), isSample: false })),
    ...samples.map((name) => ({ name, path: join(samplesFolder, name), isSample: true })),
  ];
}
