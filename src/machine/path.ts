import type { Formula } from '../arithmetic/integer.js';
import { unbounded } from '../core/bounds.js';
import { toArray } from '../core/chain.js';
import type { ChosenCheck, ChosenMove, Configuration } from './configuration.js';
import { checkIn, startCheck } from './invariants.js';
import { play } from './opponent.js';
import type { Rule } from './outcome.js';
import { assume, step } from './step.js';

/** How to reach a configuration from the initial one. Plain data, so it stands for the configuration between threads. */
export interface Path {
  /** O's moves, in order. */
  readonly choices: readonly ChosenMove[];
  /** The steps at which the `no` side is taken. Every other branch takes `yes`. */
  readonly refusals: readonly number[];
  readonly assumptions: readonly { readonly step: number; readonly formula: Formula }[];
  /** The check of an invariant in which it ends, and the step at which that begins. */
  readonly check?: ChosenCheck & { readonly step: number };
  readonly steps: number;
}

export function pathTo(end: Configuration): Path {
  const { trace, pc, steps } = end;
  const check = checkIn(end);
  const constraints = toArray(pc);
  return {
    choices: toArray(trace).flatMap(({ choice }) => choice ?? []),
    refusals: constraints.filter(({ origin }) => origin.kind === 'branch' && !origin.side).map(({ step: at }) => at),
    assumptions: constraints
      .filter(({ origin }) => origin.kind === 'assumption')
      .map(({ step: at, formula }) => ({ step: at, formula })),
    check: check && { ...check.choice, step: check.step },
    steps,
  };
}

export interface Advance {
  readonly rule: Rule | 'assume';
  readonly configuration: Configuration;
}

/**
 * Gives a function to call with each configuration of a path in turn, from the initial one. It says how the path goes
 * on, and nothing at its end. Bounds do not cut a path.
 */
export function guideAlong(path: Path): (at: Configuration) => Advance | undefined {
  const refusals = new Set(path.refusals);
  let choices = 0;
  let assumptions = 0;
  return (at) => {
    const assumption = path.assumptions[assumptions];
    if (assumption?.step === at.steps) {
      assumptions++;
      return { rule: 'assume', configuration: assume(at, assumption.formula) };
    }
    if (at.steps >= path.steps) return undefined;
    if (at.steps === path.check?.step) return startCheck(at, path.check.invariant, path.check.value);
    const outcome = step(at, unbounded);
    if (outcome.kind === 'next') return outcome;
    if (outcome.kind === 'branch') return refusals.has(at.steps) ? outcome.no : outcome.yes;
    const choice = outcome.kind === 'opponent' ? path.choices[choices++] : undefined;
    return choice && play(at, choice);
  };
}

/** Each configuration along a path, after the initial one. */
export function* follow(start: Configuration, path: Path): Generator<Advance> {
  const advanceFrom = guideAlong(path);
  for (let advance = advanceFrom(start); advance; advance = advanceFrom(advance.configuration)) yield advance;
}

export function endOf(start: Configuration, path: Path): Configuration {
  let end = start;
  for (const { configuration } of follow(start, path)) end = configuration;
  return end;
}

export function formulasOf({ pc }: Configuration): Formula[] {
  return toArray(pc).map(({ formula }) => formula);
}
