import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ReentrancySearch } from '../../src/analysis/reentrancy/search.js';
import { Suspects } from '../../src/analysis/reentrancy/suspects.js';
import { lineText } from '../../src/core/source.js';
import type { Term } from '../../src/core/term.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { context, load } from '../support/context.js';
import { rolled } from '../support/random-dice.js';
import { seeded } from '../support/seeded.js';
import { Oracle, TooLarge } from './oracle.js';
import { rollToy, showToy } from './toy.js';

function oracleSays(
  ...[toy, bounds, closed]: [ConstructorParameters<typeof Oracle>[0], { k: number; l: number }, number[]]
) {
  try {
    return new Oracle(toy, bounds, 15_000).fails(new Set(closed));
  } catch (thrown) {
    if (thrown instanceof TooLarge) return undefined;
    throw thrown;
  }
}

test.each([
  { k: 2, l: 2 },
  { k: 3, l: 1 },
])('at %o the search finds re-entrancy just where brute force does', { timeout: 600_000 }, (bounds) => {
  const seen = { fails: 0, shownFromAnyState: 0, searched: 0, undecided: 0 };
  for (const toy of fc.sample(rolled(300, rollToy), seeded(15 + bounds.k, 25))) {
    const text = showToy(toy);
    const program = load(text);
    const start = initialConfiguration(program);
    const expected = oracleSays(toy, bounds, []);
    if (expected === undefined) continue;
    const search = new ReentrancySearch(start, bounds, context);
    search.run(3500, false);
    const numberOf = (site: Term): number =>
      Number(lineText(program.library.source, program.origins.position(site).line).match(/site (\d+)/)?.[1]);
    const failing = [...search.found.keys()].map(numberOf);
    if (failing.length > 0) expect(expected, text).toBe(true);
    // What is left when the calls that fail or are undecided are closed must be clean.
    const closed = [...failing, ...search.open.map(numberOf)];
    expect(closed.length > 0 ? oracleSays(toy, bounds, closed) : expected, text).not.toBe(true);
    if (failing.length > 0) seen.fails++;
    else if (search.open.length > 0) seen.undecided++;
    else if (new Suspects(start, bounds, context).openSites().length === 0) seen.shownFromAnyState++;
    else seen.searched++;
  }
  expect(Math.min(seen.fails, seen.shownFromAnyState)).toBeGreaterThan(0);
  expect(seen.undecided).toBeLessThan(seen.fails);
});

test('where loops are read off the code, brute force finds nothing in what is cleared', { timeout: 600_000 }, () => {
  const bounds = { k: 2, l: 2 };
  let cleared = 0;
  for (const toy of fc.sample(
    rolled(300, (dice) => rollToy(dice, true)),
    seeded(31, 150),
  )) {
    const text = showToy(toy);
    if (new Suspects(initialConfiguration(load(text)), bounds, context).openSites().length > 0) continue;
    const fails = oracleSays(toy, bounds, []);
    expect(fails, text).not.toBe(true);
    if (fails === false) cleared++;
  }
  expect(cleared).toBeGreaterThan(10);
});
