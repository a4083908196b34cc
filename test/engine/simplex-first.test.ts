import { expect, test, vi } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { simplexFirst } from '../../src/engine/simplex-first.js';
import { Z3Solver } from '../../src/solver/z3-solver.js';
import { context, load } from '../support/context.js';

test.each([
  ['a sum is decided without Z3', '3 * x + 5 * y != 31', false],
  ['a product goes straight to Z3', 'x * y != 35', true],
])('in check, %s', (_, claim, asksZ3) => {
  const program = load(`public f (x:int, y:int) = { assume(x > 1 && y > 1); assert(${claim}) }`);
  const run = vi.fn((script, patience) => context.smt.run(script, patience));
  const solver = new Z3Solver({ run });
  solver.prefersSimplex = simplexFirst('check', program);
  const asked = vi.spyOn(solver, 'check');
  expect(check(program, { k: 1, l: 1 }, { ...context, solver }).verdict).toBe('fails');
  expect(run.mock.calls.length > 0).toBe(asksZ3);
  // Only the simplex search reports a cost.
  expect(asked.mock.results.some(({ value }) => value.extraCost === undefined)).toBe(asksZ3);
});
