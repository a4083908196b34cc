import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  add,
  calculate,
  choice,
  compare,
  constant,
  join,
  test as numberOf,
  scale,
  symbol,
} from '../../src/arithmetic/integer.js';
import { holdsIn } from '../../src/arithmetic/model.js';
import { decideLinear } from '../../src/solver/simplex/decide.js';
import { seeded } from '../support/seeded.js';

const names = ['a', 'b', 'c'];
const small = fc.bigInt({ min: -5n, max: 5n });
const { formula } = fc.letrec((tie) => ({
  integer: fc.oneof(
    { depthSize: 'small', maxDepth: 2 },
    fc.constantFrom(...names).map(symbol),
    small.map(constant),
    fc.tuple(tie('integer'), tie('integer'), small).map(([a, b, factor]) => add(a, scale(b, factor))),
    fc
      .tuple(fc.constantFrom('/', '%'), tie('integer'), small)
      .map(([sign, a, by]) => calculate(sign, a, constant(by || 2n))),
    fc.tuple(tie('integer'), tie('integer')).map(([a, b]) => calculate('*', a, b)),
    fc.tuple(tie('relation'), tie('integer'), tie('integer')).map((parts) => choice(...parts)),
    tie('relation').map(numberOf),
  ),
  relation: fc
    .tuple(fc.constantFrom('<', '<=', '==', '!=', '>'), tie('integer'), tie('integer'))
    .map((parts) => compare(...parts)),
  formula: fc.oneof(
    { maxDepth: 2 },
    tie('relation'),
    fc
      .tuple(fc.constantFrom('and', 'or'), fc.array(tie('formula'), { minLength: 2, maxLength: 3 }))
      .map((parts) => join(...parts)),
  ),
}));

const values = [-3n, -2n, -1n, 0n, 1n, 2n, 3n];
const box = names.flatMap((name) => [
  compare('>=', symbol(name), constant(-3n)),
  compare('<=', symbol(name), constant(3n)),
]);
const points = values.flatMap((a) => values.flatMap((b) => values.map((c) => new Map(Object.entries({ a, b, c })))));

test('the simplex search answers as trying every point does, and seldom gives up', () => {
  const counts = { sat: 0, unsat: 0, none: 0 };
  for (const formulas of fc.sample(fc.array(formula, { minLength: 2, maxLength: 4 }), seeded(1, 200))) {
    const status = decideLinear([...box, ...formulas], undefined, { work: 0, most: 40_000 })?.status ?? 'none';
    const hasModel = points.some((point) => formulas.every((each) => holdsIn(point, each)));
    if (status !== 'none') expect(status).toBe(hasModel ? 'sat' : 'unsat');
    counts[status]++;
  }
  expect(Math.min(counts.sat, counts.unsat)).toBeGreaterThan(20);
  expect(counts.none).toBeLessThan(0.2 * (counts.sat + counts.unsat));
});

test('it is exact on numbers of 256 bits', () => {
  const most = constant(2n ** 256n - 1n);
  const [a, b] = [symbol('a'), symbol('b')];
  const overflows = [compare('<=', a, most), compare('>', add(a, b), most)];
  expect(decideLinear([...overflows, compare('<=', b, constant(0n))]).status).toBe('unsat');
  expect(decideLinear([...overflows, compare('==', b, constant(1n))]).model.get('a')).toBe(most.constant);
});
