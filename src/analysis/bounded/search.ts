import type { Bounds } from '../../core/bounds.js';
import { lengthOf } from '../../core/chain.js';
import type { Term } from '../../core/term.js';
import type { Configuration } from '../../machine/configuration.js';
import type { Code } from '../flow/graph.js';
import type { Slice } from '../flow/slice.js';
import { FlowSummary } from '../flow/summary.js';
import { growth, searchBudgets } from '../schedule/budgets.js';
import type { AnalysisServices } from '../services.js';
import type { TargetEvent } from './breadth-first.js';
import { type SearchSetting, SliceRefinement } from './slice-refinement.js';
import { advance, startAt } from './state.js';
import { type BestPlay, Target } from './target.js';
import type { Targets } from './target-observer.js';

/** The targets of one search from one configuration, shared out among the slices that could meet them. */
export class BoundedSearch {
  readonly summary: FlowSummary;
  private readonly targets: Targets = { fails: new Map(), stuck: new Map(), reached: new Map() };
  private refinements: SliceRefinement[] = [];

  constructor(
    private readonly start: Configuration,
    private readonly bounds: Bounds,
    private readonly services: AnalysisServices,
  ) {
    this.summary = FlowSummary.of(start);
  }

  get cuts(): number {
    return this.refinements.reduce((sum, { cuts }) => sum + cuts, 0);
  }

  /** How many slices still have targets with no verdict. */
  get breadth(): number {
    return this.refinements.filter((refinement) => refinement.open(({ isFound }) => !isFound).length > 0).length;
  }

  /** A target is open from the moment it is made, so one that no search got to is never taken for excluded. */
  target(event: TargetEvent, term: Term, best?: BestPlay): Target {
    const mostMoves = Math.max(this.bounds.moves ?? Number.POSITIVE_INFINITY, lengthOf(this.start.trace));
    const target = new Target(event, term, mostMoves, best);
    target.floors.set(this, 0);
    this.targets[event].set(term, target);
    return target;
  }

  /** Sets the search on these targets, in place of those before. */
  aimAt(targets: readonly Target[]): void {
    const { summary, start, bounds, services } = this;
    // Undefined if the path condition of the start is unsatisfiable, so that there are no plays at all.
    const state = advance(startAt(start), start, services.solver);
    const setting = state && { summary, start: state, bounds, targets: this.targets, services };
    const refinementsOn = setting && refinementsByEntry(setting, summary.pendingAt(start));
    const refinements = new Set<SliceRefinement>();
    for (const target of targets) {
      services.checkTime();
      for (const refinement of refinementsOn ? summary.entriesTo(target.term).flatMap(refinementsOn) : []) {
        refinements.add(refinement);
        refinement.add(target);
      }
      target.floors.delete(this);
    }
    this.refinements = [...refinements];
  }

  /** One round on every slice. `after` is told of each slice's targets in turn. Says whether another round could help. */
  work(budget: number, after: (targets: Iterable<Target>) => void = () => {}): boolean {
    const wantedAt = (allowance: number) => (target: Target) =>
      allowance <= searchBudgets.mostForDetails || (target.event === 'fails' && !target.isFound);
    for (const refinement of this.refinements) {
      if (refinement.open(wantedAt(budget)).length === 0) continue;
      try {
        refinement.work(budget, wantedAt(budget));
      } finally {
        after(refinement.targets);
      }
    }
    return this.refinements.some((refinement) => refinement.open(wantedAt(budget * growth)).length > 0);
  }

  /** Works on the targets that are still open, until they are settled or the budget has grown to `most`. */
  settle(targets: readonly Target[], most = searchBudgets.mostForDetails): void {
    this.aimAt(targets.filter((target) => target.isOpen()));
    for (let budget = searchBudgets.first; budget <= most && this.work(budget); ) budget *= growth;
  }
}

/** A slice with more entries than this is too wide to search deeply, so a part of it is searched as well. */
const mostEntries = 6;

/** Gives the refinements for an entry. Entries that have the same slice share one. */
function refinementsByEntry(setting: SearchSetting, pending: readonly Code[]): (entry: Code) => SliceRefinement[] {
  const { summary } = setting;
  const order = new Map(summary.flow.entries.map((entry, at) => [entry, at]));
  const byEntry = new Map<Code, SliceRefinement[]>();
  const bySlice = new Map<string, SliceRefinement>();
  const refinementOn = (slice: Slice): SliceRefinement => {
    const key = `${slice.isPartial} ${[...slice.entries].map((code) => order.get(code)).sort()}`;
    const refinement = bySlice.get(key) ?? new SliceRefinement(setting, slice);
    bySlice.set(key, refinement);
    return refinement;
  };
  const slicesFor = (entry: Code): Slice[] => {
    const whole = summary.slice([entry, ...pending]);
    const part = whole.entries.size > mostEntries ? summary.slice([entry, ...pending], true) : whole;
    return part.entries.size < whole.entries.size ? [part, whole] : [whole];
  };
  return (entry) => {
    const refinements = byEntry.get(entry) ?? slicesFor(entry).map(refinementOn);
    byEntry.set(entry, refinements);
    return refinements;
  };
}
