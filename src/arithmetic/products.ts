// The linear facts that are true of a product, a quotient or a remainder of unknowns.

import type { Formula, Integer } from './integer.js';
import { add, compare, constant, join, negate, scale, zero } from './integer.js';

type Operator = '*' | '/' | '%';

function implies(conditions: readonly Formula[], ...conclusions: readonly Formula[]): Formula {
  return join('or', [...conditions.map(negate), join('and', conclusions)]);
}

/** What is true of `result`, which is `left operator right`. Nothing is said about a divisor of 0. */
export function factsAbout(operator: Operator, left: Integer, right: Integer, result: Integer): Formula[] {
  const bySigns = [1n, -1n].flatMap((leftSign) =>
    [1n, -1n].flatMap((rightSign) => {
      const sign = operator === '%' ? leftSign : leftSign * rightSign;
      const a = scale(left, leftSign);
      const b = scale(right, rightSign);
      const c = scale(result, sign);
      return aboutMagnitudes(operator, a, b, c).map((fact) =>
        implies([compare('>=', a, zero), compare('>', b, zero)], fact),
      );
    }),
  );
  return operator === '*' ? [...bySigns, implies([compare('==', right, zero)], compare('==', result, zero))] : bySigns;
}

/** For a ≥ 0 and b > 0. */
function aboutMagnitudes(operator: Operator, a: Integer, b: Integer, c: Integer): Formula[] {
  const isSmall = compare('<', a, b);
  const unit = constant(1n);
  if (operator === '*') {
    return [
      implies([compare('==', a, zero)], compare('==', c, zero)),
      implies([compare('>', a, zero)], compare('>=', c, add(add(a, b), unit, -1n))),
      implies([compare('==', a, unit)], compare('==', c, b)),
      implies([compare('==', b, unit)], compare('==', c, a)),
    ];
  }
  const bounded = [compare('>=', c, zero), compare('<=', c, a)];
  if (operator === '%') return [...bounded, compare('<', c, b), implies([isSmall], compare('==', c, a))];
  return [
    ...bounded,
    implies([isSmall], compare('==', c, zero)),
    implies([negate(isSmall)], compare('>', c, zero)),
    implies([compare('==', b, unit)], compare('==', c, a)),
  ];
}

/** The two factors of a dividend that is just a product. */
export function factorsOf({ constant: offset, summands }: Integer): [Integer, Integer] | undefined {
  const [only, ...others] = summands;
  if (offset !== 0n || others.length > 0 || only?.coefficient !== 1n || only.atom.kind !== 'operation')
    return undefined;
  return only.atom.operator === '*' ? [only.atom.left, only.atom.right] : undefined;
}

/** What is true of `result`, which is `first * second / divisor`: to take a share of something gives no more than it. */
export function factsAboutShare(
  [first, second]: readonly [Integer, Integer],
  divisor: Integer,
  result: Integer,
): Formula[] {
  const arePositive = [compare('>=', first, zero), compare('>=', second, zero), compare('>', divisor, zero)];
  const about = (whole: Integer, share: Integer): Formula[] => [
    implies([...arePositive, compare('<=', share, divisor)], compare('<=', result, whole)),
    implies([...arePositive, compare('<', share, divisor), compare('>', whole, zero)], compare('<', result, whole)),
    implies([...arePositive, compare('>=', share, divisor)], compare('>=', result, whole)),
  ];
  return [...about(first, second), ...about(second, first)];
}
