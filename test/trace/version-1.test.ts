import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { writeTrace } from '../../src/trace/format/write.js';
import { load, loadSample } from '../support/context.js';
import { outcomeOf, picture, replayText } from './playing.js';

// Users keep trace files in bug reports. These were written for version 1, and must never be edited to make a test pass.

const saved = (name) => readFileSync(new URL(`version-1/${name}.trace`, import.meta.url), 'utf8');

test('a counterexample', () => {
  const { ends, moves } = outcomeOf(loadSample('dao'), saved('dao'));
  expect([ends, moves[0], moves[2], moves.length]).toEqual(['9:5', 'call withdraw(100)', 'call withdraw(1)', 7]);
});

test('one with closures and cells', () => {
  const { ends, moves } = outcomeOf(loadSample('leaky-cell'), saved('cells'));
  expect([ends, moves.at(-1)]).toEqual(['11:5', 'call tick#1(()) with count#3 := -1']);
});

test('one that stops between two moves', () => {
  const { end, model } = replayText(loadSample('dao'), saved('paused'));
  expect(picture(end)).toMatchObject({ pc: ['5 branch x1 <= 100', '7 assumption x1 > 10'] });
  expect([end.steps, end.control.term.operator, model.get('x2')]).toEqual([10, '<', -4n]);
});

test('one with sides in place of values', () => {
  const { pc } = picture(replayText(loadSample('dao'), saved('sides')).end);
  expect(pc.map((constraint) => constraint.split('branch ')[1])).toEqual(['x1 > 100', 'x2 <= 100']);
});

// The commit e823384 saved these, and noted where it stood. Each has its library beside it, as that was then.
const stored = (file) => readFileSync(new URL(`version-1/e823384/${file}`, import.meta.url), 'utf8');

test.each(Object.entries(JSON.parse(stored('opens-at.json'))))(
  '%s opens at the step at which it was saved',
  (name, expected) => {
    const program = load(stored(`${name}.holi`));
    const { end, model } = replayText(program, stored(`${name}.trace`));
    const { store, pc } = picture(end);
    expect({ steps: end.steps, position: program.origins.position(end.control.term), store, pc }).toEqual(expected);
    expect(writeTrace(end, model, program.bounds)).toBe(stored(`${name}.trace`));
  },
);
