import { Interrupted } from '../../solver/solver.js';
import { growth } from './budgets.js';

export interface Round {
  /** Counts from 0. */
  readonly number: number;
  /** How many times the first round's work this one may do. */
  readonly scale: number;
}

/**
 * Runs an analysis in rounds of growing budgets, so that a hard assertion never keeps an easy one waiting. When the
 * time is up it stops, and what was decided is kept. `check` and `prove` differ in what they do in a round.
 */
export class Scheduler {
  /** Why the work was cut short, if it was. */
  interruption: string | undefined;

  /** `work` says whether another round could help. */
  inRounds(work: (round: Round) => boolean): void {
    this.attempt(() => {
      let number = 0;
      while (work({ number, scale: growth ** number })) number++;
    });
  }

  /** Runs `work` unless the time is up, and notes it if the time runs out. */
  attempt(work: () => void): void {
    try {
      if (this.interruption === undefined) work();
    } catch (thrown) {
      if (!(thrown instanceof Interrupted)) throw thrown;
      this.interruption = thrown.message;
    }
  }
}
