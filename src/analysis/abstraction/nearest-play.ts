import type { Term } from '../../core/term.js';
import { isCutByData, type Stop } from '../../machine/outcome.js';
import type { Observer, TargetEvent } from '../bounded/breadth-first.js';
import { movesOf, type SearchState } from '../bounded/state.js';
import type { Target } from '../bounded/target.js';

/** Thrown where a path of an abstract game ends though the real one may go on. See blur.ts. */
export class Obstacle {
  constructor(readonly state: SearchState) {}
}

export function isAlwaysUnsupported(term: Term): boolean {
  return term.kind === 'unary' && term.foreign?.unsupported === 'always';
}

/** Observes a search for the shortest play that meets one target. */
export class NearestPlay implements Observer {
  horizon: number;
  play: SearchState | undefined;

  constructor(
    private readonly target: Target,
    /** Whether the game has unknown values, which may end a path that real ones would not. */
    private readonly hasObstacles: boolean,
  ) {
    this.horizon = target.horizon;
  }

  meet(event: TargetEvent, term: Term, state: SearchState): void {
    if (event !== this.target.event || term !== this.target.term || movesOf(state) > this.horizon) return;
    this.play = state;
    this.horizon = movesOf(state) - 1;
  }

  stop(stop: Stop, state: SearchState): void {
    const isOwnDoing = stop.kind === 'stuck' ? isAlwaysUnsupported(stop.term) : stop.kind !== 'limit';
    if (this.hasObstacles && (!isOwnDoing || isCutByData(stop))) throw new Obstacle(state);
  }
}
