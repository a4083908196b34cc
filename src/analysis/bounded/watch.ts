import { toArray } from '../../core/chain.js';
import type { Term } from '../../core/term.js';
import type { Solver } from '../../solver/solver.js';
import type { Profile } from '../flow/providers.js';
import { movesOf, type Position } from './position.js';
import type { Event, Observer } from './sweep.js';
import type { Target } from './target.js';

export type Targets = Readonly<Record<Event, Map<Term, Target>>>;

/** Watches one sweep for the targets that are wanted. Any other target that a real play meets is noted too. */
export class Watch implements Observer {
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

  meet(event: Event, term: Term, position: Position): void {
    const target = this.all[event].get(term);
    if (!target || movesOf(position) > target.horizon) return;
    if (position.isReal) target.offer(position, this.solver);
    else if (!position.borrowed && !position.isDoubtful) target.isMetBeyond = true;
    if (this.awaited.has(target) && !this.met.has(target)) {
      this.met.set(target, movesOf(position));
      if (position.borrowed) this.borrowed.set(target, toArray(position.borrowed));
    }
    // An unreal play gives a floor, and this sweep has no more to say. After a doubtful one, a sure one may follow.
    const isSettled = position.isReal ? movesOf(position) > target.horizon : this.awaited.delete(target);
    if (isSettled && (event === 'fails' || this.met.has(target))) this.narrow();
  }

  private narrow(): void {
    this.horizon = -1;
    for (const { horizon } of this.awaited) this.horizon = Math.max(this.horizon, horizon);
  }
}
