import type { Bounds } from '../../core/bounds.js';
import { lengthOf } from '../../core/chain.js';
import type { Term } from '../../core/term.js';
import type { Configuration } from '../../machine/configuration.js';
import { FlowSummary } from '../flow/summary.js';
import { growth, searchBudgets, weighted } from '../schedule/budgets.js';
import type { AnalysisServices } from '../services.js';
import type { TargetEvent } from './breadth-first.js';
import { HardTargets } from './hard-targets.js';
import type { SliceRefinement } from './slice-refinement.js';
import { SliceRefinements } from './slice-refinements.js';
import { advance, startAt } from './state.js';
import { type BestPlay, Target } from './target.js';
import type { Targets } from './target-observer.js';

/** The targets of one search from one configuration, shared out among the slices that could meet them. */
export class BoundedSearch {
  readonly summary: FlowSummary;
  private readonly targets: Targets = { fails: new Map(), stuck: new Map(), reached: new Map() };
  private refinements: SliceRefinement[] = [];
  private hard: HardTargets | undefined;

  constructor(
    private readonly start: Configuration,
    private readonly bounds: Bounds,
    private readonly services: AnalysisServices,
  ) {
    this.summary = FlowSummary.of(start);
  }

  get cuts(): number {
    return this.refinements.reduce((sum, { cuts }) => sum + cuts, this.hard?.cuts ?? 0);
  }

  /** How many slices still have targets with no verdict. */
  get breadth(): number {
    const all = [...this.refinements, ...(this.hard?.parts ?? [])];
    return all.filter((refinement) => refinement.open(({ isFound }) => !isFound).length > 0).length;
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
    const slices = setting && new SliceRefinements(setting);
    // With no bounds the prover does the work of the abstract games, and on a heavy program does it for less.
    const usesAbstraction = Number.isFinite(bounds.l) || (start.build.program.library.weight ?? 1) === 1;
    const hard = setting && slices && usesAbstraction ? new HardTargets(setting, slices) : undefined;
    const refinements = new Set<SliceRefinement>();
    for (const target of targets) {
      services.checkTime();
      const wholes = slices ? summary.entriesTo(target.term).map((entry) => slices.whole(entry)) : [];
      for (const refinement of wholes) {
        refinements.add(refinement);
        refinement.add(target);
      }
      hard?.offer(target, wholes);
      target.floors.delete(this);
    }
    this.refinements = [...refinements];
    this.hard = hard;
  }

  /** One round on every slice. `after` is told of each slice's targets in turn. Says whether another round could help. */
  work(budget: number, after: (targets: Iterable<Target>) => void = () => {}): boolean {
    const { weight = 1 } = this.start.build.program.library;
    const mostFor = (target: Target): number =>
      this.hard?.hasCostlyDetails(target) ? searchBudgets.mostForWideDetails : searchBudgets.mostForDetails;
    const wantedAt = (allowance: number) => (target: Target) =>
      allowance <= mostFor(target) || (target.event === 'fails' && !target.isFoundInSomeCopy);
    const workOn = (refinement: SliceRefinement): void => {
      if (refinement.open(wantedAt(budget)).length === 0) return;
      try {
        refinement.work(weighted(budget, weight), wantedAt(budget));
      } finally {
        after(refinement.targets);
      }
    };
    // An abstract game of a heavy program costs more than finding most of its bugs does.
    const first = weight > 1 && budget <= searchBudgets.mostBeforeAbstraction ? this.refinements : [];
    for (const refinement of first) workOn(refinement);
    this.hard?.workAbstractly(budget, wantedAt(budget), after);
    for (const refinement of [...(this.hard?.partsLeft() ?? []), ...this.refinements.slice(first.length)])
      workOn(refinement);
    const isWanted = wantedAt(budget * growth);
    const all = [...this.refinements, ...(this.hard?.parts ?? [])];
    return all.some((refinement) => refinement.open(isWanted).length > 0) || Boolean(this.hard?.goesOn(isWanted));
  }

  /** Works on the targets that are still open, until they are settled or the budget has grown to `most`. */
  settle(targets: readonly Target[], most = searchBudgets.mostForDetails): void {
    this.aimAt(targets.filter((target) => target.isOpen()));
    for (let budget = searchBudgets.first; budget <= most && this.work(budget); ) budget *= growth;
  }
}
