import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withReentrancy } from '../../src/analysis/reentrancy/check.js';
import { isLinear } from '../../src/arithmetic/linearity.js';
import { requireProgram } from '../../src/front-ends.js';
import { unknown } from '../../src/solver/solver.js';
import { context } from '../support/context.js';

test('the assertions get their turn after a few queries about re-entrancy that the solver gives up on', () => {
  const name = 'samples/solidity/ReadOnly.sol';
  const program = requireProgram({ library: { name, text: readFileSync(name, 'utf8') }, reentrancy: true });
  let givenUp = 0;
  const solver = {
    check(formulas, mostCost) {
      if (formulas.every(isLinear)) return context.solver.check(formulas, mostCost);
      givenUp++;
      return unknown;
    },
  };
  const checkAssertions = () => {
    throw new Error('their turn');
  };
  expect(() => withReentrancy(program, program.bounds, { ...context, solver }, {}, checkAssertions)).toThrow(
    'their turn',
  );
  expect(givenUp).toBeGreaterThan(0);
  expect(givenUp).toBeLessThan(10);
});
