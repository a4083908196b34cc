import type { Formula } from '../arithmetic/integer.js';
import type { Model } from '../arithmetic/model.js';

export type Answer = (
  | { readonly status: 'sat'; readonly model: Model }
  | { readonly status: 'unsat' }
  | { readonly status: 'unknown'; readonly fault?: string; readonly isPutOff?: boolean }
) & {
  /** If it was known to be costly: how many ordinary queries it is worth. */
  readonly extraCost?: number;
};

export interface Solver {
  /** With `mostCost`, it may put off a query that is worth more than so many ordinary ones. */
  check(formulas: readonly Formula[], mostCost?: number): Answer;
}

/** Runs SMT-LIB text. Undefined means that the solver died, hung or rejected the text. */
export interface Smt {
  run(script: string, patience: number): string | undefined;
  /** Why there is no solver, if it could not start. */
  readonly fault?: string;
  /** Whether a script was given up because of the clock, which a faster machine might have run to its end. */
  readonly wasImpatient?: boolean;
}

/** Thrown out of any work when the time is up or the user has stopped it. */
export class Interrupted extends Error {}

export const unsat: Answer = { status: 'unsat' };
export const unknown: Answer = { status: 'unknown' };

/** For when only a model next to a guess is worth having: `satisfy` finds those by itself. */
export const noSolver: Solver = { check: () => unknown };
