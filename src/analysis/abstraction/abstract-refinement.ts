import type { Lambda } from '../../core/term.js';
import { BreadthFirstSearch, type Observer, type SliceGame } from '../bounded/breadth-first.js';
import type { SearchSetting } from '../bounded/slice-refinement.js';
import { movesOf, type SearchState } from '../bounded/state.js';
import type { Target } from '../bounded/target.js';
import type { Code } from '../flow/graph.js';
import type { Slice } from '../flow/slice.js';
import { abstractionBudgets } from '../schedule/budgets.js';
import type { AbstractGame, AbstractGames } from './abstract-games.js';
import { exactOn, type Precision, type Precisions } from './blur.js';
import type { PlainGlobal } from './globals.js';
import { isAlwaysUnsupported, NearestPlay, Obstacle } from './nearest-play.js';
import { type Script, scriptOf } from './script.js';
import { NeedsMethods } from './stand-ins.js';

/**
 * Decides one target in games that follow only a few globals. Such a game has every real play, so what it does not find
 * is not there, and its shortest play puts a floor under the real ones. O's moves in that play are then tried on the real
 * library. If they do not meet the target there, the next game also follows the globals that stopped them.
 *
 * Only the first of these steps has to be right. The others find real plays, or choose the next game.
 */
export class AbstractRefinement {
  cuts = 0;
  /** No further game would tell more. */
  isOver = false;
  private seeds: readonly Code[];
  private precisions: Precisions;
  private left = 0;
  /** The budget that the present game has been seen to need more than. */
  private tooLittle = 0;

  constructor(
    private readonly setting: SearchSetting,
    private readonly games: AbstractGames,
    readonly target: Target,
  ) {
    const { summary, start } = setting;
    this.seeds = [...summary.entriesTo(target.term), ...summary.pendingAt(start.configuration)];
    const followed = games.globals.readBy(target.term);
    this.precisions = new Map(followed.map((global) => [global, global.blank.kind === 'map' ? 'summed' : 'exact']));
  }

  /** An unknown value has the form of a real one, but a path may get stuck on more than forms. */
  static canDecide({ event, term }: Target): boolean {
    return event !== 'stuck' || isAlwaysUnsupported(term);
  }

  work(budget: number): void {
    if (budget < 2 * this.tooLittle) return;
    this.left = budget;
    while (this.left > 0 && !this.isOver && this.target.isOpen()) {
      const game = this.games.complete(this.seeds, this.precisions);
      this.precisions = game.precisions;
      this.tooLittle = 0;
      try {
        this.decideIn(game);
      } catch (thrown) {
        if (thrown instanceof NeedsMethods) this.takeIn(thrown.methods.map(({ lambda }) => lambda));
        else if (thrown instanceof Obstacle) this.followExactly(game, thrown.state);
        else throw thrown;
      }
    }
  }

  private decideIn(game: AbstractGame): void {
    const { target, left } = this;
    const nearest = new NearestPlay(target, game.inexact.length > 0);
    const search = this.search(game, nearest, left);
    const { play } = nearest;
    target.raiseFloor(Math.min(play ? movesOf(play) : Number.POSITIVE_INFINITY, search.floor));
    if (play) this.learnFrom(scriptOf(play));
    else if (search.state === 'spent') this.tooLittle = left;
    else {
      this.isOver = true;
      this.cuts = search.cuts;
      target.cuts.push(search.cutAt);
    }
  }

  private learnFrom(script: Script): void {
    const slice = this.games.sliceFor(script, this.seeds);
    const { target } = this;
    const meet: Observer['meet'] = (event, term, state) => {
      if (event === target.event && term === target.term) target.offer(state, this.setting.services.solver);
    };
    this.search({ ...this.games.real(slice), script }, { horizon: target.horizon, meet }, abstractionBudgets.script);
    if (!target.isOpen()) return;
    // A stand-in asks no solver, so the method itself may be enough to stop the script.
    if (this.allows(script, slice, this.precisions)) this.followMore(script, slice);
    else this.takeIn(script.flatMap(({ called }) => called ?? []));
  }

  /** Starts from all the globals that the script reads, and blurs each again if the others still stop it. */
  private followMore(script: Script, slice: Slice): void {
    const candidates = this.games.globals
      .plainAmong(slice.addresses)
      .filter((global) => this.precisions.get(global) !== 'exact')
      .sort((a, b) => costOfFollowing(b) - costOfFollowing(a));
    let chosen = exactOn(this.precisions, candidates);
    this.isOver = this.allows(script, slice, chosen);
    for (const global of this.isOver ? [] : candidates) {
      const coarser = coarserThanExact(global, this.precisions).map((level) => withPrecision(chosen, global, level));
      chosen = coarser.find((precisions) => !this.allows(script, slice, precisions)) ?? chosen;
    }
    this.precisions = chosen;
  }

  /** True also where that is not known. */
  private allows(script: Script, slice: Slice, precisions: Precisions): boolean {
    const nearest = new NearestPlay(this.target, false);
    const game = { ...this.games.blurred(slice, precisions), script };
    return this.search(game, nearest, abstractionBudgets.script).state !== 'ended' || nearest.play !== undefined;
  }

  private takeIn(methods: readonly Lambda[]): void {
    const seeds = new Set([...this.seeds, ...methods.flatMap((lambda) => this.games.codeOf(lambda) ?? [])]);
    this.isOver = seeds.size === new Set(this.seeds).size;
    this.seeds = [...seeds];
  }

  /** First the globals that the path to the obstacle may have read, and then all. */
  private followExactly({ inexact }: AbstractGame, obstacle: SearchState): void {
    const { addresses } = this.games.sliceFor(scriptOf(obstacle), []);
    const read = inexact.filter(({ address }) => addresses.includes(address));
    this.precisions = exactOn(this.precisions, read.length > 0 ? read : inexact);
  }

  private search(game: SliceGame, observer: Observer, budget: number): BreadthFirstSearch {
    const search = new BreadthFirstSearch(game, observer, this.setting.services, budget);
    try {
      search.run(this.setting.start);
    } finally {
      this.left -= search.work;
    }
    return search;
  }
}

/** Each writer joins the game, but for those of a lock. A map also keeps positions from merging. */
function costOfFollowing({ isLock, writers, blank }: PlainGlobal): number {
  return isLock ? 0 : writers.size * (blank.kind === 'int' ? 1 : 4);
}

/** The coarsest first, and none coarser than at present. */
function coarserThanExact(global: PlainGlobal, present: Precisions): Precision[] {
  if (present.has(global)) return ['summed'];
  return global.blank.kind === 'map' ? ['blurred', 'summed'] : ['blurred'];
}

function withPrecision(precisions: Precisions, global: PlainGlobal, precision: Precision): Precisions {
  const changed = new Map(precisions).set(global, precision);
  if (precision === 'blurred') changed.delete(global);
  return changed;
}
