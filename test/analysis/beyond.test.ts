import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { checkPlainly } from '../../src/analysis/plain-search.js';
import { prove } from '../../src/analysis/prove.js';
import { jobs } from '../../src/engine/jobs.js';
import { Interrupted } from '../../src/solver/solver.js';
import { context, contextWithin, load } from '../support/context.js';
import { randomBounds, randomLibrary } from '../support/random-library.js';
import { seeded } from '../support/seeded.js';
import { fault } from './faults.js';

const counter = `int n := 0;
  public up (u:unit) :(unit) = { n := !n + 1; assert(!n < 7) };`;
const chain = (length) => `h0 (x:int) :(unit) = { assert(x != 1) };
  ${Array.from({ length }, (_, at) => `h${at + 1} (x:int) :(unit) = { h${at}(x) };`).join(' ')}
  public f (x:int) :(unit) = { h${length}(x) };`;

describe.each([
  ['the reduced search', (program, bounds, beyond) => check(program, bounds, context, { beyond })],
  ['the plain search', (program, bounds, beyond) => checkPlainly(program, bounds, context, false, beyond)],
])('%s', (_, search) => {
  test.each([
    ['helpers that use up k', fault('hidden-by-k'), { k: 4, l: 1 }, ['k', 4], { k: 5, l: 1 }],
    ['a long chain of calls', chain(20), { k: 2, l: 1 }, ['k', 2], { k: 22, l: 1 }],
    ['a counter that needs more calls in a row', counter, { k: 1, l: 2 }, ['l', 2], { k: 1, l: 7 }],
    ['a bound on moves', counter, { k: 1, l: 9, moves: 4 }, ['moves', 2], { k: 1, l: 7 }],
    ['bounds of 0', chain(0), { k: 0, l: 0 }, ['l', 3], { k: 2, l: 1 }],
  ])('finds the failure behind %s', (_, library, bounds, [bound, line], needs) => {
    const program = load(library);
    const report = search(program, bounds, true);
    const [{ verdict, cutAt, beyond }] = report.assertions;
    expect([report.verdict, verdict, beyond.bounds]).toEqual(['holds', 'holds', needs]);
    expect(cutAt).toContainEqual(expect.objectContaining({ bound, line }));
    expect(check(program, beyond.bounds, context).verdict).toBe('fails');
    const trace = { name: 'trace', text: beyond.trace };
    const replayed = jobs.replay({ files: program.files, trace }, context);
    expect([replayed.mismatch, replayed.bounds]).toEqual([undefined, needs]);
    expect(search(program, bounds, false).assertions[0]).toEqual({ ...report.assertions[0], beyond: undefined });
  });
});

test('a bound that hides nothing is not named', () => {
  const [found] = check(load('public f (x:int) :(unit) = { assert(x + 1 > x) }'), { k: 1, l: 1 }, context).assertions;
  expect([found.verdict, found.cutAt]).toEqual(['holds', undefined]);
});

test('whatever holds and then fails at larger bounds was said to have cuts', () => {
  let hidden = 0;
  const agrees = (text, bounds) => {
    const program = load(text);
    const larger = check(program, { k: bounds.k + 2, l: bounds.l + 2 }, contextWithin(100)).assertions;
    check(program, bounds, contextWithin(100)).assertions.forEach(({ verdict, cutAt, atAllBounds }, at) => {
      if (verdict !== 'holds' || larger[at].verdict !== 'fails') return;
      hidden++;
      expect([cutAt !== undefined, atAllBounds]).toEqual([true, undefined]);
    });
  };
  fc.assert(fc.property(randomLibrary({ groups: 2 }), randomBounds, agrees), seeded(11, 40));
  expect(hidden).toBeGreaterThan(0);
});

test('a failure that needs twice the k is announced before the verdict', () => {
  let announced: object | undefined;
  const watching = {
    ...context,
    progress: ({ latest }) => (announced ??= latest),
    checkTime() {
      if (announced) throw new Interrupted('seen');
    },
  };
  const [found] = check(load(fault('store')), { k: 4, l: 4 }, watching, { beyond: true }).assertions;
  expect(announced).toMatchObject({ verdict: 'unknown', beyond: { bounds: { k: 7 } } });
  expect(found).toMatchObject({ verdict: 'unknown', beyond: { bounds: { k: 7 } } });
});

test('with a place, only its assertions are reported', () => {
  const program = load('public f (x:int) :(unit) = { assert(x != 1);\nassert(x != 2); assert(x != 3) }');
  const places = (only) =>
    check(program, program.bounds, context, { only }).assertions.map(({ line, column }) => `${line}:${column}`);
  expect([{ line: 2 }, { line: 2, column: 17 }, { line: 3 }].map(places)).toEqual([['2:1', '2:17'], ['2:17'], []]);
});

describe.each([
  ['check', (program) => check(program, { k: 2, l: 2 }, context)],
  ['check --plain', (program) => checkPlainly(program, { k: 2, l: 2 }, context, false)],
  ['prove', (program) => prove(program, context)],
])('%s marks', (_, analyse) => {
  test.each([
    ['what follows a stuck term', 'public f (x:int) :(unit) = { assert(1); fst x; assert(0) }', [false, true]],
    [
      'what reads a write that never comes',
      `int r := 0; public f (x:int) :(unit) = { fst x; r := 1 };
       public g (u:unit) :(unit) = { assert(!r == 0) }; public h (x:int) :(unit) = { assert(x == x) };`,
      [true, false],
    ],
    [
      'what a later call would break',
      'int r := 0; public f (x:int) :(unit) = { assert(!r == 0); fst x; r := 1 }',
      [true],
    ],
  ])('%s', (_, library, marked) => {
    expect(analyse(load(library)).assertions.map(({ stuckAt }) => stuckAt !== undefined)).toEqual(marked);
  });
});
