import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { context, load } from '../support/context.js';
import { expectRealised } from './definability.js';
import { outcomeOf, replayText } from './playing.js';

const folder = process.env.HOLIK_DIR;

function programs() {
  return readdirSync(join(folder, 'programs')).map((file) => ({
    name: file.replace(/\.holi$/, ''),
    text: readFileSync(join(folder, 'programs', file), 'utf8'),
  }));
}

test.skipIf(!folder)('each failing assertion of the benchmark has a client that fails there', () => {
  const expected = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));
  let clients = 0;
  for (const { name, text } of programs()) {
    const program = load(text);
    const failing = check(program, { k: 5, l: 3 }, context).assertions.filter(({ verdict }) => verdict === 'fails');
    expect(
      failing.map(({ line, column }) => `${line}:${column}`),
      name,
    ).toEqual(
      expect.arrayContaining(expected.find(({ program: cell, k, l }) => cell === name && k === 5 && l === 3).fails),
    );
    for (const { line, column, counterexample } of failing) {
      const { end, model } = replayText(program, counterexample.trace);
      expect(expectRealised(end, model), name).toContain(`fail at ${line}:${column}.`);
      clients++;
    }
  }
  expect(clients).toBeGreaterThan(300);
});

test.skipIf(!folder)("the lines of HOLiK's in the benchmark's comments replay to a failure", () => {
  const outcomes = programs().flatMap(({ text }) =>
    (text.match(/\/\/.*~>.*/g) ?? []).map((line) => outcomeOf(load(text), line).ends),
  );
  expect(outcomes).toEqual(Array(20).fill(expect.stringMatching(/^\d+:\d+$/)));
});
