import { expect, test } from 'vitest';
import { calculate, constant, symbol } from '../../src/arithmetic/integer.js';
import { holdsIn } from '../../src/arithmetic/model.js';
import { factsAbout } from '../../src/arithmetic/products.js';
import { readInvariant } from '../../src/proof/invariants/read-invariant.js';
import { parseSExpressions } from '../../src/solver/s-expression.js';

const numbers = Array.from({ length: 15 }, (_, at) => BigInt(at - 7));
const pairs = numbers.flatMap((a) => numbers.map((b) => [a, b]));

test.each(['*', '/', '%'])('the linear facts that stand for %s are true at every sign', (operator) => {
  const facts = factsAbout(operator, symbol('a'), symbol('b'), symbol('c'));
  const allows = (a, b, c) => facts.every((fact) => holdsIn(new Map(Object.entries({ a, b, c })), fact));
  for (const [a, b] of pairs)
    expect(allows(a, b, calculate(operator, constant(a), constant(b)).constant), `${a} ${operator} ${b}`).toBe(true);
  expect(allows(5n, 3n, -1n)).toBe(false);
});

function lemmasOf(body) {
  const relation = { id: 0, parameters: [{ symbol: 'a' }, { symbol: 'b' }] };
  const [model] = parseSExpressions(`((define-fun r0 ((x!0 Int) (x!1 Int)) Bool ${body}))`);
  return readInvariant(model, [relation])?.get(relation);
}

test.each([
  ['(= (mod x!0 3) x!1)', (a, b) => ((a % 3) + 3) % 3 === b],
  ['(= (div x!0 2) x!1)', (a, b) => Math.floor(a / 2) === b],
  [
    '(let ((a!1 (not (<= (+ x!0 (* (- 2) x!1)) (- 1))))) (and a!1 (=> (> x!0 0) (< x!1 2))))',
    (a, b) => a >= 2 * b && (a <= 0 || b < 2),
  ],
  ['(= (>= x!0 0) (= (ite (< x!1 0) (- x!1) x!1) 1))', (a, b) => a >= 0 === (Math.abs(b) === 1)],
])("Spacer's %s is read as it is meant", (body, meaning) => {
  const lemmas = lemmasOf(body);
  for (const [a, b] of pairs) {
    const holds = lemmas.every((lemma) => holdsIn(new Map(Object.entries({ a, b })), lemma));
    expect(holds, `${a}, ${b}`).toBe(meaning(Number(a), Number(b)));
  }
});

test('a model with a quantifier is not read', () => {
  expect(lemmasOf('(exists ((y Int)) (= x!0 (* 2 y)))')).toBeUndefined();
});
