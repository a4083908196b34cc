import { InputError } from '../core/diagnostic.js';
import { limits } from '../core/limits.js';
import { tooLarge } from '../core/program.js';
import { decode } from '../files/decode.js';
import { choicesOf } from '../front-ends.js';
import { filesOf, libraryOf, publicError, refusal } from './border.js';
import type { Library, ParseOptions } from './types.js';

/** Reads a library from its text, or from a file's bytes in any encoding that `holi` reads. Throws a `HoliError`. */
export function parse(source: string | Uint8Array, options: ParseOptions = {}): Library {
  return libraryOf(filesOf(options.name ?? 'library.holi', textOf(source), options));
}

/** The same, with a library for each contract that `holi check` would take. A HOLi file gives one. */
export function parseAll(source: string | Uint8Array, options: ParseOptions = {}): Library[] {
  const files = filesOf(options.name ?? 'library.holi', textOf(source), options);
  const { choices, diagnostics } = choicesOf(files);
  if (choices.length === 0) throw publicError(new InputError(diagnostics));
  return choices.map((each) => libraryOf(each, diagnostics));
}

function textOf(source: string | Uint8Array): string {
  if (typeof source === 'string') return source;
  if (!ArrayBuffer.isView(source)) throw new TypeError("Expected a library's text or bytes.");
  if (source.length > limits.fileBytes) throw refusal('limit', tooLarge);
  const text = decode(source);
  if (text === undefined) throw refusal('binary-file', 'This is a binary file, not text.');
  return text;
}
