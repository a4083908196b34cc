import { refuse } from '../../../core/diagnostic.js';
import type { Token } from '../tokens.js';

export const units: ReadonlyMap<string, bigint> = new Map([
  ['wei', 1n],
  ['gwei', 10n ** 9n],
  ['ether', 10n ** 18n],
  ['seconds', 1n],
  ['minutes', 60n],
  ['hours', 3600n],
  ['days', 86_400n],
  ['weeks', 604_800n],
]);

/** The compiler too stops at numbers of 4096 bits. */
const mostPlaces = 1233n;

export function numberOfLiteral(token: Token, unit = 'wei'): bigint {
  const text = token.text.replaceAll('_', '');
  const factor = units.get(unit) ?? 1n;
  if (text === '0x') refuse('syntax', token, 'This number has no digits.');
  if (text.startsWith('0x')) return BigInt(text) * factor;
  const [digits = '', exponent = '0'] = text.split(/e/i);
  const [integer = '', fraction = ''] = digits.split('.');
  const places = BigInt(exponent) - BigInt(fraction.length);
  if (places > mostPlaces || places < -mostPlaces) refuse('syntax', token, `${token.text} has too many digits.`);
  const scaled = BigInt(integer + fraction) * factor;
  if (places >= 0n) return scaled * 10n ** places;
  if (scaled % 10n ** -places !== 0n)
    refuse('syntax', token, `${token.text} is a fraction, and here every number is whole.`);
  return scaled / 10n ** -places;
}

const escapes: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

/** In hex. */
export function bytesOfString(token: Token): string {
  const inside = token.text.replace(/^\w*./, '').slice(0, -1);
  if (token.text.startsWith('hex')) {
    const hex = inside.replaceAll('_', '').toLowerCase();
    return /^([\da-f]{2})*$/.test(hex) ? hex : refuse('syntax', token, 'Write each byte as two hex digits.');
  }
  const hexOf = (text: string): string => Buffer.from(text).toString('hex');
  return inside.replace(
    /\\x([\da-fA-F]{2})|\\u([\da-fA-F]{4})|\\(.)|[^\\]+/g,
    (text, byte?: string, unit?: string, sign?: string) => {
      if (byte) return byte.toLowerCase();
      return hexOf(unit ? String.fromCharCode(Number.parseInt(unit, 16)) : sign ? (escapes[sign] ?? sign) : text);
    },
  );
}
