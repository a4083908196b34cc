import fc from 'fast-check';
import { expect, test } from 'vitest';
import { explore } from '../../src/analysis/plain-search.js';
import { showValue } from '../../src/front-end/show.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { inNumbers } from '../../src/machine/map-integers.js';
import { formulasOf } from '../../src/machine/path.js';
import { list, pair } from '../../src/machine/value.js';
import { satisfy } from '../../src/solver/satisfy.js';
import { Interrupted } from '../../src/solver/solver.js';
import { runConcretely } from '../../src/trace/replay/concrete.js';
import { context, contextWithin, load } from '../support/context.js';
import { randomBounds, randomExtendedLibrary, randomLibrary, randomLoopBounds } from '../support/random-library.js';
import { randomExtendedPlay, randomPlay } from '../support/random-play.js';
import { seeded } from '../support/seeded.js';

/** Once the keys are numbers, the order of a map's entries means nothing. */
function inKeyOrder(value) {
  if (value.kind === 'pair') return pair(inKeyOrder(value.left), inKeyOrder(value.right));
  if (value.kind === 'list') return list(value.type, value.items.map(inKeyOrder));
  if (value.kind !== 'map') return value;
  const entries = value.entries.sortBy((_, key) => key).map((entry) => ({ ...entry, item: inKeyOrder(entry.item) }));
  return { ...value, entries, otherwise: inKeyOrder(value.otherwise) };
}

const shownStore = (at, values) => values.map((value) => showValue(inKeyOrder(value), at));

/** The concrete run makes the same moves by the same rules, and ends with the same store. Gives how it ends. */
function expectConcrete(end, model) {
  const concrete = runConcretely(end, model);
  expect(concrete).toBeDefined();
  const { configuration, outcome } = concrete;
  expect(configuration.pc).toBeUndefined();
  const numbered = end.store.toArray().map((value) => inNumbers(value, model));
  expect(shownStore(configuration, configuration.store.toArray())).toEqual(shownStore(end, numbered));
  expect(outcome.kind).not.toBe('stuck');
  return outcome;
}

function somePaths(program, bounds) {
  const paths = [];
  try {
    explore(initialConfiguration(program), bounds, contextWithin(2), {
      end: ({ configuration }, stop) => paths.push({ configuration, stop }),
    });
  } catch (thrown) {
    if (!(thrown instanceof Interrupted)) throw thrown;
  }
  const stride = Math.ceil(paths.length / 25);
  return paths.filter((_, at) => at % stride === 0);
}

test.each([
  ['a library', randomLibrary(), randomBounds, 50],
  ['an extended library', randomExtendedLibrary(), randomLoopBounds, 30],
])('soundness: the paths of %s replay concretely, and fail just where they fail', (_, libraries, allBounds, runs) => {
  const ends = [];
  fc.assert(
    fc.property(libraries, allBounds, (library, bounds) => {
      for (const { configuration, stop } of somePaths(load(library, { strict: true }), bounds)) {
        const answer = satisfy(context.solver, formulasOf(configuration));
        expect(answer.status).not.toBe('unsat');
        if (answer.status !== 'sat') continue;
        const outcome = expectConcrete(configuration, answer.model);
        expect(outcome.kind === 'fails' && outcome.term).toBe(stop.kind === 'fails' && stop.term);
        ends.push(stop.kind);
      }
    }),
    seeded(1, runs),
  );
  expect(ends.filter((kind) => kind === 'fails').length).toBeGreaterThan(25);
  expect(ends.filter((kind) => kind !== 'fails').length).toBeGreaterThan(100);
});

test.each([
  ['a library', randomPlay, 75],
  ['an extended library', randomExtendedPlay, 50],
])('soundness: so do long plays of %s with numbers, known names and assumptions', (_, plays, runs) => {
  fc.assert(
    fc.property(plays, ({ play }) => {
      const { end, model } = play();
      expectConcrete(end, model);
    }),
    seeded(2, runs),
  );
});
