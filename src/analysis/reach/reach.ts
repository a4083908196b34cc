import type { Model } from '../../arithmetic/model.js';
import { type Bounds, unbounded } from '../../core/bounds.js';
import { lengthOf } from '../../core/chain.js';
import { showPlace } from '../../core/diagnostic.js';
import type { Configuration } from '../../machine/configuration.js';
import { type Path, pathTo } from '../../machine/path.js';
import { assume, step } from '../../machine/step.js';
import { describeStop } from '../../trace/replay/outcome.js';
import { BreadthFirstSearch, type Observer } from '../bounded/breadth-first.js';
import { advance, movesOf, type SearchState, startAt } from '../bounded/state.js';
import { type Cut, Cuts } from '../report/cuts.js';
import { searchBudgets } from '../schedule/budgets.js';
import { Scheduler } from '../schedule/scheduler.js';
import type { AnalysisServices } from '../services.js';
import { ArrivalTest, type ConfirmedArrival } from './arrival.js';
import { type Destination, destinationOf, type ReachRequest } from './destination.js';
import { gamesFor, type ReachGame } from './games.js';

export type ReachAnswer =
  /** `path` leads there from the initial configuration. */
  | { readonly kind: 'found'; readonly path: Path; readonly model: Model }
  /** No play within the bounds gets there. `cuts` are the places where a bound ended a path that might have. */
  | { readonly kind: 'none'; readonly cuts: readonly Cut[] }
  | { readonly kind: 'unknown'; readonly reason: string };

/** Looks for a play from `start` that gets to a line. Throws an `InputError` for a condition that has no meaning there. */
export function reach(
  start: Configuration,
  request: ReachRequest,
  bounds: Bounds,
  services: AnalysisServices,
): ReachAnswer {
  const destination = destinationOf(request, start);
  if (start.build.program.client) return followLinked(start, new ArrivalTest(destination, services.solver), services);
  const state = advance(startAt(start), start, services.solver);
  if (!state) return { kind: 'none', cuts: [] };
  const search = new ReachSearch(state, destination, gamesFor(destination, start, bounds), services);
  const scheduler = new Scheduler();
  scheduler.inRounds(({ scale }) => search.work(searchBudgets.first * scale));
  return (
    search.answer ?? {
      kind: 'unknown',
      reason: scheduler.interruption ?? search.doubt ?? 'the search could not decide it',
    }
  );
}

function found({ configuration, model }: ConfirmedArrival): ReachAnswer {
  return { kind: 'found', path: pathTo(configuration), model };
}

/** Thrown to leave a search from any depth. It has no arrival if the play was one that l forbids. */
class Met {
  constructor(readonly arrival: ConfirmedArrival | undefined) {}
}

class ReachSearch {
  answer: ReachAnswer | undefined;
  /** Why the last game that was searched to its end gave no answer. */
  doubt: string | undefined;
  /** No play of up to this many moves gets there. */
  private depth = -1;

  constructor(
    private readonly start: SearchState,
    private readonly destination: Destination,
    private games: readonly ReachGame[],
    private readonly services: AnalysisServices,
  ) {}

  /** Searches each game afresh within a budget. Says whether a larger one could help. */
  work(budget: number): boolean {
    this.games = this.games.filter((game) => !this.answer && this.search(game, budget) === 'spent');
    // Once the real game has been searched to its end, one that ignores l might go on for ever to no purpose.
    return !this.answer && this.games.some(({ game, isComplete }) => isComplete && !game.ignoresL);
  }

  private search({ game, isComplete }: ReachGame, budget: number): 'spent' | 'over' {
    const test = new ArrivalTest(this.destination, this.services.solver);
    const doubtOf = (): string | undefined => test.doubt ?? troubleOf(search);
    const checkTime = (): void => {
      this.services.checkTime();
      if (isComplete && doubtOf() === undefined) this.tell(search.covered);
    };
    const observer = this.observerFor(test, game.bounds);
    const search = new BreadthFirstSearch(game, observer, { ...this.services, checkTime }, budget);
    try {
      search.run(this.start);
    } catch (thrown) {
      if (!(thrown instanceof Met)) throw thrown;
      this.answer = thrown.arrival && found(thrown.arrival);
      return 'over';
    }
    if (search.state === 'spent') return 'spent';
    if (isComplete) this.doubt = doubtOf();
    if (isComplete && this.doubt === undefined) this.answer = { kind: 'none', cuts: Cuts.list([search.cutAt]) };
    return 'over';
  }

  private observerFor(test: ArrivalTest, { moves = Number.POSITIVE_INFINITY }: Bounds): Observer {
    const horizon = Math.max(moves, movesOf(this.start));
    const { origins } = this.start.configuration.build.program;
    return {
      horizon,
      meet(event, term) {
        if (event === 'stuck') test.doubt ??= `a path gets stuck at ${showPlace(origins.site(term))}`;
      },
      pass: (at, from) => {
        const condition = lengthOf(at.trace) <= horizon ? test.conditionAt(at) : undefined;
        // The search's own constraints are far fewer than the path's, and rule out most.
        const narrowed = condition && advance(from, assume(at, condition), this.services.solver);
        if (!condition || !narrowed) return;
        if (!from.isReal) throw new Met(undefined);
        const arrival = test.confirm(at, condition, narrowed.model);
        if (arrival) throw new Met(arrival);
      },
    };
  }

  private tell(covered: number): void {
    if (covered <= this.depth) return;
    this.depth = covered;
    this.services.progress({ depth: covered, decided: 0, total: 1 });
  }
}

function troubleOf({ limit, state }: BreadthFirstSearch): string | undefined {
  if (limit) return `a limit was met: ${limit.message}`;
  return state === 'full' ? 'memory ran out' : undefined;
}

const stepsBetweenLooks = 1000;

/** A linked program has one run, and no symbols. The machine's own limit ends one that would not. */
function followLinked(start: Configuration, test: ArrivalTest, { checkTime }: AnalysisServices): ReachAnswer {
  for (let at = start; ; ) {
    if (at.steps % stepsBetweenLooks === 0) checkTime();
    if (test.conditionAt(at)) return found({ configuration: at, model: new Map() });
    const outcome = step(at, unbounded);
    if (outcome.kind === 'next') at = outcome.configuration;
    else if (outcome.kind !== 'stuck' && outcome.kind !== 'limit') return { kind: 'none', cuts: [] };
    else return { kind: 'unknown', reason: `the run ${describeStop(outcome, start.build.program)}` };
  }
}
