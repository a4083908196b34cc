import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decide } from '../../src/analysis/check.js';
import { prove } from '../../src/analysis/prove.js';
import { assertionsOf } from '../../src/core/program.js';
import { loadProgram } from '../../src/front-ends.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { proveAssertion, proverFor } from '../../src/proof/prover.js';
import { context, contextWithin, load } from '../support/context.js';
import { rolled } from '../support/random-dice.js';
import { randomExtendedLibrary, randomLibrary } from '../support/random-library.js';
import { randomUndoing } from '../support/random-undoing.js';
import { seeded } from '../support/seeded.js';
import { wildStops, withSlips } from './wild-client.js';

function searched(program, bounds = { k: 3, l: 3 }, looks = 300) {
  const terms = assertionsOf(program);
  const findings = decide(initialConfiguration(program), bounds, terms, contextWithin(looks));
  return terms.map((term) => ({ term, fails: findings.get(term).verdict === 'fails' }));
}

const small = { k: 2, l: 2, loops: 2 };

test.each([
  ['any library', randomLibrary(), 20, undefined],
  ['an extended library', randomExtendedLibrary(), 15, small],
  ['one whose calls are undone', randomUndoing, 20, small],
])(
  'in %s, the clauses prove nothing that the bounded search refutes, and most of what it does not',
  (_, libraries, runs, bounds) => {
    const seen = { refuted: 0, others: 0, proved: 0 };
    const property = fc.property(libraries, (library) => {
      const program = load(library, { strict: true });
      for (const { term, fails } of searched(program, bounds, bounds && 60)) {
        const isProved = proveAssertion(program, term, context, 0);
        expect(fails && isProved).toBe(false);
        seen[fails ? 'refuted' : 'others']++;
        seen.proved += Number(isProved);
      }
      expect(proverFor(program, context.checkTime).stuckTerms ?? []).toEqual([]);
    });
    fc.assert(property, { ...seeded(51, runs), endOnFailure: true });
    expect(seen.refuted).toBeGreaterThan(runs / 2);
    expect(seen.proved).toBeGreaterThan(0.6 * seen.others);
  },
);

test('`prove` finds every failure that the bounded search finds', () => {
  const property = fc.property(randomLibrary({ division: false }), (library) => {
    const program = load(library, { strict: true });
    const { assertions } = prove(program, context, 2);
    searched(program).forEach(({ fails }, at) => {
      if (fails) expect(assertions[at].verdict).toBe('fails');
    });
  });
  fc.assert(property, seeded(52, 8));
});

test('nothing is proved that goes wrong in an ill-typed library when O hands back the names that it knows', () => {
  const seen = { fails: 0, stuck: 0 };
  const cases = fc.tuple(
    randomLibrary(),
    rolled(3000, (dice) => dice),
  );
  const property = fc.property(cases, ([library, tape]) => {
    const dice = tape.rewound();
    const text = dice.percent(75) ? withSlips(library, dice) : library;
    const { program } = loadProgram({ library: { name: 'library.holi', text } });
    fc.pre(program !== undefined);
    const prover = proverFor(program, context.checkTime);
    for (const { kind, term } of new Map(wildStops(program, dice, 40).map((stop) => [stop.term, stop])).values()) {
      expect(prover.attempt({ kind, term }, context, 0).kind, text).not.toBe('proved');
      seen[kind]++;
    }
  });
  fc.assert(property, seeded(53, 30));
  expect(seen.fails).toBeGreaterThan(7);
  expect(seen.stuck).toBeGreaterThan(0);
});
