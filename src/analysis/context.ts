import type { Smt, Solver } from '../solver/solver.js';
import type { Progress } from './report/report.js';

/** What an analysis needs from the world around it. */
export interface Context {
  readonly solver: Solver;
  readonly smt: Smt;
  /** Throws `Interrupted` once the time is up or the user has stopped the work. */
  checkTime(): void;
  progress(progress: Progress): void;
}
