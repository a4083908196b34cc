import type { Bounds } from '../core/bounds.js';
import { unbounded } from '../core/bounds.js';
import type { Term } from '../core/term.js';
import type { Configuration } from '../machine/configuration.js';
import { BoundedSearch } from './bounded/search.js';
import { type Witness, withSmallValues } from './report/counterexample.js';
import { beyondBudgets } from './schedule/budgets.js';
import { rationed } from './schedule/ration.js';
import type { AnalysisServices } from './services.js';

/** One search with a larger k, and with no bound on l or on moves: that game is the smallest, and has all their plays. */
interface WiderSearch {
  readonly k: number;
  readonly loops: number | undefined;
  /** The work for each slice in each round. */
  readonly budgets: readonly number[];
}

/** Twice the k gets most of the work. A far larger k gets a little, for a failure behind a long chain of calls. */
function looksPast({ k, loops }: Bounds): WiderSearch[] {
  const twice = (bound: number): number => Math.max(2 * bound, bound + 4);
  const doubled = twice(k);
  return [
    { k: doubled, loops: loops === undefined ? undefined : twice(loops), budgets: beyondBudgets.near },
    { k: 8 * doubled, loops: loops === undefined ? undefined : 8 * twice(loops), budgets: beyondBudgets.far },
  ];
}

/** Spends a fixed amount of work on plays that the bounds cut, and tells `found` of each assertion that one breaks. */
export function lookBeyond(
  start: Configuration,
  bounds: Bounds,
  assertions: readonly Term[],
  services: AnalysisServices,
  found: (assertion: Term, witness: Witness) => void,
): void {
  if (assertions.length === 0) return;
  const thrifty = { ...services, solver: rationed(services.solver, beyondBudgets.queries) };
  const open = new Set(assertions);
  for (const { budgets, ...wider } of looksPast(bounds)) {
    const search = new BoundedSearch(start, { ...unbounded, ...wider }, thrifty);
    const targets = [...open].map((term) => search.target('fails', term));
    for (const budget of budgets) {
      // Any failure will do, so no work goes on a shorter one.
      search.aimAt(targets.filter((target) => !target.isFound && target.isOpen()));
      search.work(Math.min(budget, beyondBudgets.mostInRound / search.breadth), (news) => {
        for (const { term, best } of news)
          if (best.witness && open.delete(term)) found(term, withSmallValues(services.solver, best.witness));
      });
    }
  }
}
