import type { Bounds } from '../../core/bounds.js';
import type { Term } from '../../core/term.js';
import type { Configuration } from '../../machine/configuration.js';
import { searchBudgets } from '../schedule/budgets.js';
import type { AnalysisServices } from '../services.js';
import { BoundedSearch } from './search.js';
import type { Target } from './target.js';

/**
 * Searches at smaller bounds beside a hard search. If time runs out, it says within which bounds an assertion is known
 * to hold. It also finds long, narrow counterexamples that the wide search would not get to.
 */
export class SmallerBoundsSearch {
  readonly holdsWithin = new Map<Term, Bounds>();
  private readonly rungs = new Map<Term, number>();

  constructor(
    private readonly start: Configuration,
    private readonly bounds: Bounds,
    private readonly services: AnalysisServices,
  ) {}

  /** Takes each target up as many rungs as the budget allows. */
  climb(targets: readonly Target[], budget: number): void {
    const all = this.boundsToTry();
    all.forEach((bounds, rung) => {
      const climbers = targets.filter((target) => !target.isFound && (this.rungs.get(target.term) ?? 0) === rung);
      if (climbers.length === 0) return;
      const search = new BoundedSearch(this.start, bounds, this.services);
      const copies = new Map(climbers.map((target) => [target, search.target('fails', target.term, target.best)]));
      search.settle([...copies.values()], Math.max(budget, searchBudgets.first));
      for (const [target, copy] of copies) {
        if (!copy.isExcluded) continue;
        this.rungs.set(target.term, rung + 1);
        if (!copy.skipsLengths) this.holdsWithin.set(target.term, bounds);
      }
    });
  }

  /** k and l grow in turn, by one at first and then by a quarter, and stop short of the real bounds. */
  private boundsToTry(): Bounds[] {
    const grown = (bound: number, most: number): number => Math.min(most, bound + Math.max(1, Math.floor(bound / 4)));
    const all: Bounds[] = [];
    const most = this.bounds;
    let k = Math.min(1, most.k);
    let l = Math.min(1, most.l);
    while ((k < most.k || l < most.l) && all.length < 200) {
      all.push({ ...most, k, l });
      if (l >= most.l || (k <= l && k < most.k)) k = grown(k, most.k);
      else l = grown(l, most.l);
    }
    return all;
  }
}
