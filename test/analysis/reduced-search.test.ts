import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { check, decide } from '../../src/analysis/check.js';
import { outlookFrom } from '../../src/analysis/outlook.js';
import { checkPlainly, explore } from '../../src/analysis/plain-search.js';
import { lengthOf } from '../../src/core/chain.js';
import { assertionsOf } from '../../src/core/program.js';
import { sameType } from '../../src/core/type.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { boundAgainst } from '../../src/machine/game.js';
import { nameOf } from '../../src/machine/knowledge.js';
import { kindOf, openings, playWith, publicMethods, symbolicMoves } from '../../src/machine/opponent.js';
import { formulasOf } from '../../src/machine/path.js';
import { step } from '../../src/machine/step.js';
import { fresh } from '../../src/machine/symval.js';
import { satisfy } from '../../src/solver/satisfy.js';
import { Interrupted } from '../../src/solver/solver.js';
import { context, contextWithin, load } from '../support/context.js';
import { randomBounds, randomExtendedLibrary, randomLibrary, randomLoopBounds } from '../support/random-library.js';
import { randomUndoing } from '../support/random-undoing.js';
import { seeded } from '../support/seeded.js';

const runs = (count) => seeded(6, count);
const patience = 12;

const summary = ({ verdict, assertions }) => ({
  verdict,
  assertions: assertions.map(({ line, column, verdict, reached, counterexample }) => ({
    at: `${line}:${column}`,
    verdict,
    reached,
    moves: counterexample?.moves.length,
    shortest: counterexample?.shortest,
  })),
});

/** Gives the verdicts that were compared. */
function compare(text, bounds) {
  const plain = checkPlainly(load(text), bounds, contextWithin(patience), false);
  fc.pre(plain.assertions.every(({ verdict, counterexample }) => verdict === 'holds' || counterexample?.shortest));
  const reduced = check(load(text), bounds, context);
  expect(summary(reduced)).toEqual(summary(plain));
  for (const { counterexample } of reduced.assertions) {
    expect(counterexample?.bounds.k ?? 0).toBeLessThanOrEqual(bounds.k);
    expect(counterexample?.bounds.l ?? 0).toBeLessThanOrEqual(bounds.l);
  }
  return plain.assertions.map(({ verdict }) => verdict);
}

/** The same for the search alone: a proof could hide a wrong reduction behind the right verdict. */
function compareSearches(text, bounds) {
  const program = load(text, { strict: true });
  const { assertions } = checkPlainly(program, bounds, contextWithin(patience), false);
  fc.pre(assertions.every(({ verdict, counterexample }) => verdict === 'holds' || counterexample?.shortest));
  const findings = decide(initialConfiguration(program), bounds, assertionsOf(program), context);
  expect(
    [...findings.values()].map(
      ({ verdict, witness }) => witness?.configuration.trace?.length ?? (witness ? 0 : verdict),
    ),
  ).toEqual(assertions.map(({ verdict, counterexample }) => counterexample?.moves.length ?? verdict));
  return assertions.map(({ verdict }) => verdict);
}

function agreesOn(libraries, bounds, count, comparison = compare) {
  const seen = new Set();
  const agrees = (text, chosen) => void comparison(text, chosen).map((verdict) => seen.add(verdict));
  fc.assert(fc.property(libraries, bounds, agrees), runs(count));
  expect([...seen].sort()).toEqual(['fails', 'holds']);
}

describe('the reduced search gives the verdicts and the lengths of the plain one', () => {
  test('with callbacks, closures and cells', () => agreesOn(randomLibrary(), randomBounds, 20));

  test('with groups of methods that share nothing', () => agreesOn(randomLibrary({ groups: 3 }), randomBounds, 10));

  test.each([
    ['maps, lists, loops, exceptions and invariants', randomExtendedLibrary(), randomLoopBounds, 25],
    ['those in groups', randomExtendedLibrary({ groups: 2, methodComparison: false }), randomLoopBounds, 15],
    [
      'calls that are undone',
      randomUndoing,
      fc.constantFrom({ k: 2, l: 2 }, { k: 2, l: 2 }, { k: 3, l: 1 }, { k: 1, l: 3 }),
      30,
    ],
  ])('with %s', (_, libraries, bounds, count) => agreesOn(libraries, bounds, count, compareSearches));

  test('with a bound on moves', () => {
    const bounds = fc.record({ k: fc.constant(4), l: fc.integer({ min: 1, max: 4 }), moves: fc.nat(9) });
    agreesOn(randomLibrary({ groups: 2 }), bounds, 30);
  });

  test('on libraries made ill typed', () => {
    const spoil = ([text, picks]) =>
      picks.reduce((spoilt, pick) => {
        const literals = [...spoilt.matchAll(/(?<=:= |\()\d+(?=\)| else)/g)];
        const { index, 0: digits } = literals[pick % literals.length] ?? { index: 0, 0: '' };
        return spoilt.slice(0, index) + (digits && ['()', '(1, 2)'][pick % 2]) + spoilt.slice(index + digits.length);
      }, text);
    const libraries = fc.tuple(randomLibrary({ groups: 2 }), fc.array(fc.nat(999), { minLength: 1, maxLength: 3 }));
    agreesOn(libraries.map(spoil), randomBounds, 20);
  });

  test('where only the callbacks of other methods let O make enough calls', () => {
    const body = fc.constantFrom(
      'f()',
      'f(); f()',
      'f(); f(); f()',
      'inner#(f); inner#(f)',
      'f(); inner#(f)',
      'if !used# then () else (used# := 1; f(); f())',
      'if !used# then (f(); f()) else used# := 1',
      'used# := !used# + 1; f(); f(); assert(!used# < 2)',
      'if 0 then (f(); f()) else ()',
      'give(fun (u:unit) :(unit) -> (f(); f()))',
      'f(); p#(f)',
    );
    const provider = (code, at) =>
      `int used# := 0; private inner# (f:unit->unit) :(unit) = { f() }; public p# (f:unit->unit) :(unit) = { ${code} };`.replaceAll(
        '#',
        at,
      );
    const library = ([most, nested, bodies]) => `import give :((unit -> unit) -> unit)
      int n := 0; private bump (u:unit) :(unit) = { n := !n + 1 };
      public tick (u:unit) :(unit) = { ${nested ? 'bump()' : 'n := !n + 1'}; assert(!n < ${most}) };
      ${bodies.map(provider).join('\n')}`;
    const parts = fc.tuple(
      fc.integer({ min: 2, max: 5 }),
      fc.boolean(),
      fc.array(body, { minLength: 1, maxLength: 3 }),
    );
    const bounds = fc.constantFrom({ k: 2, l: 1 }, { k: 3, l: 1 }, { k: 3, l: 1 }, { k: 4, l: 1 }, { k: 2, l: 2 });
    agreesOn(parts.map(library), bounds, 40);
  });
});

/** Plays at random, handing the library its own methods where it can, and stops anywhere. */
function wander(program, bounds, picks, steps) {
  let at = initialConfiguration(program);
  const left = [...picks];
  const pick = (items) => items[(left.pop() ?? 0) % items.length];
  const handBack = (type, now) => {
    if (type.kind === 'pair') return { kind: 'pair', left: handBack, right: handBack };
    const own = publicMethods(now).filter(({ lambda }) => sameType(lambda.type, type));
    return own.length > 0 ? { kind: 'known', name: nameOf(pick(own), now) } : fresh;
  };
  const isPossible = ({ configuration }) => satisfy(context.solver, formulasOf(configuration)).status === 'sat';
  while (at.steps < steps) {
    const outcome = step(at, bounds);
    const open =
      outcome.kind === 'opponent' ? openings(at).filter((one) => !boundAgainst(kindOf(one), at, bounds)) : [];
    const moves = open.flatMap((one) => [
      ...symbolicMoves(at, one, bounds),
      playWith(at, one, handBack, () => handBack),
    ]);
    const sides = outcome.kind === 'branch' ? [outcome.yes, outcome.no].filter(isPossible) : moves;
    const next = outcome.kind === 'next' ? outcome : pick(sides);
    if (!next) break;
    at = next.configuration;
  }
  return at;
}

function nearestFailure(start, bounds) {
  let nearest = Number.POSITIVE_INFINITY;
  try {
    explore(start, bounds, contextWithin(patience), {
      end({ configuration }, { kind }) {
        const moves = lengthOf(configuration.trace);
        if (kind !== 'fails' || moves >= nearest) return;
        const { status } = satisfy(context.solver, formulasOf(configuration));
        fc.pre(status !== 'unknown');
        if (status === 'sat') nearest = moves;
      },
    });
  } catch (thrown) {
    fc.pre(!(thrown instanceof Interrupted));
    throw thrown;
  }
  return nearest;
}

test.each([
  ['any library', randomLibrary({ groups: 2 }), randomBounds, 45],
  ['an extended library', fc.oneof(randomExtendedLibrary(), randomUndoing), randomLoopBounds, 25],
])(
  'from any configuration of %s, the outlook is the nearest failure of the plain game',
  (_, libraries, allBounds, count) => {
    const seen = new Set();
    const picks = fc.array(fc.nat(99), { minLength: 12, maxLength: 12 });
    const agrees = (text, bounds, chosen, steps) => {
      const start = wander(load(text), bounds, chosen, steps);
      const moves = nearestFailure(start, bounds);
      const outlook = outlookFrom(start, bounds, context);
      expect(outlook).toMatchObject(
        Number.isFinite(moves) ? { kind: 'fails', moves, shortest: true } : { cuts: expect.any(Array) },
      );
      seen.add(outlook.kind);
    };
    fc.assert(fc.property(libraries, allBounds, picks, fc.nat(40), agrees), runs(count));
    expect([...seen].sort()).toEqual(['cut', 'fails', 'safe']);
  },
);
