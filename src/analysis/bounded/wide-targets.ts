import { AbstractGames } from '../abstraction/abstract-games.js';
import { AbstractRefinement } from '../abstraction/abstract-refinement.js';
import { abstractionBudgets } from '../schedule/budgets.js';
import type { SearchSetting, SliceRefinement } from './slice-refinement.js';
import type { SliceRefinements } from './slice-refinements.js';
import type { Target } from './target.js';

/** The targets whose slices are too wide to search deeply. Each is tried in abstract games, and then in a partial slice. */
export class WideTargets {
  readonly parts = new Set<SliceRefinement>();
  private readonly abstractions: AbstractRefinement[] = [];
  private readonly targets = new Set<Target>();
  private games: AbstractGames | undefined;
  /** Those that have no partial slice yet. Most never need one. */
  private partless: Target[] = [];

  constructor(
    private readonly setting: SearchSetting,
    private readonly slices: SliceRefinements,
  ) {}

  get all(): { readonly cuts: number }[] {
    return [...this.parts, ...this.abstractions];
  }

  /** A path that gets stuck changes a verdict, so it is no detail. */
  hasCostlyDetails(target: Target): boolean {
    return target.event !== 'stuck' && this.targets.has(target);
  }

  add(target: Target): void {
    this.targets.add(target);
    this.partless.push(target);
    if (!AbstractRefinement.canDecide(target)) return;
    this.games ??= new AbstractGames(this.setting);
    this.abstractions.push(new AbstractRefinement(this.setting, this.games, target));
  }

  workAbstractly(budget: number, isWanted: (target: Target) => boolean, after: (news: Target[]) => void): void {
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

  private open(isWanted: (target: Target) => boolean): AbstractRefinement[] {
    return this.abstractions.filter(({ isOver, target }) => !isOver && target.isOpen() && isWanted(target));
  }
}
