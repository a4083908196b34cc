import { limits } from '../core/limits.js';
import { tooLarge } from '../core/program.js';
import { decode } from '../files/decode.js';
import { libraryOf, refusal } from './border.js';
import type { Library, ParseOptions } from './types.js';

/** Reads a library from its text, or from a file's bytes in any encoding that `holi` reads. Throws a `HoliError`. */
export function parse(source: string | Uint8Array, { name = 'library.holi', strict }: ParseOptions = {}): Library {
  return libraryOf({ library: { name, text: textOf(source) }, strict });
}

function textOf(source: string | Uint8Array): string {
  if (typeof source === 'string') return source;
  if (!ArrayBuffer.isView(source)) throw new TypeError("Expected a library's text or bytes.");
  if (source.length > limits.fileBytes) throw refusal('limit', tooLarge);
  const text = decode(source);
  if (text === undefined) throw refusal('binary-file', 'This is a binary file, not text.');
  return text;
}
