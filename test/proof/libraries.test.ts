import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { holikFolder, programNames, programPath, readCells } from '../../bench/holik.js';
import { librariesOn } from '../../bench/proof-libraries.js';
import { prove } from '../../src/analysis/prove.js';
import { unbounded } from '../../src/core/bounds.js';
import { assertionsOf } from '../../src/core/program.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { step } from '../../src/machine/step.js';
import { proveAssertion } from '../../src/proof/prover.js';
import { readTrace } from '../../src/trace/format/read.js';
import { replay } from '../../src/trace/replay/replay.js';
import { context, forgetQueries, load, loadSample } from '../support/context.js';

beforeAll(forgetQueries);

/** These take seconds each, and are left to `npm run bench:prove`. */
const slow = `ackermann-value bounded-deposits clamps collatz doubling guarded-by-a-branch hundredth-reentry iterator
  list-of-closures-overrun ring-buffer takeuchi ten-thousandth-call ticket-lock version-check`.split(/\s+/);

function shelf(name) {
  return librariesOn(name)
    .map((path) => [basename(path, '.holi'), readFileSync(path, 'utf8')])
    .filter(([library]) => !slow.includes(library));
}

test.each(shelf('safe'))('%s is proved', (_, text) => {
  expect(prove(load(text), context)).toMatchObject({ verdict: 'proved', diagnostics: [] });
});

test.each(
  'dao-fixed file-lock-fixed double-free-fixed flat-combiner-fixed ackermann awkward mccarthy stopwatch'.split(' '),
)('the sample %s is proved', (name) => expect(prove(loadSample(name), context).verdict).toBe('proved'));

test.each([
  ['bank-fixed', 'whenever the client has control: cash = sum(balances)'],
  ['token-fixed', 'whenever the client has control: supply = sum(balances)'],
  ['emitter-fixed', 'whenever the loop on line 11 starts a round: i ≥ 0'],
  ['store-fixed', 'between calls: shown = state'],
  ['mutex-fixed', 'between calls: locked = 0'],
])('the sample %s is proved, because %s', (name, fact) => {
  const { verdict, assertions } = prove(loadSample(name), context);
  expect([verdict, assertions[0].invariant[0]]).toEqual(['proved', fact]);
});

test.each(shelf('failing'))('%s fails, on a trace that replays', (_, text) => {
  const program = load(text, { strict: true });
  const [{ verdict, counterexample }] = prove(program, context).assertions;
  expect(verdict).toBe('fails');
  const trace = readTrace({ name: 'found.trace', text: counterexample.trace }, program);
  const { configuration } = replay(initialConfiguration(program), trace, context.solver, context.checkTime);
  expect(step(configuration, unbounded)).toEqual({ kind: 'fails', term: assertionsOf(program)[0] });
});

describe.skipIf(!holikFolder)("the paper's benchmark", () => {
  test('every assertion is decided, and the clauses prove none that is recorded as failing', () => {
    const cells = readCells(holikFolder);
    const verdicts = new Map();
    for (const name of programNames(holikFolder)) {
      const program = load(readFileSync(programPath(holikFolder, name), 'utf8'));
      const failing = cells.filter((cell) => cell.program === name).flatMap(({ fails }) => fails);
      const report = prove(program, context);
      verdicts.set(name, report.verdict);
      for (const [at, { line, column, verdict }] of report.assertions.entries()) {
        const place = `${name}:${line}:${column}`;
        expect(['proved', 'fails'], place).toContain(verdict);
        if (failing.includes(`${line}:${column}`)) expect(verdict, place).toBe('fails');
        if (verdict === 'fails')
          expect(proveAssertion(program, assertionsOf(program)[at], context, 0), place).toBe(false);
      }
    }
    const safe = 'awkward cross_reentrancy dos lock_counter optimistic reentrancy'
      .split(' ')
      .map((name) => `${name}_safe`);
    const proved = [...verdicts.keys()].filter((name) => verdicts.get(name) === 'proved');
    expect(proved.sort()).toEqual([...safe, 'call_order_param'].sort());
  });
});
