import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { holdsIn } from '../../src/arithmetic/model.js';
import { tighten } from '../../src/arithmetic/tighten.js';
import { conflict, satisfy } from '../../src/solver/satisfy.js';
import { smallModel } from '../../src/solver/small-model.js';
import { Z3Solver } from '../../src/solver/z3-solver.js';
import { context } from '../support/context.js';
import { seeded } from '../support/seeded.js';
import { apply, boxedFormulas, everyModel, is, x, y, z } from './formulas.js';

const { solver } = context;
const allHold = (formulas) => (model) => formulas.every((formula) => holdsIn(model, formula));

describe('against trying every value', () => {
  test.each([
    ['Z3', (formulas) => solver.check(formulas)],
    ['satisfy', (formulas) => satisfy(solver, formulas)],
  ])('%s gives the same answer, and a true model', (_, ask) => {
    const agrees = fc.property(boxedFormulas, (formulas) => {
      const answer = ask(formulas);
      expect(answer.status).toBe(everyModel.some(allHold(formulas)) ? 'sat' : 'unsat');
      if (answer.model) expect(allHold(formulas)(answer.model)).toBe(true);
    });
    fc.assert(agrees, seeded(1, 200));
  });

  test('tighten keeps exactly the same models', () => {
    const same = fc.property(boxedFormulas, (formulas) => {
      const kept = tighten(formulas);
      expect(kept ? everyModel.filter(allHold(kept)) : []).toEqual(everyModel.filter(allHold(formulas)));
    });
    fc.assert(same, seeded(2, 1000));
  });

  test('also when it joins gaps, and then joins those again', () => {
    const models = Array.from({ length: 60 }, (_, at) => new Map([['x1', BigInt(at - 30)]]));
    const hole = fc.tuple(fc.constantFrom(x, apply(x, '*', -1)), fc.integer({ min: -20, max: 20 }));
    const holes = fc.array(
      hole.map(([sum, at]) => is(sum, '!=', at)),
      { minLength: 16, maxLength: 30 },
    );
    const bound = fc.tuple(fc.constantFrom('<', '>', '=='), fc.integer({ min: -20, max: 20 }));
    const same = fc.property(holes, holes, bound, (first, second, [operator, edge]) => {
      const later = [...second, is(x, operator, edge)];
      const kept = tighten([...tighten(first), ...later]);
      expect(kept ? models.filter(allHold(kept)) : []).toEqual(models.filter(allHold([...first, ...later])));
    });
    fc.assert(same, seeded(3, 300));
    expect(tighten(Array.from({ length: 100 }, (_, at) => is(x, '!=', at)))).toHaveLength(1);
  });
});

test('division by a symbol truncates toward zero', () => {
  for (const [a, b] of [
    [-7n, 2n],
    [7n, -2n],
    [-7n, -2n],
    [7n, 2n],
  ]) {
    const given = [is(x, '==', a), is(y, '==', b)];
    for (const [operator, value] of [
      ['/', a / b],
      ['%', a % b],
    ]) {
      expect(solver.check([...given, is(z, '==', apply(x, operator, y))]).model.get('x3')).toBe(value);
    }
  }
});

test('a sum of three cubes is unknown, and the next question is answered', () => {
  const cube = (each) => apply(apply(each, '*', each), '*', each);
  expect(solver.check([is(apply(apply(cube(x), '+', cube(y)), '+', cube(z)), '==', 33)]).status).toBe('unknown');
  expect(solver.check([is(x, '==', 10n ** 40n)]).model.get('x1')).toBe(10n ** 40n);
});

test('a small model has the values nearest 0', () => {
  const formulas = [is(x, '<=', 100), is(y, '<=', 100), is(apply(x, '+', y), '>', 100), is(apply(z, '*', z), '==', 49)];
  const start = new Map([
    ['x1', 70n],
    ['x2', 90n],
    ['x3', -7n],
  ]);
  expect(Object.fromEntries(smallModel(solver, formulas, start))).toEqual({ x1: 100n, x2: 1n, x3: 7n });
});

test('a conflict names only the formulas that are needed', () => {
  const formulas = [is(z, '>', 0), is(x, '<', y), is(x, '>', -9), is(y, '<', 5), is(z, '<', 9), is(x, '>', 3)];
  expect(conflict(solver, formulas)).toEqual([1, 3, 5]);
});

describe('Z3 is spared', () => {
  const counting = () => {
    const scripts = [];
    const run = (script, patience) => scripts.push(script) && context.smt.run(script, patience);
    return [new Z3Solver({ run }), scripts];
  };

  test('a value next to the hint, and bounds that cross', () => {
    const [counted, scripts] = counting();
    expect(satisfy(counted, [is(x, '>', 5), is(y, '==', 9)]).status).toBe('sat');
    expect(satisfy(counted, [is(apply(x, '-', y), '>', 5), is(apply(y, '-', x), '>=', -5)]).status).toBe('unsat');
    expect(scripts).toEqual([]);
  });

  test('constraints on other symbols, and a query that differs only in its names', () => {
    const [counted, scripts] = counting();
    satisfy(counted, [is(z, '<', 777), is(apply(x, '*', x), '==', 49)]);
    expect(satisfy(counted, [is(apply(y, '*', y), '==', 49)]).model.get('x2') ** 2n).toBe(49n);
    expect(scripts).toHaveLength(1);
    expect(scripts[0]).not.toContain('777');
  });
});

describe('a reply that cannot be trusted is unknown', () => {
  test.each([
    ['no reply', undefined],
    ['an empty one', ''],
    ['an error before unsat', '(error "line 1: unknown constant")\nunsat'],
    ['sat with no values', 'sat\n(error "no model")'],
    ['sat with wrong values', 'sat\n((v0 3))'],
  ])('%s', (_, reply) => {
    expect(new Z3Solver({ run: () => reply }).check([is(x, '>', 5)]).status).toBe('unknown');
  });

  test("and a dead solver's is not remembered", () => {
    const replies = ['sat ((v0 6))', undefined];
    const flaky = new Z3Solver({ run: () => replies.pop() });
    expect([1, 2].map(() => flaky.check([is(x, '>', 5)]).status)).toEqual(['unknown', 'sat']);
  });

  test('unless the same query kills it twice', () => {
    const run = vi.fn();
    const doomed = new Z3Solver({ run });
    expect([1, 2, 3].map(() => doomed.check([is(x, '>', 5)]).status)).toEqual(['unknown', 'unknown', 'unknown']);
    expect(run).toHaveBeenCalledTimes(2);
  });
});
