import { expect, test, vi } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { prove } from '../../src/analysis/prove.js';
import { mergeFindings } from '../../src/analysis/report/copies.js';
import type { AssertionReport, Progress } from '../../src/analysis/report/report.js';
import { assertionsOf, type Program } from '../../src/core/program.js';
import { proverFor } from '../../src/proof/prover.js';
import { Interrupted } from '../../src/solver/solver.js';
import { context, load } from '../support/context.js';

/** A library whose assertions all claim the place of the first, as the copies in an inlined modifier do. */
function asCopies(text: string): Program {
  const program = load(text);
  const [first, ...others] = assertionsOf(program).map((term) => program.origins.of(term));
  for (const origin of others) Object.assign(origin, first);
  return program;
}

function withCopies(...bodies: string[]): Program {
  return asCopies(bodies.map((body, at) => `public f${at} (x:int) :(unit) = { ${body} };`).join('\n'));
}

const holds = 'assert(x == x)';
const unreached = 'if (x < x) then assert(0) else ()';

test.each(['check', 'prove'])('%s reports one failure, and never says on the way that the line holds', (command) => {
  const program = withCopies(holds, 'assert(x != 7)', holds);
  const told: AssertionReport[] = [];
  const services = { ...context, progress: ({ latest }: Progress): void => void (latest && told.push(latest)) };
  const report = command === 'check' ? check(program, { k: 1, l: 1 }, services) : prove(program, services);
  expect(report.assertions).toMatchObject([
    { line: 1, verdict: 'fails', counterexample: { moves: [{ method: 'f1', value: '7' }] } },
  ]);
  expect(told.map(({ verdict }) => verdict).filter((verdict) => verdict !== 'unknown')).toContain('fails');
  expect(told.filter(({ verdict }) => verdict === 'holds' || verdict === 'proved')).toEqual([]);
});

test.each(['check', 'prove'])('once one copy fails, %s tries no costly proof of another', (command) => {
  const text = `int a := 0; int b := 0; import tell :(unit -> unit)
    public easy (x:int) :(unit) = { assert(x != 3) };
    public up (x:int) :(unit) = { a := !a + 1; b := !b + 2; tell() };
    public double (x:int) :(unit) = { a := 2 * !a; b := 2 * !b; tell() };
    public hard (x:int) :(unit) = { assert(!b == 2 * !a) };`;
  const triesHarder = (program: Program): boolean => {
    const attempt = vi.spyOn(proverFor(program, context.checkTime), 'attempt');
    attempt.mockImplementation((_goal, _services, effort) => {
      if (effort > 0) throw new Interrupted('the test has seen enough');
      return { kind: 'open', reason: 'the cheap proof finds nothing' };
    });
    const report = command === 'check' ? check(program, { k: 30, l: 30 }, context) : prove(program, context);
    expect(report.verdict).toBe('fails');
    return attempt.mock.calls.some(([, , effort]) => effort > 0);
  };
  expect(triesHarder(load(text))).toBe(true);
  expect(triesHarder(asCopies(text))).toBe(false);
});

test('one copy whose lengths of bytes were cut leaves no bounds within which the line holds', () => {
  const undecided = { verdict: 'unknown', holdsWithin: { k: 2, l: 1 } };
  const within = (bound) =>
    mergeFindings([undecided, { verdict: 'holds', cutAt: [{ bound, line: 1, column: 1 }] }]).holdsWithin;
  expect([within('k'), within('lengths')]).toEqual([{ k: 2, l: 1 }, undefined]);
});

test('a line is reached if any copy is', () => {
  const reached = (...bodies: string[]): unknown[] =>
    check(withCopies(...bodies), { k: 1, l: 1 }, context).assertions.map((each) => [each.verdict, each.reached]);
  expect(reached(unreached, holds)).toEqual([['holds', true]]);
  expect(reached(unreached, unreached)).toEqual([['holds', false]]);
});

test('one unknown copy makes the line unknown, and it is known to hold only where all are', () => {
  const merged = mergeFindings([
    { verdict: 'holds', atAllBounds: true },
    { verdict: 'unknown', reason: 'time ran out', holdsWithin: { k: 1, l: 3 } },
    { verdict: 'unknown', reason: 'time ran out', holdsWithin: { k: 2, l: 2, moves: 5 } },
  ]);
  expect(merged).toEqual({ verdict: 'unknown', reason: 'time ran out', holdsWithin: { k: 1, l: 2, moves: 5 } });
  expect(mergeFindings([{ verdict: 'holds', atAllBounds: true }, { verdict: 'holds' }])).toEqual({ verdict: 'holds' });
});
