import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkPlainly } from '../../src/analysis/plain-search.js';
import { contextWithin, load } from '../support/context.js';
import { randomBounds, randomExtendedLibrary, randomLibrary, randomLoopBounds } from '../support/random-library.js';
import { randomLocked } from '../support/random-locks.js';
import { randomUndoing } from '../support/random-undoing.js';
import { seeded } from '../support/seeded.js';
import { abstractly, floorsIn } from './abstractly.js';
import { outcomes, search } from './both-searches.js';

/** Gives what the abstract games made of each assertion. */
function compare(text, bounds, picks) {
  const program = load(text, { strict: true });
  const plain = checkPlainly(program, bounds, contextWithin(40), false);
  fc.pre(plain.assertions.every(({ verdict, counterexample }) => verdict === 'holds' || counterexample?.shortest));
  const expected = outcomes(plain);
  const found = abstractly(program, bounds);
  for (const [at, answer] of found.entries()) {
    if (typeof answer !== 'object') expect(answer).toBe(expected[at]);
    else if (expected[at] !== 'holds') expect(answer.floor).toBeLessThanOrEqual(expected[at]);
  }
  for (const forgets of [false, true]) {
    const precisionOf = (name) => picks[(name.charCodeAt(0) + name.length) % picks.length];
    for (const [at, floor] of floorsIn(program, bounds, precisionOf, forgets).entries())
      if (expected[at] !== 'holds') expect(floor).toBeLessThanOrEqual(expected[at]);
  }
  const whole = search(text, bounds).map(({ verdict, witness }) =>
    witness ? (witness.configuration.trace?.length ?? 0) : verdict,
  );
  expect(whole).toEqual(expected);
  return found.map((answer) => (typeof answer === 'number' ? 'fails' : answer === 'holds' ? answer : 'open'));
}

const precisions = fc.array(fc.constantFrom('exact', 'summed', 'blurred'), { minLength: 7, maxLength: 7 });

const lockBounds = fc.constantFrom(
  { k: 2, l: 1 },
  { k: 3, l: 1 },
  { k: 1, l: 3 },
  { k: 2, l: 2, moves: 7 },
  { k: 2, l: 2, moves: 9 },
  { k: 3, l: 2, moves: 7 },
);

describe('the abstract games give the verdicts and the lengths of the plain search', () => {
  test.each([
    ['methods behind a lock', randomLocked(), lockBounds, 10],
    ['methods behind a lock, which revert', randomLocked({ reverts: true }), lockBounds, 10],
    ['callbacks, closures and cells', randomLibrary({ groups: 2 }), randomBounds, 10],
    ['maps, lists, loops, exceptions and invariants', randomExtendedLibrary(), randomLoopBounds, 10],
    ['calls that are undone', randomUndoing, fc.constantFrom({ k: 2, l: 2 }, { k: 3, l: 1 }), 10],
  ])('with %s', (_, libraries, allBounds, count) => {
    const seen = [];
    const agrees = (...given) => void seen.push(...compare(...given));
    fc.assert(fc.property(libraries, allBounds, precisions, agrees), seeded(15, count));
    expect(seen).toEqual(expect.arrayContaining(['fails', 'holds']));
    expect(seen.filter((verdict) => verdict === 'open').length).toBeLessThan(seen.length / 10);
  });
});
