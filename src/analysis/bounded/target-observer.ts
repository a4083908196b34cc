import { toArray } from '../../core/chain.js';
import type { Term } from '../../core/term.js';
import type { Solver } from '../../solver/solver.js';
import type { Profile } from '../flow/providers.js';
import type { Observer, TargetEvent } from './breadth-first.js';
import { movesOf, type SearchState } from './state.js';
import type { Target } from './target.js';

export type Targets = Readonly<Record<TargetEvent, Map<Term, Target>>>;

/** Observes one search for the targets that are wanted. Any other target that a real play meets is noted too. */
export class TargetObserver implements Observer {
  horizon = -1;
  /** The moves of the first play that met each wanted target, real or not. */
  readonly met = new Map<Target, number>();
  /** For a target that was met with phantoms: what they gave. */
  readonly borrowed = new Map<Target, readonly Profile[]>();
  private readonly awaited: Set<Target>;

  constructor(
    private readonly all: Targets,
    wanted: readonly Target[],
    private readonly solver: Solver,
  ) {
    this.awaited = new Set(wanted);
    this.narrow();
  }

  meet(event: TargetEvent, term: Term, state: SearchState): void {
    const target = this.all[event].get(term);
    if (!target || movesOf(state) > target.horizon) return;
    if (state.isReal) target.offer(state, this.solver);
    else if (!state.borrowed && !state.isDoubtful) target.isMetBeyond = true;
    if (this.awaited.has(target) && !this.met.has(target)) {
      this.met.set(target, movesOf(state));
      if (state.borrowed) this.borrowed.set(target, toArray(state.borrowed));
    }
    // An unreal play gives a floor, and this search has no more to say. After a doubtful one, a sure one may follow.
    const isSettled = state.isReal ? movesOf(state) > target.horizon : this.awaited.delete(target);
    if (isSettled && (event === 'fails' || this.met.has(target))) this.narrow();
  }

  private narrow(): void {
    this.horizon = -1;
    for (const { horizon } of this.awaited) this.horizon = Math.max(this.horizon, horizon);
  }
}
