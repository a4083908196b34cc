import { isUtf8 } from 'node:buffer';

// A string is any bytes. It is shown as text where it is UTF-8, and nothing in it can act on a terminal.

const escapes: Readonly<Record<string, string>> = { '"': '\\"', '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

export function quoted(hex: string): string {
  const bytes = Buffer.from(hex, 'hex');
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
  const unsafe = encoding === 'utf8' ? /["\\\p{C}\p{Zl}\p{Zp}]/gu : /["\\]|[^ -~]/g;
  const escaped = (character: string): string =>
    escapes[character] ?? Buffer.from(character, encoding).toString('hex').replace(/../g, '\\x$&');
  return `"${bytes.toString(encoding).replace(unsafe, escaped)}"`;
}

const unescapes = new Map(Object.entries({ n: '\n', r: '\r', t: '\t', '"': '"', "'": "'", '\\': '\\' }));

/** The bytes of what stands between the quotes, in hex. Undefined if it has an escape that Solidity does not. */
export function unquoted(text: string): string | undefined {
  const parts = (text.match(/\\x[0-9a-fA-F]{2}|\\u[0-9a-fA-F]{4}|\\.|[^\\]+/g) ?? []).map((part) => {
    if (/^\\x../.test(part)) return part.slice(2).toLowerCase();
    if (/^\\u..../.test(part)) return hexOfText(String.fromCharCode(Number.parseInt(part.slice(2), 16)));
    const plain = part.startsWith('\\') ? unescapes.get(part.slice(1)) : part;
    return plain && hexOfText(plain);
  });
  return parts.includes(undefined) ? undefined : parts.join('');
}

function hexOfText(text: string): string {
  return Buffer.from(text).toString('hex');
}
