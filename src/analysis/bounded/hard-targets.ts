import { AbstractGames } from '../abstraction/abstract-games.js';
import { AbstractRefinement } from '../abstraction/abstract-refinement.js';
import { abstractionBudgets } from '../schedule/budgets.js';
import type { SearchSetting, SliceRefinement } from './slice-refinement.js';
import type { SliceRefinements } from './slice-refinements.js';
import type { Target } from './target.js';

/**
 * The targets whose slices cannot be searched deeply, because they are wide or have maps. Each is also tried in abstract
 * games, and one of a wide slice then in a part of that.
 */
export class HardTargets {
  readonly parts = new Set<SliceRefinement>();
  private readonly wide = new Set<Target>();
  private readonly abstractions: AbstractRefinement[] = [];
  private games: AbstractGames | undefined;
  /** Those that have no abstract game, or no partial slice, yet. Many never need one. */
  private waiting: Target[] = [];
  private partless: Target[] = [];

  constructor(
    private readonly setting: SearchSetting,
    private readonly slices: SliceRefinements,
  ) {}

  get cuts(): number {
    return [...this.parts, ...this.abstractions].reduce((sum, { cuts }) => sum + cuts, 0);
  }

  /** Takes the target if one of its slices is hard. */
  offer(target: Target, wholes: readonly SliceRefinement[]): void {
    const isWide = wholes.some((whole) => whole.isWide);
    if (isWide) this.wide.add(target);
    if (isWide) this.partless.push(target);
    if ((isWide || wholes.some(({ hasMap }) => hasMap)) && AbstractRefinement.canDecide(target))
      this.waiting.push(target);
  }

  /** A path that gets stuck changes a verdict, so it is no detail. */
  hasCostlyDetails(target: Target): boolean {
    return target.event !== 'stuck' && this.wide.has(target);
  }

  workAbstractly(budget: number, isWanted: (target: Target) => boolean, after: (news: Target[]) => void): void {
    this.start((target) => this.wide.has(target) || budget >= abstractionBudgets.fromForNarrow);
    const open = this.open(isWanted);
    for (const abstraction of open) {
      try {
        abstraction.work(abstractionBudgets.least + (abstractionBudgets.share * budget) / open.length);
      } finally {
        after([abstraction.target]);
      }
    }
  }

  goesOn(isWanted: (target: Target) => boolean): boolean {
    return this.open(isWanted).length > 0;
  }

  partsLeft(): Iterable<SliceRefinement> {
    for (const target of this.partless.filter((each) => each.isOpen())) {
      this.setting.services.checkTime();
      for (const entry of this.setting.summary.entriesTo(target.term)) {
        const part = this.slices.part(entry);
        part?.add(target);
        if (part) this.parts.add(part);
      }
    }
    this.partless = [];
    return this.parts;
  }

  private start(isDue: (target: Target) => boolean): void {
    const due = this.waiting.filter((target) => isDue(target) && target.isOpen());
    this.waiting = this.waiting.filter((target) => !isDue(target));
    for (const target of due) {
      this.games ??= new AbstractGames(this.setting);
      this.abstractions.push(new AbstractRefinement(this.setting, this.games, target));
    }
  }

  private open(isWanted: (target: Target) => boolean): AbstractRefinement[] {
    return this.abstractions.filter(({ isOver, target }) => !isOver && target.isOpen() && isWanted(target));
  }
}
