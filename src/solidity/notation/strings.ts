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
