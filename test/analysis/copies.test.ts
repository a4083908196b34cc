import { expect, test } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { prove } from '../../src/analysis/prove.js';
import { mergeFindings } from '../../src/analysis/report/copies.js';
import type { AssertionReport, Progress } from '../../src/analysis/report/report.js';
import { assertionsOf, type Program } from '../../src/core/program.js';
import { context, load } from '../support/context.js';

/** A library whose assertions all claim the place of the first, as the copies in an inlined modifier do. */
function withCopies(...bodies: string[]): Program {
  const program = load(bodies.map((body, at) => `public f${at} (x:int) :(unit) = { ${body} };`).join('\n'));
  const [first, ...others] = assertionsOf(program).map((term) => program.origins.of(term));
  for (const origin of others) Object.assign(origin, first);
  return program;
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
