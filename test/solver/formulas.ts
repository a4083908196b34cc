import fc from 'fast-check';
import { add, calculate, compare, constant, join, symbol } from '../../src/arithmetic/integer.js';

export const [x, y, z] = ['x1', 'x2', 'x3'].map(symbol);

const integer = (value) => (typeof value === 'object' ? value : constant(BigInt(value)));
export const is = (a, operator, b) => compare(operator, integer(a), integer(b));
export const apply = (a, operator, b) => calculate(operator, integer(a), integer(b));

const small = fc.integer({ min: -3, max: 3 });
const sum = fc.oneof(
  fc.constantFrom(x, y, add(x, y), add(x, y, -1n), add(y, x, -1n), apply(x, '*', -2)),
  fc
    .tuple(fc.constantFrom(x, y), fc.constantFrom('/', '%', '<'), fc.constantFrom(2, -3))
    .map((parts) => apply(...parts)),
);
const relation = fc.tuple(sum, fc.constantFrom('<', '<=', '>', '>=', '==', '!='), small).map((parts) => is(...parts));
const either = fc.tuple(relation, relation).map((parts) => join('or', parts));

const range = [-4, -3, -2, -1, 0, 1, 2, 3, 4];
const box = [x, y].flatMap((each) => [is(each, '>=', -4), is(each, '<=', 4)]);

/** Conjunctions over x and y that keep both within `everyModel`, so that trying those decides them. */
export const boxedFormulas = fc
  .array(fc.oneof({ arbitrary: relation, weight: 4 }, either), { minLength: 1, maxLength: 5 })
  .map((formulas) => [...box, ...formulas]);

export const everyModel = range.flatMap((a) =>
  range.map(
    (b) =>
      new Map([
        ['x1', BigInt(a)],
        ['x2', BigInt(b)],
      ]),
  ),
);
