import type { Lambda } from '../../core/term.js';
import { BreadthFirstSearch, type Observer, type SliceGame } from '../bounded/breadth-first.js';
import type { SearchSetting } from '../bounded/slice-refinement.js';
import { movesOf, type SearchState } from '../bounded/state.js';
import type { Target } from '../bounded/target.js';
import type { Code } from '../flow/graph.js';
import { abstractionBudgets } from '../schedule/budgets.js';
import type { AbstractGame, AbstractGames } from './abstract-games.js';
import { exactOn, type Precisions } from './blur.js';
import { isAlwaysUnsupported, NearestPlay, Obstacle } from './nearest-play.js';
import { precisionsAgainst } from './precision-choice.js';
import { afterSetUp, following, lastCallOf, type Script, scriptOf } from './script.js';
import { NeedsMethods } from './stand-ins.js';

/** The last call of an abstract play, with all that happens inside it, and how many calls to make before it next time. */
interface Attack {
  readonly script: Script;
  setUpCalls: number;
}

/**
 * Decides one target in games that follow only a few globals. Such a game has every real play, so what it does not find
 * is not there, and its shortest play puts a floor under the real ones. O's moves in that play are then tried on the real
 * library, as they are and after other first calls. If they do not meet the target there, the next game also follows
 * the globals that stopped them.
 *
 * Only the first of these steps has to be right. The others find real plays, or choose the next game.
 */
export class AbstractRefinement {
  cuts = 0;
  /** No further game would tell more. */
  isOver = false;
  private seeds: readonly Code[];
  private precisions: Precisions;
  private readonly attacks: Attack[] = [];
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
    const switches = [...start.configuration.build.switches.values()].map(({ address }) => address);
    const followed = [...games.globals.readBy(target.term), ...games.globals.plainAmong([...new Set(switches)])];
    this.precisions = new Map(followed.map((global) => [global, global.blank.kind === 'map' ? 'summed' : 'exact']));
  }

  /** An unknown value has the form of a real one, but a path may get stuck on more than forms. */
  static canDecide({ event, term }: Target): boolean {
    return event !== 'stuck' || isAlwaysUnsupported(term);
  }

  /** Each of the three parts may spend the budget. */
  work(budget: number): void {
    if (budget < 2 * this.tooLittle) return;
    this.within(budget, () => this.inGame((game) => this.decideIn(game)));
    this.within(budget, () => this.inGame((game) => this.decideByInduction(game)));
    this.within(budget, () => this.tryAttacks());
  }

  /** Repeats a step for as long as it says that there is more to do. */
  private within(budget: number, step: () => boolean): void {
    this.left = budget;
    while (this.left > 0 && this.target.isOpen() && step());
  }

  /** Says whether there is another game to try. */
  private inGame(play: (game: AbstractGame) => boolean): boolean {
    if (this.isOver) return false;
    const game = this.games.complete(this.seeds, this.precisions);
    this.precisions = game.precisions;
    try {
      return play(game);
    } catch (thrown) {
      if (thrown instanceof NeedsMethods) this.takeIn(thrown.methods.map(({ lambda }) => lambda));
      else if (thrown instanceof Obstacle) this.followExactly(game, thrown.state);
      else throw thrown;
      this.tooLittle = 0;
      return true;
    }
  }

  private decideIn(game: AbstractGame): boolean {
    const { left } = this;
    const [search, play] = this.nearestIn(game);
    this.tooLittle = !play && search.state === 'spent' ? left : 0;
    this.isOver = !play && search.state !== 'spent';
    if (play) this.learnFrom(scriptOf(play));
    return play !== undefined;
  }

  private decideByInduction(game: AbstractGame): boolean {
    try {
      if (!this.target.isFound) this.nearestIn(this.games.forgetful(game, this.target.term));
    } catch (thrown) {
      // What is in the way of this game may not be in the way of the one that remembers.
      if (!(thrown instanceof Obstacle)) throw thrown;
    }
    return false;
  }

  /** Searches a game that has every real play. */
  private nearestIn(game: AbstractGame): [BreadthFirstSearch, SearchState | undefined] {
    const { target } = this;
    const nearest = new NearestPlay(target, game.inexact.length > 0);
    const search = this.search(game, nearest, this.left);
    const { play } = nearest;
    target.raiseFloor(Math.min(play ? movesOf(play) : Number.POSITIVE_INFINITY, search.floor));
    if (play) this.noteAttack(lastCallOf(play));
    else if (search.state === 'ended') {
      this.cuts = search.cuts;
      target.cuts.push(search.cutAt);
    }
    return [search, play];
  }

  private learnFrom(script: Script): void {
    const { games, target } = this;
    const slice = games.sliceFor(script, this.seeds);
    const allows = following(script);
    this.searchReally({ ...games.real(slice), allows }, abstractionBudgets.script);
    if (!target.isOpen()) return;
    const mayMeet = (precisions: Precisions): boolean => {
      const nearest = new NearestPlay(target, false);
      const search = this.search({ ...games.blurred(slice, precisions), allows }, nearest, abstractionBudgets.script);
      return search.state !== 'ended' || nearest.play !== undefined;
    };
    // A stand-in asks no solver, so the method itself may be enough to stop the script.
    if (!mayMeet(this.precisions)) this.takeIn(script.flatMap(({ called }) => called ?? []));
    else {
      const finer = precisionsAgainst(games.globals.plainAmong(slice.addresses), this.precisions, mayMeet);
      this.isOver = !finer;
      this.precisions = finer ?? this.precisions;
    }
  }

  private noteAttack(script: Script): void {
    const isSame = (other: Script): boolean =>
      other.length === script.length &&
      other.every(({ kind, called }, at) => kind === script[at]?.kind && called === script[at].called);
    if (!this.attacks.some((attack) => isSame(attack.script))) this.attacks.push({ script, setUpCalls: 1 });
  }

  /** The one that has had the fewest calls before it, and of those the latest. */
  private tryAttacks(): boolean {
    const most = Math.min(this.setting.bounds.l - 1, abstractionBudgets.setUpCalls);
    const [attack] = this.attacks.toReversed().sort((a, b) => a.setUpCalls - b.setUpCalls);
    if (!attack || attack.setUpCalls > most || this.target.isFound) return false;
    const slice = this.games.sliceToSetUp(attack.script, this.seeds, attack.setUpCalls);
    const allows = afterSetUp(attack.setUpCalls, attack.script);
    const { state } = this.searchReally({ ...this.games.real(slice), allows }, this.left);
    if (state !== 'spent') attack.setUpCalls++;
    return true;
  }

  private takeIn(methods: readonly Lambda[]): void {
    const seeds = new Set([...this.seeds, ...methods.flatMap((lambda) => this.games.codeOf(lambda) ?? [])]);
    this.isOver = seeds.size === new Set(this.seeds).size;
    this.seeds = [...seeds];
  }

  /** First the globals that the path to the obstacle may have read, and then all. */
  private followExactly({ inexact, precisions }: AbstractGame, obstacle: SearchState): void {
    const { addresses } = this.games.sliceFor(scriptOf(obstacle), []);
    const read = inexact.filter(({ address }) => addresses.includes(address));
    this.precisions = exactOn(precisions, read.length > 0 ? read : inexact);
  }

  private searchReally(game: SliceGame, budget: number): BreadthFirstSearch {
    const { target } = this;
    const observer: Observer = {
      get horizon() {
        return target.horizon;
      },
      meet: (event, term, state) => {
        if (event === target.event && term === target.term) target.offer(state, this.setting.services.solver);
      },
    };
    return this.search(game, observer, budget);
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
