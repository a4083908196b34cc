import type { Relation, Summand } from './integer.js';

/** What one relation says of a sum: that it lies from `least` to `most`, or with `isGap` that it does not. */
export interface SumRange {
  /** Sorted, and the first coefficient is positive. */
  readonly summands: readonly Summand[];
  /** Equal for equal sums. */
  readonly key: string;
  readonly least: bigint | undefined;
  readonly most: bigint | undefined;
  readonly isGap: boolean;
}

/**
 * Reads a relation so that all those about one sum name it alike: `y - x < 3` and `x - y <= 7` both become ranges of
 * `x - y`, from -2 and up to 7.
 *
 * The sum is first divided by `divisor`, which must divide each coefficient, and in `==` or `!=` the constant too.
 * A bound is then rounded inwards, which loses no integer: with 2, `2x <= 5` becomes `x <= 2`.
 */
export function readAsRange({ operator, difference }: Relation, divisor = 1n): SumRange {
  const sorted = difference.summands.toSorted((a, b) => (a.atom.key < b.atom.key ? -1 : 1));
  const isNegated = (sorted[0]?.coefficient ?? 0n) < 0n;
  const factor = isNegated ? -divisor : divisor;
  const summands =
    factor === 1n ? sorted : sorted.map(({ coefficient, atom }) => ({ coefficient: coefficient / factor, atom }));
  const key = summands.map(({ coefficient, atom }) => `${coefficient}*${atom.key}`).join();
  // The relation now compares `factor * sum` with `target`. Among integers, `< n` is `<= n - 1`.
  const target = -difference.constant - (operator === '<' ? 1n : 0n);
  const quotient = divideDown(target, divisor);
  const edge = isNegated ? -quotient : quotient;
  switch (operator) {
    case '==':
    case '!=':
      return { summands, key, least: edge, most: edge, isGap: operator === '!=' };
    case '<':
    case '<=':
      return { summands, key, least: isNegated ? edge : undefined, most: isNegated ? undefined : edge, isGap: false };
  }
}

/** The divisor is positive. */
function divideDown(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}

/** Whether the first lower bound says more than the second. Undefined is no bound. */
export function raisesLeast(least: bigint | undefined, known: bigint | undefined): boolean {
  return least !== undefined && (known === undefined || least > known);
}

/** Whether the first upper bound says more than the second. Undefined is no bound. */
export function lowersMost(most: bigint | undefined, known: bigint | undefined): boolean {
  return most !== undefined && (known === undefined || most < known);
}
