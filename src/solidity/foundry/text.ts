import type { Hex } from '../play/contract-play.js';

// Solidity source, as lines.

export type Lines = readonly string[];

export function block(head: string, body: Lines): string[] {
  return [`${head} {`, ...body.map((line) => line && `    ${line}`), '}'];
}

/** With an empty line between each two. */
export function paragraphs(parts: readonly Lines[]): string[] {
  return parts.filter((part) => part.length > 0).flatMap((part, index) => (index > 0 ? ['', ...part] : part));
}

export function linesOf(text: string): string[] {
  return text.split('\n');
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ');
}

export function quoted(text: string): string {
  return quotedBytes(Buffer.from(text).toString('hex'));
}

export function quotedBytes(data: Hex): string {
  const spell = (byte: number): string =>
    byte < 0x20 || byte > 0x7e
      ? `\\x${byte.toString(16).padStart(2, '0')}`
      : String.fromCharCode(byte).replace(/["\\]/, '\\$&');
  return `"${[...Buffer.from(data, 'hex')].map(spell).join('')}"`;
}

/** The compiler wants a checksum in a number of about 40 digits, so a long one gets 42. */
export function addressLiteral(address: bigint): string {
  const digits = address.toString(16);
  return address === 0n ? 'address(0)' : `address(0x${digits.length > 38 ? digits.padStart(42, '0') : digits})`;
}

/** P's contracts have other addresses under forge, so each of those in `data` is replaced by its expression. */
export function bytesLiteral(data: Hex, contracts: ReadonlyMap<bigint, string>): string {
  const expressions = new Map([...contracts].map(([address, expression]) => [address.toString(16), expression]));
  const pieces = data.split(new RegExp(`(${[...expressions.keys()].join('|')})(?=(?:..)*$)`));
  if (pieces.length === 1) return data === '' ? '""' : `hex"${data}"`;
  const spelled = pieces.filter((piece) => piece !== '').map((piece) => expressions.get(piece) ?? `hex"${piece}"`);
  return `abi.encodePacked(${spelled.join(', ')})`;
}
