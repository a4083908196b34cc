import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { librariesOn } from '../../bench/proof-libraries.js';
import { prove } from '../../src/analysis/prove.js';
import { toArray } from '../../src/core/chain.js';
import { assertionsOf } from '../../src/core/program.js';
import { showMove } from '../../src/front-end/show.js';
import { TooLarge } from '../../src/proof/encode/clause.js';
import { encode } from '../../src/proof/encode/encode.js';
import { describeInvariant } from '../../src/proof/explain/wording.js';
import { Slicer } from '../../src/proof/horn/slice.js';
import { Inference } from '../../src/proof/invariants/infer.js';
import { context, load } from '../support/context.js';
import { rolled } from '../support/random-dice.js';
import { randomExtendedLibrary, randomLibrary } from '../support/random-library.js';
import { randomObjects } from '../support/random-objects.js';
import { seeded } from '../support/seeded.js';
import { concreteRun } from './concrete-run.js';
import { tryFact } from './worded/fact.js';

const tapes = rolled(3000, (dice) => dice);
/** A recursion as shallow as these files' is simply followed, and leaves no fact to word. So it is made deeper. */
const fault = (name) =>
  readFileSync(new URL(`../faults/${name}.holi`, import.meta.url), 'utf8').replace('loop(7,', 'loop(12,');

function runsOf(program, dice) {
  return Array.from({ length: 12 }, () => concreteRun(program, dice, { moves: dice.between(4, 12) }));
}

/** Gives how many of the facts some run put to the test. */
function expectTrue(facts, program, dice) {
  const runs = runsOf(program, dice);
  const tested = facts.filter((fact) => {
    const results = runs.map((run) => tryFact(fact, run));
    const { end } = runs[results.findIndex((seen) => seen.false > 0)] ?? {};
    const moves = end && toArray(end.trace).map((move) => showMove(move, end));
    expect(moves, `${program.library.source.text}\nrefutes: ${fact}`).toBeUndefined();
    return results.some((seen) => seen.true > 0);
  });
  return tested.length;
}

/** On a larger system the inference mostly gives up, and takes seconds to. */
function isSmall({ rules, variables }) {
  return rules.length <= 30 && variables.length <= 6 && rules.length * variables.length <= 70;
}

/**
 * All that the inference establishes, which is far more than a proof keeps. Cases make it slow, so only a system of up
 * to `mostSplit` variables gets them.
 */
function inferredFacts(program, questions, mostSplit) {
  const slicer = new Slicer(encode(program, context.checkTime));
  const goal = { kind: 'fails', term: assertionsOf(program).at(-1) };
  const system = [true, false].map((isExact) => slicer.slice(goal, isExact)).find(isSmall);
  if (!system) return [];
  const invariant = new Inference(system, system.variables.length <= mostSplit).advance(context, questions, true);
  return invariant ? describeInvariant(invariant) : [];
}

describe('each fact is true as it is worded', () => {
  const printed = {
    'wording-cell-of-line': ['in every cell of line 2 that was stored while still private: n > 0'],
    'wording-never-called': [
      'whenever the client has control: off = 0',
      'it never happens that loop, with a method that the client gave, is called',
      'it never happens that loop, with a method that the client gave, returns',
    ],
    'wording-recursive-client-method': [
      'whenever loop, with a method that the client gave, is called: fst p ≥ 0',
      'whenever loop, with a method that the client gave, returns: result = 0',
    ],
    'wording-tally-name': [
      'whenever the client has control: (the sum of every positive live, over each close that the client holds) = open',
    ],
  };

  test.each(Object.entries(printed))('in %s', (name, facts) => {
    const program = load(fault(name));
    expect(prove(program, context).assertions[0].invariant).toEqual(facts);
    expect(expectTrue(facts, program, fc.sample(tapes, seeded(71, 1))[0])).toBeGreaterThan(0);
  });

  test('in libraries that are known to be safe', () => {
    const dice = fc.sample(tapes, seeded(72, 1))[0];
    const paths = new Set(fc.sample(fc.noBias(fc.constantFrom(...librariesOn('safe'))), seeded(72, 30)));
    const programs = [...paths].map((path) => load(readFileSync(path, 'utf8')));
    const tested = programs.map((program) => expectTrue(inferredFacts(program, 30, -1), program, dice.rewound()));
    expect(tested.filter((count) => count > 0).length).toBeGreaterThan(0.6 * programs.length);
  });

  test.each([
    ['in random libraries', randomLibrary({ division: false }), seeded(73, 20), 6],
    [
      'in random libraries of maps and lists',
      randomExtendedLibrary({ division: false, maps: true }),
      seeded(76, 15),
      -1,
    ],
    ['in random libraries of objects', randomObjects, seeded(74, 6), -1],
  ])('%s', (_, libraries, settings, mostSplit) => {
    let tested = 0;
    const property = fc.property(libraries, tapes, (library, tape) => {
      const program = load(library);
      try {
        tested += expectTrue(inferredFacts(program, 60, mostSplit), program, tape.rewound());
      } catch (thrown) {
        if (!(thrown instanceof TooLarge)) throw thrown;
      }
    });
    fc.assert(property, { ...settings, endOnFailure: true });
    expect(tested).toBeGreaterThan(settings.numRuns);
  });
});

test.each([
  ['wording-cell-of-line', 'in every stored or disclosed cell of line 2: n > 0'],
  ['wording-never-called', 'it never happens that loop is called'],
  ['wording-recursive-client-method', 'whenever loop returns: result = 0'],
  [
    'wording-tally-name',
    'whenever the client has control: open = (the sum of every positive live, over each stop that the client holds)',
  ],
])('a run of %s refutes "%s"', (name, fact) => {
  const runs = runsOf(load(fault(name)), fc.sample(tapes, seeded(75, 1))[0]);
  expect(runs.some((run) => tryFact(fact, run).false > 0)).toBe(true);
});

test.each([
  ['whenever the client has control, for all a: m[a] ≥ 0', false],
  ['whenever the client has control, for all a: m[a] ≤ 0', true],
  ['between calls: sum(m) = len(log)', false],
  ['whenever the client has control: sum(m) = len(log)', true],
  ['between calls, for all a: log[a] = 7', false],
  ['between calls, for all a: log[a] = 6', true],
])('a run refutes "%s": %s', (fact, isRefuted) => {
  const program = load(`import cb :(unit -> unit) var m : map int int := map(0); var log : list int := [];
    public add (k:int) = { m[k] := !m[k] + 1; cb(); log := !log ++ [7] };`);
  const results = runsOf(program, fc.sample(tapes, seeded(77, 1))[0]).map((run) => tryFact(fact, run));
  expect(results.some((seen) => seen.false > 0)).toBe(isRefuted);
  expect(results.some((seen) => seen.true + seen.false > 0)).toBe(true);
});
