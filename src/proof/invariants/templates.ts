import {
  add,
  type Relation as Comparison,
  compare,
  formulaKey,
  gcd,
  type Integer,
  isConcrete,
  isHuge,
  scale,
  symbol,
  zero,
} from '../../arithmetic/integer.js';
import type { Parameter } from '../horn/system.js';
import { reduced, type Template } from './hull.js';

/** With more parameters than this, only a variable and its own later value are compared. */
const mostForAllPairs = 10;
const mostForCostly = 4;
const fromEachEnd = 8;

/** Each parameter, the difference of each pair, and the sums that the library compares. */
export function templatesFor(
  parameters: readonly Parameter[],
  comparisons: readonly Comparison[],
  modulus: bigint,
): Template[] {
  const templates = new Map<string, { sum: Integer; thresholds: Set<bigint> }>();
  const propose = (form: Integer, near: boolean): void => {
    const ordered = form.summands.toSorted((a, b) => (a.atom.key < b.atom.key ? -1 : 1));
    const sum = reduced({ kind: 'int', constant: 0n, summands: ordered });
    const key = formulaKey(compare('==', sum, zero));
    const template = templates.get(key) ?? { sum, thresholds: new Set([0n]) };
    templates.set(key, template);
    const size = ordered.reduce((factor, { coefficient }) => gcd(factor, coefficient), 0n);
    const bound = -form.constant / ((ordered[0]?.coefficient ?? 1n) < 0n ? -size : size);
    if (near) for (const step of isHuge(bound) ? [0n] : [-1n, 0n, 1n]) template.thresholds.add(bound + step);
  };
  for (const parameter of parameters) propose(symbol(parameter.symbol), true);
  // An index that is passed around is strictly below a size, though only the code at the far end says so.
  for (const [first, second] of pairsOf(parameters))
    propose(add(symbol(first.symbol), symbol(second.symbol), -1n), !first.variable && !second.variable);
  for (const { difference } of comparisons)
    for (const form of linearParts(difference)) if (!isConcrete(form)) propose(form, true);
  return [...templates.values()].map(({ sum, thresholds }) => ({
    sum,
    modulus,
    thresholds: outermost([...thresholds].sort((a, b) => (a < b ? -1 : 1))),
  }));
}

/** A bound is weakened through its thresholds one by one, so a long list is cut down to its ends and 0. */
function outermost(numbers: readonly bigint[]): bigint[] {
  return numbers.filter((number, at) => number === 0n || at < fromEachEnd || at >= numbers.length - fromEachEnd);
}

/** The integer itself if it is linear, and otherwise what it divides. */
function linearParts(integer: Integer): Integer[] {
  if (integer.summands.every(({ atom }) => atom.kind === 'symbol')) return [integer];
  return integer.summands.flatMap(({ atom }) => (atom.kind === 'operation' ? linearParts(atom.left) : []));
}

function pairsOf(parameters: readonly Parameter[]): (readonly [Parameter, Parameter])[] {
  const isWorthIt = (a: Parameter, b: Parameter): boolean => {
    if (a.variable && a.variable === b.variable) return true;
    if (a.variable?.cases || b.variable?.cases || parameters.length > mostForAllPairs) return false;
    return a.isLater === b.isLater || !a.variable || !b.variable;
  };
  return parameters.flatMap((a, at) =>
    parameters.slice(at + 1).flatMap((b) => (isWorthIt(a, b) ? [[a, b] as const] : [])),
  );
}

function fewPlain(parameters: readonly Parameter[]): Integer[] {
  const plain = parameters.filter(({ variable }) => !variable?.cases);
  return plain.length > mostForCostly ? [] : plain.map((parameter) => symbol(parameter.symbol));
}

/** Where indices wrap around, one is often the sum of two others, or that less one turn. */
export function triplesOf(parameters: readonly Parameter[]): Template[] {
  const plain = fewPlain(parameters);
  return plain.flatMap((a, at) =>
    plain.slice(at + 1).flatMap((b) => {
      const others = plain.filter((c) => c !== a && c !== b);
      return others.map((c) => ({ sum: add(add(a, b), c, -1n), thresholds: [], modulus: 1n, isListed: true }));
    }),
  );
}

/** One value may be bounded by a multiple of another, as a total is by the count of its parts. */
export function slopesOf(parameters: readonly Parameter[], factors: readonly bigint[]): Template[] {
  const plain = fewPlain(parameters);
  const pairs = plain.flatMap((a) => plain.filter((b) => b !== a).map((b) => [a, b] as const));
  return pairs.flatMap(([a, b]) =>
    factors.map((factor) => ({ sum: add(scale(a, factor), b, -1n), thresholds: [0n], modulus: 1n })),
  );
}
