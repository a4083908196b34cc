import { closeSync, existsSync, openSync, readdirSync, readSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { limits } from '../core/limits.js';
import { type TextFile, tooLarge } from '../core/program.js';
import { nearest } from '../core/text.js';
import { decode } from './decode.js';
import { FileError, systemReason } from './file-error.js';
import { samplesFolder } from './package.js';

/** Reads a library, a client or a trace, in any encoding that `decode` knows. `-` is standard input. Throws a `FileError`. */
export function readTextFile(path: string): TextFile {
  const bytes = readBytes(path);
  if (bytes.length > limits.fileBytes) throw new FileError(path, 'limit', tooLarge);
  const text = decode(bytes);
  if (text === undefined)
    throw new FileError(path, 'binary-file', 'This is a binary file, not text. Give a HOLi file or a trace.');
  return { name: path, text };
}

function readBytes(path: string): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = path === '-' ? 0 : openSync(path, 'r');
    return readUpToLimit(descriptor);
  } catch (thrown) {
    throw whyUnreadable(path, thrown);
  } finally {
    if (descriptor) closeSync(descriptor);
  }
}

function whyUnreadable(path: string, thrown: unknown): FileError {
  const { code } = thrown as NodeJS.ErrnoException;
  if (code === 'ENOENT' || code === 'ENOTDIR') {
    const guess = nearestFile(path) ?? bundledSample(path);
    const advice = guess === undefined ? 'Check the path.' : `Did you mean \`${guess}\`?`;
    return new FileError(path, 'missing-file', `There is no such file. ${advice}`);
  }
  if (code === 'EISDIR') {
    return new FileError(path, 'folder', `This is a folder. Name the files in it, as in ${join(path, '*.holi')}.`);
  }
  return new FileError(path, 'unreadable-file', `The file cannot be read: ${systemReason(thrown)}.`);
}

/** A pipe or a device has no size to ask for, and may never end. */
function readUpToLimit(descriptor: number): Buffer {
  const chunks: Buffer[] = [];
  for (let total = 0; total <= limits.fileBytes; ) {
    const chunk = Buffer.allocUnsafe(65_536);
    const count = readWhenReady(descriptor, chunk);
    if (count === 0) break;
    chunks.push(Buffer.from(chunk.subarray(0, count)));
    total += count;
  }
  return Buffer.concat(chunks);
}

function readWhenReady(descriptor: number, chunk: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, chunk);
    } catch (thrown) {
      const { code } = thrown as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw thrown;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

function nearestFile(path: string): string | undefined {
  try {
    const name = basename(path);
    const siblings = readdirSync(dirname(path));
    const guess = nearest(name, siblings) ?? nearest(`${name}.holi`, siblings);
    return guess === undefined || guess === name ? undefined : join(dirname(path), guess);
  } catch {
    return undefined;
  }
}

/** The manual says `samples/dao.holi`, which an installed holi keeps elsewhere. */
function bundledSample(path: string): string | undefined {
  const sample = join(samplesFolder(), path.replace(/^(\.[/\\])?samples[/\\]/, ''));
  return path.endsWith('.holi') && existsSync(sample) ? sample : undefined;
}
