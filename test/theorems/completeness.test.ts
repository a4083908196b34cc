import fc from 'fast-check';
import { expect, test } from 'vitest';
import { explore } from '../../src/analysis/plain-search.js';
import { unbounded } from '../../src/core/bounds.js';
import { lengthOf, toArray } from '../../src/core/chain.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { ownerOf } from '../../src/machine/configuration.js';
import { listLengthsOf } from '../../src/machine/loops.js';
import { step } from '../../src/machine/step.js';
import { Interrupted } from '../../src/solver/solver.js';
import { contextWithin, load } from '../support/context.js';
import { randomClient } from '../support/random-client.js';
import { extensions, randomExtendedLibrary, randomLibrary } from '../support/random-library.js';
import { seeded } from '../support/seeded.js';

/** The library is lowered first, so its terms have the same ids whether or not a client is linked. */
const placeOf = ({ id }) => id;

function libraryCalls({ frames }) {
  let count = 0;
  for (let frame = frames; frame; frame = frame.next) {
    if (frame.kind === 'box' && ownerOf(frame.method) === 'P') count++;
  }
  return count;
}

/** Where the linked program fails, if it soon does, and the bounds that its run keeps within. */
function failureOf(program) {
  const bounds = { k: 1, l: 1, loops: 0 };
  const rounds = new Map();
  for (let at = initialConfiguration(program); at.steps < 1000; ) {
    const outcome = step(at, unbounded);
    if (outcome.kind === 'fails') {
      bounds.loops = Math.max(0, ...rounds.values(), ...toArray(at.trace).flatMap(listLengthsOf));
      return { place: placeOf(outcome.term), bounds, moves: lengthOf(at.trace) };
    }
    if (outcome.kind !== 'next') return undefined;
    if (outcome.rule === 'INT round') rounds.set(at.control.term, (rounds.get(at.control.term) ?? 0) + 1);
    at = outcome.configuration;
    bounds.l = Math.max(bounds.l, at.l);
    if (outcome.rule === 'INT call') bounds.k = Math.max(bounds.k, libraryCalls(at));
  }
  return undefined;
}

/** Where the client hands a method back, O plays a fresh one that calls it. That takes more moves, but no more k or l. */
function search(program, { place, bounds }) {
  const context = contextWithin(12);
  try {
    for (let moves = 1, isCut = true; isCut; moves += 2) {
      let isFound = false;
      isCut = false;
      explore(initialConfiguration(program), { ...bounds, moves }, context, {
        end(_, stop) {
          isFound ||= stop.kind === 'fails' && placeOf(stop.term) === place;
          isCut ||= stop.kind === 'cut' && stop.bound === 'moves';
        },
      });
      if (isFound) return moves;
      context.checkTime();
    }
    return 'missed';
  } catch (thrown) {
    if (thrown instanceof Interrupted) return 'too large';
    throw thrown;
  }
}

function withClients(libraries, features) {
  return libraries.chain((library) =>
    fc.record({
      library: fc.constant(library),
      clients: fc.array(randomClient(load(library).library, features), { minLength: 4, maxLength: 4 }),
    }),
  );
}

test.each([
  ['any library', randomLibrary(), 50, {}],
  ['one that takes two cells', randomLibrary().filter((text) => text.includes(':ref int * ref int')), 25, {}],
  ['an extended library', randomExtendedLibrary({ invariants: false }), 35, extensions],
])('completeness: the symbolic game finds every failure that a client causes in %s', (_, libraries, runs, features) => {
  const results = [];
  fc.assert(
    fc.property(withClients(libraries, features), ({ library, clients }) => {
      const failures = clients.flatMap((client) => failureOf(load(library, { client, strict: true })) ?? []);
      for (const failure of failures) {
        results.push(search(load(library), failure));
        expect(results.at(-1)).not.toBe('missed');
      }
    }),
    { ...seeded(3, runs), endOnFailure: true },
  );
  const found = results.filter((result) => result !== 'too large');
  expect(found.length).toBeGreaterThan(0.9 * results.length);
  expect(found.filter((moves) => moves >= 3).length).toBeGreaterThan(runs / 10);
});
