import { type Diagnostic, error, warning } from '../../core/diagnostic.js';
import { type Source, type Span, textOf } from '../../core/source.js';
import type { Directives } from './directives.js';
import { solcVersion } from './load-solc.js';

/** The text for the compiler, in which the pragmas that it must not obey are blank, and what to say of them. */
export function applyPragmas(source: Source, { pragmas }: Directives): { text: string; diagnostics: Diagnostic[] } {
  const diagnostics: Diagnostic[] = [];
  let { text } = source;
  for (const { text: words, span } of pragmas.toReversed()) {
    const range = /^solidity\b ?(.*)/.exec(words)?.[1];
    const complaint = range === undefined ? undefined : judgeRange(range, span);
    if (complaint) diagnostics.unshift(complaint);
    // The compiler's own model checker can hang.
    if (complaint || /^experimental ["']?SMTChecker/.test(words)) {
      text = text.slice(0, span.start) + ' '.repeat(Buffer.byteLength(textOf(span))) + text.slice(span.end);
    }
  }
  return { text, diagnostics };
}

type Version = readonly number[];

const releasesOf = (minor: number): Version[] => Array.from({ length: 100 }, (_, patch) => [0, minor, patch]);

function judgeRange(range: string, span: Span): Diagnostic | undefined {
  const ours = solcVersion();
  const admits = parseRange(range);
  if (!admits || admits(ours.split('.').map(Number))) return undefined;
  const asks = `This file asks for Solidity ${range}`;
  if (releasesOf(8).some(admits)) return warning('pragma', span, `${asks}. It is compiled with ${ours}.`);
  const isOld = [0, 1, 2, 3, 4, 5, 6, 7].flatMap(releasesOf).some(admits);
  const reason = isOld ? 'Before 0.8 arithmetic wraps, so holi reads only 0.8' : `holi has the compiler ${ours}`;
  return error('pragma', span, `${asks}. ${reason}.`);
}

const comparison = /(\^|~|[<>]=?|=|) ?((?:\d+|[xX*])(?:\.(?:\d+|[xX*])){0,2}) ?/g;

/** Undefined if it is no range of versions. */
export function parseRange(range: string): ((version: Version) => boolean) | undefined {
  const alternatives = range
    .replace(/["']/g, '')
    .split('||')
    .map((each) => each.trim().replace(/^(\S+?) ?- ?(\S+)$/, '>=$1 <=$2'));
  if (alternatives.some((each) => each === '' || each.replace(comparison, '') !== '')) return undefined;
  const parsed = alternatives.map((each) => [...each.matchAll(comparison)]);
  return (version) =>
    parsed.some((all) => all.every(([, operator = '', bound = '']) => satisfies(version, operator, numbersOf(bound))));
}

/** Those before any wildcard. */
function numbersOf(bound: string): Version {
  return (/^[\d.]*/.exec(bound)?.[0] ?? '').split('.').filter(Boolean).map(Number);
}

function satisfies(version: Version, operator: string, bound: Version): boolean {
  const order = compare(version, bound);
  if (operator === '^') return order >= 0 && compare(version, bound.slice(0, bound[0] === 0 ? 2 : 1)) === 0;
  if (operator === '~') return order >= 0 && compare(version, bound.slice(0, 2)) === 0;
  if (order === 0) return operator !== '<' && operator !== '>';
  return operator.startsWith(order < 0 ? '<' : '>');
}

/** Only as far as the bound goes. */
function compare(version: Version, bound: Version): number {
  return bound.map((part, at) => (version[at] ?? 0) - part).find((difference) => difference !== 0) ?? 0;
}
