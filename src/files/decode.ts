/** The text of a file as people save it: UTF-8, UTF-16 or UTF-32, else Windows-1252. Undefined for a binary file. */
export function decode(bytes: Uint8Array): string | undefined {
  const text = decodeWide(bytes) ?? decodeNarrow(bytes);
  // DOS ends a file with Ctrl-Z, and some tools pad one with zeros.
  let end = text.length;
  while (end > 0 && (text[end - 1] === '\x1a' || text[end - 1] === '\0')) end--;
  const content = text.slice(0, end);
  return isBinary(content) || (end === 0 && bytes.length > 4) ? undefined : content;
}

/** A stray zero does not make a file binary: in a comment it is harmless, and elsewhere the lexer points to it. */
function isBinary(text: string): boolean {
  if (!text.includes('\0')) return false;
  let controls = 0;
  for (const character of text) if (character < '\t' || (character > '\r' && character < '\x1b')) controls++;
  return controls > text.length / 25;
}

function decodeNarrow(bytes: Uint8Array): string {
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const utf8 = new TextDecoder('utf-8').decode(bytes);
  if (marked || !utf8.includes('\uFFFD')) return utf8;
  // Line by line, because a comment pasted in another encoding should not change how the rest reads.
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(/[^\r\n]+/g, decodeLine);
}

function decodeLine(latin1: string): string {
  const bytes = Buffer.from(latin1, 'latin1');
  const utf8 = bytes.toString('utf8');
  // Without `stream`, some versions of Node read Windows-1252 as Latin-1.
  return Buffer.from(utf8).equals(bytes) ? utf8 : new TextDecoder('windows-1252').decode(bytes, { stream: true });
}

function decodeWide(bytes: Uint8Array): string | undefined {
  const head = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  if (head === 'fffe0000' || head === '0000feff') return decodeUtf32(bytes, head === 'fffe0000');
  if (head.startsWith('fffe')) return new TextDecoder('utf-16le').decode(bytes);
  if (head.startsWith('feff')) return new TextDecoder('utf-16be').decode(bytes);
  return decodeUnmarked(bytes);
}

/** UTF-16 with no byte-order mark shows itself by the zero half of each ASCII character, and by reading as words. */
function decodeUnmarked(bytes: Uint8Array): string | undefined {
  if (!bytes.includes(0)) return undefined;
  const readings = ['utf-16le', 'utf-16be'].map((encoding) => new TextDecoder(encoding).decode(bytes));
  const ascii = (text: string): number => text.replace(/[^ -~]+/g, '').length;
  return readings.filter((text) => /[ -~]{4}/.test(text)).sort((a, b) => ascii(b) - ascii(a))[0];
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const codes = Array.from({ length: Math.floor(bytes.length / 4) }, (_, at) => view.getUint32(4 * at, littleEndian));
  return codes.map((code) => (code > 0x10ffff ? '\0' : String.fromCodePoint(code))).join('');
}
