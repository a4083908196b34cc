import type { Bounds } from '../core/bounds.js';
import { unbounded } from '../core/bounds.js';
import type { Term } from '../core/term.js';
import type { Configuration } from '../machine/configuration.js';
import { BoundedSearch } from './bounded/search.js';
import { type Witness, withSmallValues } from './report/counterexample.js';
import { rationed } from './schedule/ration.js';
import type { AnalysisServices } from './services.js';

/** One search with a larger k, and with no bound on l or on moves: that game is the smallest, and has all their plays. */
interface WiderSearch {
  readonly k: number;
  /** The work for each slice in each round. */
  readonly budgets: readonly number[];
}

/** The slices of a round share this much work, where their budgets would come to more. */
const mostInRound = 100_000;
/** Enough for the easy questions of a search this small, and for one that Z3 gives up on. */
const mostQueries = 780;

/** Twice the k gets most of the work. A far larger k gets a little, for a failure behind a long chain of calls. */
function looksPast({ k }: Bounds): WiderSearch[] {
  const doubled = Math.max(2 * k, k + 4);
  return [
    { k: doubled, budgets: [1000, 14_000] },
    { k: 8 * doubled, budgets: [500] },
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
  const thrifty = { ...services, solver: rationed(services.solver, mostQueries) };
  const open = new Set(assertions);
  for (const { k, budgets } of looksPast(bounds)) {
    const search = new BoundedSearch(start, { ...unbounded, k }, thrifty);
    const targets = [...open].map((term) => search.target('fails', term));
    for (const budget of budgets) {
      // Any failure will do, so no work goes on a shorter one.
      search.aimAt(targets.filter((target) => !target.isFound && target.isOpen()));
      search.work(Math.min(budget, mostInRound / search.breadth), (news) => {
        for (const { term, best } of news)
          if (best.witness && open.delete(term)) found(term, withSmallValues(services.solver, best.witness));
      });
    }
  }
}
