import type { Bounds } from '../../core/bounds.js';
import { holdsMap, type Value } from '../../machine/value.js';
import type { Code } from '../flow/graph.js';
import { bestProfiles, type Profile } from '../flow/providers.js';
import type { Slice } from '../flow/slice.js';
import type { FlowSummary } from '../flow/summary.js';
import { searchBudgets } from '../schedule/budgets.js';
import type { AnalysisServices } from '../services.js';
import { BreadthFirstSearch, type SliceGame } from './breadth-first.js';
import type { SearchState } from './state.js';
import type { Target } from './target.js';
import { TargetObserver, type Targets } from './target-observer.js';

/** What all the refinements of one search share. */
export interface SearchSetting {
  readonly summary: FlowSummary;
  readonly start: SearchState;
  readonly bounds: Bounds;
  readonly targets: Targets;
  readonly services: AnalysisServices;
}

/** A slice with more entries than this is too wide to search deeply, so it is searched in other ways as well. */
const mostEntries = 6;

interface Stage {
  readonly game: SliceGame;
  /** Whether each real play has one in this game that is no longer, so that what it does not find is not there. */
  readonly isComplete: boolean;
}

/**
 * Decides the targets of one slice by closing in on the real game from both sides. Real plays of a part of the
 * library show that a target is met, and games that give O more than it really has put a floor under the length of
 * any play that meets it. Where the two do not touch, providers join the slice, until at worst all have.
 */
export class SliceRefinement {
  readonly targets = new Set<Target>();
  cuts = 0;
  private stages: Stage[] | undefined;
  private widenings = 0;
  private holdsMap: boolean | undefined;

  constructor(
    private readonly setting: SearchSetting,
    private slice: Slice,
  ) {}

  get isWide(): boolean {
    return this.slice.entries.size > mostEntries;
  }

  /** Each write at a symbolic key makes a position like no other. */
  get hasMap(): boolean {
    const { store } = this.setting.start.configuration;
    this.holdsMap ??= this.slice.addresses.some((address) => holdsMap(store.get(address) as Value));
    return this.holdsMap;
  }

  add(target: Target): void {
    this.targets.add(target);
    if (!this.slice.isPartial) target.floors.set(this, 0);
  }

  /** The targets that more work could settle. */
  open(isWanted: (target: Target) => boolean): Target[] {
    return this.stages?.length === 0
      ? []
      : [...this.targets].filter((target) => this.isOpen(target) && isWanted(target));
  }

  private isOpen(target: Target): boolean {
    return target.isOpen(target.floors.get(this));
  }

  /** Searches each game afresh within a budget of work. */
  work(budget: number, isWanted: (target: Target) => boolean): void {
    this.stages ??= this.firstStages();
    const tried = new Set<Stage>();
    for (let stage = this.stages[0]; stage; stage = this.stages.find((other) => !tried.has(other))) {
      const wanted = this.open(isWanted);
      if (wanted.length === 0) return;
      tried.add(stage);
      const observer = this.search(stage, wanted, this.shareOf(stage, budget));
      const lacking = [...observer.borrowed].flatMap(([target, profiles]) => (this.isOpen(target) ? profiles : []));
      if (lacking.length > 0) this.widen(lacking);
    }
  }

  /** With no bound on l a game may have no end, so one that has not ended soon gets less than those that must. */
  private shareOf({ game }: Stage, budget: number): number {
    const mayNeverEnd = game.ignoresL && this.stages?.some((other) => !other.game.ignoresL);
    return mayNeverEnd ? Math.min(budget, 2000 + budget / 8) : budget;
  }

  private search(stage: Stage, wanted: readonly Target[], budget: number): TargetObserver {
    const { targets, services, start } = this.setting;
    const observer = new TargetObserver(targets, wanted, services.solver);
    const search = new BreadthFirstSearch(stage.game, observer, services, budget);
    try {
      search.run(start);
    } finally {
      if (stage.isComplete) for (const target of wanted) this.raiseFloor(target, search, observer);
      for (const target of wanted) target.cuts.push(search.cutAt);
      this.cuts = Math.max(this.cuts, search.cuts);
    }
    const isLastTry = this.slice.isPartial && budget >= searchBudgets.mostForPartial;
    if (search.state !== 'spent' || isLastTry) this.stages = this.stages?.filter((other) => other !== stage);
    const trouble = search.limit
      ? `a limit was met: ${search.limit.message}`
      : search.state === 'full' && 'memory ran out';
    if (trouble) for (const target of wanted) target.doubt ??= trouble;
    return observer;
  }

  private raiseFloor(target: Target, { covered, limit }: BreadthFirstSearch, { met }: TargetObserver): void {
    const floor = Math.min(met.get(target) ?? covered + 1, limit?.moves ?? Number.POSITIVE_INFINITY);
    target.floors.set(this, Math.max(floor, target.floors.get(this) ?? 0));
  }

  /** With no bound on l, providers add nothing and stacks need no counters. That game is often the smallest. */
  private firstStages(): Stage[] {
    if (this.slice.isPartial) return [{ game: this.game(false, []), isComplete: false }];
    const relaxed = { game: this.game(true, []), isComplete: true };
    return Number.isFinite(this.setting.bounds.l) ? [relaxed, ...this.boundedStages()] : [relaxed];
  }

  private boundedStages(): Stage[] {
    const phantoms = bestProfiles(this.setting.summary.bestProvidersOutside(this.slice).filter(this.fitsK));
    const real = { game: this.game(false, []), isComplete: phantoms.length === 0 };
    return real.isComplete ? [real] : [real, { game: this.game(false, phantoms), isComplete: true }];
  }

  private game(ignoresL: boolean, phantoms: readonly Profile[]): SliceGame {
    const { summary, bounds } = this.setting;
    return { slice: this.slice, publics: summary.publicsOf(this.slice), bounds, ignoresL, phantoms };
  }

  private readonly fitsK = ({ depth }: Profile): boolean => depth < this.setting.bounds.k;

  /** The plainest providers outside the slice that give at least as much. */
  private outsidersFor(need: Profile, most: number): Code[] {
    const found: Code[] = [];
    for (const provider of this.setting.summary.providers) {
      const { code, count, depth } = provider;
      const isOfUse = count >= need.count && depth <= need.depth && this.fitsK(provider);
      if (isOfUse && !this.slice.entries.has(code) && found.push(code) === most) break;
    }
    return found;
  }

  /** Takes in the plainest providers that might give what the phantoms gave, twice as many each time. */
  private widen(lacking: readonly Profile[]): void {
    const taken = 2 ** this.widenings++;
    const chosen = bestProfiles(lacking).flatMap((need) => this.outsidersFor(need, taken));
    this.slice = this.setting.summary.slice([...this.slice.entries, ...chosen]);
    // A narrower real game stays, because it gets deeper on the same budget.
    const kept = this.stages?.filter(({ game }) => game.phantoms.length === 0) ?? [];
    this.stages = [...kept, ...this.boundedStages()];
  }
}
