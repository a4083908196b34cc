import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { compileFunction } from 'node:vm';

// The compiler is read from its own package when first used, so it stays outside the bundle and costs HOLi nothing.

export interface Solc {
  compile(input: string): string;
}

const load = createRequire(import.meta.url);

export function solcVersion(): string {
  return (load('solc/package.json') as { version: string }).version;
}

/** A compiler of its own, as `require('solc')` would give the first time. */
export function loadSolc(): Solc {
  const path = load.resolve('solc/soljson.js');
  const { script, packed } = takeApart(readFileSync(path));
  const module = { exports: {} };
  const run = compileFunction(script, ['module', 'require', '__dirname', 'packed'], { filename: path });
  run(module, load, dirname(path), packed);
  return (load('solc/wrapper') as (soljson: object) => Solc)(module.exports);
}

const decoding = 'return uncompress(base64DecToArr(source), uncompressedSize);\n})("';

/**
 * Nearly all of the script is one string in base 64. V8 is slow to scan it and the script to decode it, so Node decodes
 * it instead. A script of any other shape is left whole.
 */
export function takeApart(file: Buffer): { script: string; packed?: Buffer } {
  const start = file.indexOf(decoding);
  const end = file.indexOf('"', start + decoding.length);
  if (start < 0 || end < 0) return { script: file.toString() };
  return {
    script: `${file.subarray(0, start)}return uncompress(source, uncompressedSize);\n})(packed${file.subarray(end + 1)}`,
    packed: Buffer.from(file.toString('latin1', start + decoding.length, end), 'base64'),
  };
}
