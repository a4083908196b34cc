import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { destinationOf } from './destination.js';
import { FileError, systemReason } from './file-error.js';

/** Writes the whole file or leaves the old one. It writes through links, and makes folders. Throws a `FileError`. */
export function saveFile(path: string, text: string): void {
  withFileError(path, () => {
    const { destination, old } = examine(path);
    mkdirSync(dirname(destination), { recursive: true });
    replace(destination, text, old);
  });
}

/** Whether `saveFile` would replace a file. Throws a `FileError` if it would refuse to. */
export function wouldReplace(path: string): boolean {
  return withFileError(path, () => examine(path).old !== undefined);
}

/** Saves where nobody can be asked about replacing a file: as `stem.ext`, or else `stem-2.ext` and so on. Gives the path. */
export function saveBeside(stem: string, extension: string, text: string): string {
  for (let copy = 1; ; copy++) {
    const path = `${stem}${copy === 1 ? '' : `-${copy}`}${extension}`;
    if (hasText(path, text) || withFileError(path, () => create(path, text))) return path;
  }
}

function withFileError<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    throw new FileError(path, 'unwritable-file', `The file cannot be written: ${systemReason(thrown)}.`);
  }
}

function examine(path: string): { destination: string; old: Stats | undefined } {
  const destination = destinationOf(path);
  const old = statSync(destination, { throwIfNoEntry: false });
  if (old?.isFile() === false || path.endsWith('/') || path.endsWith(sep))
    throw new Error('it is a folder or a device');
  // A rename asks nothing of the file that it replaces, and the system would let root write to any.
  if (old && (old.mode & 0o222) === 0) throw new Error('it is read-only');
  if (old) accessSync(destination, constants.W_OK);
  return { destination, old };
}

/** False if the name is taken, even by a dangling link, or by another holi at this very moment. */
function create(path: string, text: string): boolean {
  mkdirSync(destinationOf(dirname(path)), { recursive: true });
  try {
    closeSync(openSync(path, 'wx'));
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw thrown;
  }
  removingOnFailure(path, () => replace(destinationOf(path), text));
  return true;
}

/** Written by hand because write-file-atomic takes a short write, as on a full disk, for a whole one. */
function replace(destination: string, text: string, old?: Stats): void {
  const temporary = join(dirname(destination), `.holi-${process.pid}-${Math.random().toString(36).slice(2)}`);
  const descriptor = openSync(temporary, 'wx', old?.mode);
  removingOnFailure(temporary, () => {
    try {
      writeFileSync(descriptor, text);
      if (old) copyPermissions(descriptor, old);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, destination);
  });
}

function removingOnFailure(path: string, work: () => void): void {
  try {
    work();
  } catch (thrown) {
    rmSync(path, { force: true });
    throw thrown;
  }
}

function copyPermissions(descriptor: number, { mode, uid, gid }: Stats): void {
  try {
    fchmodSync(descriptor, mode);
    fchownSync(descriptor, uid, gid);
  } catch {
    // Only root may give a file away, and some file systems have no owners. The text matters more.
  }
}

function hasText(path: string, text: string): boolean {
  try {
    return statSync(path).isFile() && readFileSync(path, 'utf8') === text;
  } catch {
    return false;
  }
}
