import type { Smt, Solver } from '../solver/solver.js';

/** What the prover needs from the world around it. */
export interface Tools {
  readonly solver: Solver;
  readonly smt: Smt;
  /** Throws `Interrupted` once the time is up. */
  checkTime(): void;
}
