import { expect, test } from 'vitest';
import { assertionsOf } from '../../src/core/program.js';
import { decode } from '../../src/files/decode.js';
import { load } from '../support/context.js';
import { printModule } from '../support/print-module.js';

const clean = '// café\n# set-bounds 2 1 #\n\npublic f (x:int) :(unit) = { // why\n  /* é */ assert(x) };\n';

const utf16le = (text) => Buffer.from(text, 'utf16le');
const utf16be = (text) => utf16le(text).swap16();
const utf32le = (text) => Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0)).buffer);

test.each([
  ['CRLF', clean.replaceAll('\n', '\r\n')],
  ['CR', clean.replaceAll('\n', '\r')],
  ['CRLF converted twice', clean.replaceAll('\n', '\r\r\n')],
  ['Unicode line separators', clean.replaceAll('\n', '\u2028')],
  ['a line separator in a comment', clean.replace('why', 'why\u2028not')],
  ['a byte-order mark', `\uFEFF${clean}`],
  ['UTF-16LE', utf16le(`\uFEFF${clean}`)],
  ['UTF-16BE', utf16be(`\uFEFF${clean}`)],
  ['UTF-16LE with no mark', utf16le(clean)],
  ['UTF-16BE with no mark', utf16be(clean)],
  ['UTF-16 with no mark, mostly in Japanese', utf16le(clean.replace('café', '一説明'.repeat(300)))],
  ['UTF-32', utf32le(`\uFEFF${clean}`)],
  ['Latin-1', Buffer.from(clean, 'latin1')],
  ['Latin-1 with no-break spaces', Buffer.from(clean.replaceAll(' ', '\xa0'), 'latin1')],
  ['one line in Latin-1', Buffer.concat([Buffer.from('// caf\xe9', 'latin1'), Buffer.from(clean.slice(7))])],
  [
    'the same with CR',
    Buffer.concat([Buffer.from('// caf\xe9', 'latin1'), Buffer.from(clean.slice(7).replaceAll('\n', '\r'))]),
  ],
  ['tabs', clean.replaceAll(' ', '\t')],
  ['no-break spaces', clean.replaceAll(' ', '\u00a0')],
  ['other scripts', clean.replace('café', 'Ελληνικά עברית 漢字').replace('é', '😀')],
  ['no last newline', clean.trimEnd()],
  ['a last comment with no newline', `${clean}// end`],
  ['a zero byte in a comment', clean.replace('why', 'why\0')],
  ["DOS's end of file", `${clean}\x1a`],
])('a file with %s reads like a clean one', (_, saved) => {
  const program = load(decode(Buffer.from(saved)));
  expect(printModule({ ...program.library, bounds: program.bounds })).toBe(
    '# set-bounds 2 1 #\npublic f (x:int) :(unit) = { assert(x) };\n',
  );
  expect(assertionsOf(program).map((term) => program.origins.position(term))).toEqual([{ line: 5, column: 11 }]);
});

test.each([
  ['a PNG', '89504e470d0a1a0a0000000d49484452'],
  ['an executable', '7f454c4602010100000000000000000003003e00'],
  ['a gzip archive', '1f8b0800000000000003cb48cdc9c90700'],
  ['a run of zeros', '00'.repeat(64)],
  ['a table of small numbers', '01000200030004000500060007000800'],
])('%s is not text', (_, hex) => {
  expect(decode(Buffer.from(hex, 'hex'))).toBeUndefined();
});
