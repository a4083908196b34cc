import type { Smt, Solver } from './solver.js';

/** What long work that asks Z3 needs from the thread that runs it. */
export interface SolverServices {
  readonly solver: Solver;
  readonly smt: Smt;
  /** Throws `Interrupted` once the time is up or the user has stopped the work. */
  checkTime(): void;
}
