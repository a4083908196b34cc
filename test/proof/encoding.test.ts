import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { librariesOn } from '../../bench/proof-libraries.js';
import { toArray } from '../../src/core/chain.js';
import { showMove } from '../../src/front-end/show.js';
import { TooLarge } from '../../src/proof/encode/clause.js';
import { encode } from '../../src/proof/encode/encode.js';
import { context, load } from '../support/context.js';
import { rolled } from '../support/random-dice.js';
import { randomExtendedLibrary, randomLibrary } from '../support/random-library.js';
import { randomNestedObjects, randomObjects } from '../support/random-objects.js';
import { randomUndoing } from '../support/random-undoing.js';
import { seeded } from '../support/seeded.js';
import { concreteRun } from './concrete-run.js';
import { TooManyDerivations, underived } from './derivation.js';

const tapes = rolled(1500, (dice) => dice);

/** Gives how many of the runs could be read to the end. */
function expectDerivations(library, dice, plays) {
  const program = load(library);
  const encoding = encode(program, context.checkTime, true);
  let read = 0;
  for (let play = 0; play < plays; play++) {
    const run = concreteRun(program, dice, { moves: dice.between(4, 9), handsBack: play % 2 === 1, checks: play >= 2 });
    const moves = toArray(run.end.trace).map((move) => showMove(move, run.end));
    try {
      expect(underived(encoding, run), `${library}\n${moves.join('\n')}`).toBeUndefined();
      read++;
    } catch (thrown) {
      if (!(thrown instanceof TooManyDerivations)) throw thrown;
    }
  }
  return read;
}

describe('every concrete run is a derivation of the clauses', () => {
  test.each([
    ['of a random library', randomLibrary(), seeded(61, 60)],
    ['of a random extended library', randomExtendedLibrary(), seeded(66, 25)],
    ['of a random library whose calls are undone', randomUndoing, seeded(67, 12)],
    ['of a random library of objects', randomObjects, seeded(62, 6)],
    ['of a random library of objects that make objects', randomNestedObjects, seeded(65, 3)],
  ])('%s', (_, libraries, settings) => {
    const plays = 4;
    let read = 0;
    const property = fc.property(libraries, tapes, (library, tape) => {
      try {
        read += expectDerivations(library, tape.rewound(), plays);
      } catch (thrown) {
        if (!(thrown instanceof TooLarge)) throw thrown;
      }
    });
    fc.assert(property, { ...settings, endOnFailure: true });
    expect(read).toBeGreaterThan(0.9 * plays * settings.numRuns);
  });

  const written = ['safe', 'failing', 'beyond'].flatMap(librariesOn);
  test.each(written.map((path) => [basename(path), readFileSync(path, 'utf8')]))('of %s', (_, library) => {
    const [dice] = fc.sample(tapes, seeded(63, 1));
    expect(expectDerivations(library, dice, 6)).toBeGreaterThan(0);
  });
});

test('a run is no derivation once a clause that it needs is taken out', () => {
  const program = load('int n := 0 public f (u:unit) :(unit) = { if !n < 2 then n := !n + 1 else n := 7 }');
  const encoding = encode(program, context.checkTime, true);
  const [dice] = fc.sample(tapes, seeded(64, 1));
  const run = concreteRun(program, dice, { moves: 3 });
  const takesElse = ({ constraints }) => constraints?.last.origin.side === false;
  expect(underived(encoding, run)).toBeUndefined();
  expect(underived({ ...encoding, clauses: encoding.clauses.filter((clause) => !takesElse(clause)) }, run)).toMatch(
    /^the store/,
  );
});
