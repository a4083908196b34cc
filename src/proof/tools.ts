import { type Smt, type Solver, unknown } from '../solver/solver.js';

/** What the prover needs from the world around it. */
export interface Tools {
  readonly solver: Solver;
  readonly smt: Smt;
  /** Throws `Interrupted` once the time is up. */
  checkTime(): void;
}

/** For when only a model next to a guess is worth having: `satisfy` finds those by itself. */
export const noSolver: Solver = { check: () => unknown };
