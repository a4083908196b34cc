import { existsSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { FileError, systemReason } from './file-error.js';

/** Writes the whole file or leaves the old one, making its folder if need be. Throws a `FileError`. */
export function saveFile(path: string, text: string): void {
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) throw new Error('it is a folder or a device');
    mkdirSync(dirname(path), { recursive: true });
    writeFileAtomic.sync(path, text);
  } catch (thrown) {
    throw new FileError(path, 'unwritable-file', `The file cannot be written: ${systemReason(thrown)}.`);
  }
}

/** Saves where nobody can be asked about replacing a file: as `stem.ext`, or else `stem-2.ext` and so on. Gives the path. */
export function saveBeside(stem: string, extension: string, text: string): string {
  for (let copy = 1; ; copy++) {
    const path = `${stem}${copy === 1 ? '' : `-${copy}`}${extension}`;
    if (!existsSync(path)) saveFile(path, text);
    else if (!holds(path, text)) continue;
    return path;
  }
}

function holds(path: string, text: string): boolean {
  try {
    return statSync(path).isFile() && readFileSync(path, 'utf8') === text;
  } catch {
    return false;
  }
}
