import type { Term } from '../../core/term.js';
import type { Solver } from '../../solver/solver.js';
import { type Witness, witnessFor } from '../report/counterexample.js';
import { Cuts, skipsLengths } from '../report/cuts.js';
import type { TargetEvent } from './breadth-first.js';
import { movesOf, type SearchState } from './state.js';

/** The shortest real play found so far. Targets that share one compete, and only the nearest is looked for. */
export class BestPlay {
  moves = Number.POSITIVE_INFINITY;
  witness: Witness | undefined;
}

/** One question for the search: can a play make this term fail, get stuck at it, or just reach it? */
export class Target {
  /** For each refinement that could answer yes: no play that it covers does so in fewer moves than this. */
  readonly floors = new Map<object, number>();
  /** No play at all does so in fewer moves than this. */
  private commonFloor = 0;
  /** Why the answer may stay unknown. */
  doubt: string | undefined;
  /** A play past the bounds meets it, so no proof for all bounds can exist. */
  isMetBeyond = false;
  /** A proof has shown that no play meets it, at any bounds. */
  isProved = false;
  /** Where the searches for it were cut. */
  readonly cuts: Cuts[] = [];
  /** The same question about each copy of its assertion. They share one verdict. */
  copies: readonly Target[] = [];

  constructor(
    readonly event: TargetEvent,
    readonly term: Term,
    /** The bound on moves. */
    private readonly mostMoves: number,
    readonly best: BestPlay = new BestPlay(),
  ) {}

  get isFound(): boolean {
    return Number.isFinite(this.best.moves);
  }

  /** Then the verdict stands, and more work could only find a shorter play. */
  get isFoundInSomeCopy(): boolean {
    return this.isFound || this.copies.some(({ isFound }) => isFound);
  }

  /** The most moves of a play that would still be news. Only a failure needs to be a shortest one. */
  get horizon(): number {
    if (!this.isFound) return this.mostMoves;
    return this.event === 'fails' ? this.best.moves - 1 : -1;
  }

  get floor(): number {
    let least = Number.POSITIVE_INFINITY;
    for (const floor of this.floors.values()) least = Math.min(least, floor);
    return Math.max(least, this.commonFloor);
  }

  raiseFloor(floor: number): void {
    this.commonFloor = Math.max(this.commonFloor, floor);
  }

  /** Whether a play that is news may still exist above `floor`. */
  isOpen(floor = this.floor): boolean {
    const highest = Math.max(floor, this.commonFloor);
    return Number.isFinite(highest) && highest <= this.horizon;
  }

  /** No play within the bounds does it. */
  get isExcluded(): boolean {
    return !this.isFound && !this.isOpen();
  }

  get skipsLengths(): boolean {
    return !this.isProved && skipsLengths(Cuts.list(this.cuts));
  }

  /** For when a proof has shown that no play does it. */
  exclude(): void {
    this.isProved = true;
    for (const refinement of this.floors.keys()) this.floors.set(refinement, Number.POSITIVE_INFINITY);
  }

  /** Takes a real play as the best one, if it is news and a concrete run confirms it. */
  offer(state: SearchState, solver: Solver): void {
    const { configuration, model, isDoubtful } = state;
    if (movesOf(state) > this.horizon) return;
    if (this.event === 'reached') {
      if (!isDoubtful) this.best.moves = movesOf(state);
      return;
    }
    const witness = witnessFor(solver, configuration, this.term, model);
    if (typeof witness !== 'object') {
      this.doubt ??= witness ?? 'the solver could not decide a path that may fail';
      return;
    }
    this.best.moves = movesOf(state);
    this.best.witness = witness;
  }
}
