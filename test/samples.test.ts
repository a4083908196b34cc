import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { check } from '../src/analysis/check.js';
import { loadProgram } from '../src/front-ends.js';
import { checkIn } from '../src/machine/invariants.js';
import { writeClient } from '../src/trace/client.js';
import { runLinked } from '../src/trace/replay/run.js';
import { context, load, loadSample, sampleText } from './support/context.js';
import { expectRealised } from './trace/definability.js';
import { replayText } from './trace/playing.js';

/** The length of each sample's shortest counterexample. The first four are the paper's. */
const failing = {
  dao: 7,
  'file-lock': 5,
  'double-free': 7,
  'flat-combiner': 9,
  aliasing: 1,
  auction: 7,
  average: 7,
  'leaky-cell': 5,
  'twentieth-call': 39,
  bank: 12,
  token: 8,
  emitter: 9,
  store: 14,
  mutex: 4,
};
const fixed = ['dao', 'file-lock', 'double-free', 'flat-combiner', 'bank', 'token', 'emitter', 'store', 'mutex'];
const safe = [...fixed.map((name) => `${name}-fixed`), 'ackermann', 'awkward', 'mccarthy', 'stopwatch'];

function checked(name) {
  const program = loadSample(name);
  return { program, report: check(program, program.bounds, context) };
}

function exploitOf(name) {
  const { program, report } = checked(name);
  const { counterexample, line, column } = report.assertions.find(({ verdict }) => verdict === 'fails');
  const { end, model } = replayText(program, counterexample.trace);
  // The machine alone checks no invariant, so for those only the linked runs below show the failure.
  const client = checkIn(end) ? writeClient(end, model) : expectRealised(end, model);
  return { client, moves: counterexample.moves.length, line, column };
}

test('every sample is tested here', () => {
  const files = readdirSync(new URL('../samples', import.meta.url)).filter((name) => name.endsWith('.holi'));
  expect(files.sort()).toEqual([...Object.keys(failing), ...safe].map((name) => `${name}.holi`).sort());
});

describe.each([...Object.keys(failing), ...safe])('%s', (name) => {
  test('says what to try, fits 80 columns with its line numbers, and has no warning', () => {
    const text = sampleText(name);
    expect(text).toMatch(/^\/\/ [^.\n]{10,60}\. Try/);
    expect(text.split('\n').filter(({ length }) => length > 76)).toEqual([]);
    expect(loadProgram({ library: { name, text }, strict: true }).diagnostics).toEqual([]);
  });
});

test.each(Object.entries(failing))('%s fails in %i moves, and so does its generated client', (name, length) => {
  const { client, moves, line, column } = exploitOf(name);
  expect(moves).toBe(length);
  expect(runLinked(load(sampleText(name), { client, strict: true })).failure).toEqual({
    file: 'library.holi',
    line,
    column,
  });
});

test.each(safe)('%s holds within its bounds', (name) => {
  expect(checked(name).report.verdict).toMatch(/^(holds|proved)$/);
});

test.each(fixed)('the client that breaks %s runs to its end on the fixed one', (name) => {
  const { client } = exploitOf(name);
  expect(runLinked(load(sampleText(`${name}-fixed`), { client, strict: true })).outcome).toBe('finished');
});

test('the twentieth call is the first that fails', () => {
  expect(check(loadSample('twentieth-call'), { k: 1, l: 19 }, context).verdict).toBe('holds');
});

test('the DAO attacker breaks the DAO, and neither the fixed one nor one call sooner', () => {
  const client = sampleText('clients/dao-attacker');
  const run = (name, text) => runLinked(load(sampleText(name), { client: text, strict: true }));
  expect(run('dao', client).failure).toMatchObject({ line: 9, column: 5 });
  expect(run('dao-fixed', client).outcome).toBe('finished');
  expect(run('dao', client.replace('< 3', '< 2')).outcome).toBe('finished');
});
