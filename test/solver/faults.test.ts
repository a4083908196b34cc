import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { Interrupted } from '../../src/solver/solver.js';
import { Z3 } from '../../src/solver/z3.js';

const z3 = new Z3(fileURLToPath(new URL('faulty-z3.js', import.meta.url)));
const forEver = Number.POSITIVE_INFINITY;
const answers = () => expect(z3.run('(push)(assert false)(check-sat)(pop)', forEver)).toBe('unsat\n');

afterAll(() => z3.close());

test.each([
  ['crash', forEver],
  ['exit', forEver],
  ['hang', 50],
])('after a %s there is no answer, and the next query starts Z3 again', (fault, patience) => {
  answers();
  expect(z3.run(fault, patience)).toBeUndefined();
  answers();
});

test('a query is abandoned when the time is up', () => {
  answers();
  let looks = 0;
  z3.checkTime = () => {
    if (++looks === 3) throw new Interrupted('time ran out');
  };
  expect(() => z3.run('hang', forEver)).toThrow(Interrupted);
  answers();
});

test('past its memory limit Z3 gives no answer, and starts again', () => {
  const huge =
    '(declare-const a (_ BitVec 30000))(declare-const b (_ BitVec 30000))(assert (= (bvmul a b) (bvadd a (bvnot b))))';
  expect(z3.run(`(push)${huge}(check-sat)(pop)`, forEver)).toBeUndefined();
  answers();
});
