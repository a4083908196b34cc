import { isLinear } from '../../arithmetic/linearity.js';
import { type Bounds, mostRounds } from '../../core/bounds.js';
import type { Span } from '../../core/source.js';
import { isAssertion, type Term } from '../../core/term.js';
import { type Configuration, type Invariant, isEnabled } from '../../machine/configuration.js';
import { invariantsDue, startCheck } from '../../machine/invariants.js';
import { answers, type Opening, suppliesList, symbolicMoves } from '../../machine/opponent.js';
import type { Bound, Outcome, Stop } from '../../machine/outcome.js';
import { step } from '../../machine/step.js';
import { IllegalMove } from '../../machine/symval.js';
import type { Closure } from '../../machine/value.js';
import { costOfQuery } from '../../solver/simplex/decide.js';
import type { Solver } from '../../solver/solver.js';
import { unsat } from '../../solver/solver.js';
import type { Profile } from '../flow/providers.js';
import type { Slice } from '../flow/slice.js';
import { Fingerprinter } from '../merging/fingerprint.js';
import { FutileCalls } from '../merging/futile.js';
import { type Visit, Visited } from '../merging/visited.js';
import { Cuts, placeOfCut, placeOfStop } from '../report/cuts.js';
import { costs } from '../schedule/budgets.js';
import type { AnalysisServices } from '../services.js';
import { pendingPhantom, phantomMoves } from './phantom.js';
import { advance, movesOf, type SearchState } from './state.js';

/** The game on a slice. With `ignoresL` or with phantoms, it has plays that the real game lacks. */
export interface SliceGame {
  readonly slice: Slice;
  readonly publics: readonly Closure[];
  readonly bounds: Bounds;
  readonly ignoresL: boolean;
  readonly phantoms: readonly Profile[];
  /** For an observer that can tell positions apart by their history. */
  readonly mergesNothing?: boolean;
  /** O makes only these moves. */
  readonly allows?: (opening: Opening, from: SearchState) => boolean;
  /** An abstract game has its own rule for a step, changes the store whenever O gets control, and has moves of its own. */
  readonly step?: typeof step;
  readonly onYield?: (at: Configuration, before: Configuration | undefined) => Configuration;
  readonly extraMoves?: (from: SearchState, meter: Meter) => readonly SearchState[];
  /** The positions to go on from, in the place of one at which no call is open. */
  readonly restarts?: (from: SearchState, meter: Meter) => readonly SearchState[] | undefined;
}

/** What a search keeps count of. */
export interface Meter {
  readonly solver: Solver;
  spend(units: number): void;
  cutBy(bound: Bound, state: SearchState): void;
}

export type TargetEvent = 'fails' | 'stuck' | 'reached';

export interface Observer {
  /** The most moves that a play of interest can have. */
  readonly horizon: number;
  meet(event: TargetEvent, term: Term, state: SearchState): void;
  /** Told of each configuration in P's turn. `from` is the state at the last branch or move before it. */
  pass?(at: Configuration, from: SearchState): void;
  /** Told of each path that ends in P's turn. */
  stop?(stop: Stop, state: SearchState): void;
}

/** Branches in a row after which positions are merged before P's next move too. */
const branchesBetweenMerges = 4;
/** No one query may take more of the budget than one part in so many. */
const queriesInBudget = 20;
const mostBytes = 280e6;
const bytesPerWaiting = 1500;

/** Thrown to leave a search from any depth. */
class BudgetSpent {}

/** One breadth-first search of a game, so that whatever it meets, it meets first by a shortest play. */
export class BreadthFirstSearch implements Meter {
  /** Every play of up to this many moves has been seen. */
  covered = -1;
  cuts = 0;
  work = 0;
  readonly cutAt = new Cuts();
  /** `ended` means that more work would find no more: the horizon was reached, or nothing was left. */
  state: 'spent' | 'ended' | 'full' = 'spent';
  /** The first limit of the machine that was met. Nothing is known past it. */
  limit: { readonly moves: number; readonly message: string } | undefined;

  private readonly fingerprinter: Fingerprinter;
  private readonly visited: Visited;
  private readonly step: (from: Configuration) => Outcome;
  private readonly futile: FutileCalls | undefined;
  private next: (readonly [SearchState, Visit])[] = [];
  /** In a game that ignores l: the first place at which l would have cut a path. */
  private pastL: Span | undefined;
  private coveredAtPutOff: number | undefined;
  readonly solver: Solver = {
    check: (formulas) => {
      this.spend(Math.ceil((formulas.every(isLinear) ? costs.query : costs.nonLinearQuery) * costOfQuery(formulas)));
      const answer = this.services.solver.check(formulas, this.budget / costs.query / queriesInBudget);
      this.work += Math.floor(costs.query * (answer.extraCost ?? 0));
      if (answer.status !== 'unknown' || !answer.isPutOff) return answer;
      // The path is left for a round with more to spend, so that it does not hide an easy failure beside it.
      this.coveredAtPutOff ??= this.covered;
      return unsat;
    },
  };

  constructor(
    private readonly game: SliceGame,
    private readonly observer: Observer,
    private readonly services: AnalysisServices,
    private readonly budget: number,
  ) {
    this.fingerprinter = new Fingerprinter(game.slice, Number.isFinite(mostRounds(game.bounds)));
    this.visited = new Visited(this.fingerprinter, !game.ignoresL, game.mergesNothing);
    // The horizon does the work of a bound on moves.
    const bounds = { ...game.bounds, moves: undefined };
    const rule = game.step ?? step;
    this.step = (from) => rule(from, bounds);
    this.futile = game.mergesNothing ? undefined : new FutileCalls(this.fingerprinter, this.step);
  }

  /** No play that it has not seen has fewer moves than this. */
  get floor(): number {
    return Math.min(this.covered + 1, this.limit?.moves ?? Number.POSITIVE_INFINITY);
  }

  /** If this is interrupted, the fields still say how far it got. */
  run(start: SearchState): void {
    try {
      this.covered = movesOf(start) - 1;
      this.fingerprinter.startAt(start.configuration);
      this.runLibrary(start);
      while (this.next.length > 0) if (!this.expandLevel()) return;
      this.covered = Number.POSITIVE_INFINITY;
      this.state = 'ended';
    } catch (thrown) {
      if (!(thrown instanceof BudgetSpent)) throw thrown;
    } finally {
      if (this.coveredAtPutOff !== undefined) {
        this.covered = this.coveredAtPutOff;
        if (this.state === 'ended') this.state = 'spent';
      }
    }
  }

  /** Plays one more move of O's, and P's reply, from each position. False once that would pass the horizon. */
  private expandLevel(): boolean {
    const level = this.next;
    this.next = [];
    for (const [state, visit] of level) {
      this.covered = visit.moves;
      if (visit.moves >= this.observer.horizon) {
        if (visit.moves >= (this.game.bounds.moves ?? Number.POSITIVE_INFINITY)) this.noteCut('moves', state);
        this.state = 'ended';
        return false;
      }
      if (this.visited.bytes + bytesPerWaiting * (level.length + this.next.length) > mostBytes) {
        this.state = 'full';
        return false;
      }
      if (!visit.isCovered) this.expand(state);
    }
    return true;
  }

  private expand(state: SearchState): void {
    const { configuration } = state;
    const { bounds, ignoresL, publics, phantoms } = this.game;
    for (const answer of pendingPhantom(state) ? [] : answers(configuration)) this.play(state, answer);
    const passesL = configuration.l >= bounds.l;
    if (!passesL) this.playCalls(state);
    else if (!ignoresL) this.noteCut('l', state);
    else {
      this.pastL ??= placeOfCut(configuration, publics[0]);
      this.playCalls({ ...state, isReal: false });
    }
    this.playPhantoms(state, phantoms);
    for (const after of this.game.extraMoves?.(state, this) ?? []) this.enqueue(after);
  }

  private playCalls(from: SearchState): void {
    const { bounds, publics } = this.game;
    if (from.configuration.k >= bounds.k) {
      this.cutBy('k', from);
      return;
    }
    for (const method of [...publics, ...this.fingerprinter.disclosed(from.configuration)])
      if (isEnabled(method, from.configuration)) this.play(from, method);
  }

  cutBy(bound: Bound, state: SearchState): void {
    this.cuts++;
    this.noteCut(bound, state);
  }

  /** A path that has passed l is one that l cuts in the real game, before it gets this far. */
  private noteCut(bound: Bound, { configuration, isReal }: SearchState): void {
    if (this.game.ignoresL && !isReal) this.cutAt.add('l', this.pastL);
    else this.cutAt.add(bound, placeOfStop(bound, configuration, this.game.publics[0]));
  }

  private playPhantoms(state: SearchState, profiles: readonly Profile[]): void {
    if (profiles.length > 0) for (const after of phantomMoves(state, profiles, this.game.bounds)) this.enqueue(after);
  }

  private play(from: SearchState, opening: Opening): void {
    if (this.game.allows?.(opening, from) === false) return;
    if (suppliesList(from.configuration, opening)) this.cutBy('loops', from);
    try {
      for (const { configuration } of symbolicMoves(from.configuration, opening, this.game.bounds))
        this.runLibrary({ ...from, configuration }, from.configuration);
    } catch (thrown) {
      if (!(thrown instanceof IllegalMove)) throw thrown;
      this.limit ??= { moves: movesOf(from) + 1, message: thrown.message };
    }
  }

  /** Follows every path of P's up to its next move. `before` is the position at which O made the last one. */
  private runLibrary(start: SearchState, before?: Configuration): void {
    const waiting: (readonly [SearchState, branches: number, last?: Term])[] = [[start, 0]];
    for (let entry = waiting.pop(); entry; entry = waiting.pop()) {
      const [from, branches, last] = entry;
      const [reached, outcome] = this.reduce(from);
      const configuration = (outcome.kind === 'opponent' && this.game.onYield?.(reached, before)) || reached;
      if (before && outcome.kind === 'opponent' && this.futile?.changedNothing(before, configuration)) continue;
      const here = outcome.kind !== 'finished' && advance(from, configuration, this.solver);
      if (!here) continue;
      if (outcome.kind !== 'branch') {
        this.conclude(here, outcome);
        continue;
      }
      // No paths meet between an `else` and its `if`.
      const isElseIf = last?.kind === 'if' && last.no === outcome.term;
      const merged = branches >= branchesBetweenMerges && !isElseIf ? this.admit(here)?.[0] : here;
      if (!merged) continue;
      for (const side of [outcome.no, outcome.yes]) {
        if (!this.observer.pass && this.futile?.isAboutToRevert(side.configuration)) continue;
        const after = advance(merged, side.configuration, this.solver);
        if (after) waiting.push([after, branches + 1, outcome.term]);
      }
    }
  }

  private reduce(from: SearchState): [Configuration, Exclude<Outcome, { kind: 'next' }>] {
    for (let at = from.configuration, steps = 0; ; steps++) {
      if (steps % costs.stepsPerUnit === 0) this.spend();
      const { control } = at;
      if (control.kind === 'redex' && isAssertion(control.term)) this.reach(control.term, from, at);
      this.observer.pass?.(at, from);
      if (this.futile?.isReverting(at) || this.futile?.isReturningIdly(at)) return [at, { kind: 'finished' }];
      const outcome = this.step(at);
      if (outcome.kind !== 'next') return [at, outcome];
      at = outcome.configuration;
    }
  }

  /** What the code has taken for granted since the last branch may rule the path out. */
  private reach(assertion: Term, from: SearchState, at: Configuration): void {
    const here = at.pc?.last.origin.kind === 'given' ? advance(from, at, this.solver) : from;
    if (here) this.observer.meet('reached', assertion, here);
  }

  private conclude(state: SearchState, outcome: Exclude<Outcome, { kind: 'next' | 'branch' }>): void {
    if (outcome.kind !== 'opponent') this.observer.stop?.(outcome, state);
    if (outcome.kind === 'opponent') this.enqueue(state);
    else if (outcome.kind === 'cut') this.cutBy(outcome.bound, state);
    else if (outcome.kind === 'limit') this.limit ??= { moves: movesOf(state), message: outcome.message };
    else if (outcome.kind !== 'finished' && outcome.kind !== 'excluded')
      this.observer.meet(outcome.kind, outcome.term, state);
  }

  private enqueue(state: SearchState): void {
    const restarts = state.configuration.frames || state.phantoms ? undefined : this.game.restarts?.(state, this);
    const admitted = (restarts ?? [state]).map((each) => this.admit(each)).filter((each) => each !== undefined);
    this.next.push(...admitted);
    // A fingerprint leaves out what the shared cells hold, since O will overwrite it. An invariant sees it first.
    if (admitted.length > 0 || restarts || state.configuration.known.shared.size > 0) this.checkInvariants(state);
  }

  /** A phantom is a call that has not returned, though no frame says so. */
  private checkInvariants(state: SearchState): void {
    const { configuration, phantoms } = state;
    for (const index of invariantsDue(configuration)) {
      const { method, isAlways } = configuration.build.invariants[index] as Invariant;
      if ((isAlways || !phantoms) && this.game.slice.hasEntry(method.lambda))
        this.runLibrary({ ...state, configuration: startCheck(configuration, index).configuration });
    }
  }

  private admit(state: SearchState): readonly [SearchState, Visit] | undefined {
    const admitted = this.visited.admit(state);
    this.spend(this.visited.lastCost);
    return admitted;
  }

  spend(units = 1): void {
    this.work += units;
    if (this.work % 16 < units) this.services.checkTime();
    if (this.work > this.budget) throw new BudgetSpent();
    if (this.visited.bytes <= mostBytes) return;
    this.state = 'full';
    throw new BudgetSpent();
  }
}
