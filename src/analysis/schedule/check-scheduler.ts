import type { Bounds } from '../../core/bounds.js';
import { unbounded } from '../../core/bounds.js';
import type { Configuration } from '../../machine/configuration.js';
import { proveAssertion, proverFor } from '../../proof/prover.js';
import { BoundedSearch } from '../bounded/search.js';
import { SmallerBoundsSearch } from '../bounded/smaller-bounds.js';
import type { Target } from '../bounded/target.js';
import type { AnalysisServices } from '../services.js';
import { checkBudgets, growth, searchBudgets } from './budgets.js';
import { costOfEncoding } from './encoding-cost.js';
import { Scheduler } from './scheduler.js';

/** Each round of `check` searches, and hands the assertions that outlast the search to the prover. */
export class CheckScheduler extends Scheduler {
  readonly search: BoundedSearch;
  readonly smallerBounds: SmallerBoundsSearch;
  /** That of the next proof. */
  private effort = 0;

  constructor(
    private readonly start: Configuration,
    private readonly bounds: Bounds,
    private readonly services: AnalysisServices,
    /** Whether a Horn proof may settle an assertion. Without, the verdicts are the search's alone. */
    private readonly usesProofs = true,
  ) {
    super();
    this.search = new BoundedSearch(start, bounds, services);
    this.smallerBounds = new SmallerBoundsSearch(start, bounds, services);
  }

  /** Decides which of the targets fail. `after` is told of those that there may be news on, and `onHard` of those that will take long. */
  decide(
    targets: readonly Target[],
    after: (targets: Iterable<Target>) => void = () => {},
    onHard?: (targets: readonly Target[]) => void,
  ): void {
    const unfound = (): Target[] => targets.filter((target) => !target.isFound && target.isOpen());
    const hard = (): Target[] => unfound().filter(({ isFoundInSomeCopy }) => !isFoundInSomeCopy);
    this.attempt(() => this.search.aimAt(targets));
    this.inRounds(({ scale }) => {
      const budget = searchBudgets.first * scale;
      const goesOn = this.search.work(budget, after);
      while (this.isProofDue(budget, goesOn)) {
        // The first proof is cheap, and the second may take seconds.
        if (this.effort === 1) onHard?.(hard());
        // A cheap proof of a failing assertion's other copies shows that the counterexample is a shortest one.
        this.prove(this.effort === 0 ? unfound() : hard(), budget, after);
      }
      if (goesOn && budget === checkBudgets.smallerBounds) onHard?.(hard());
      if (goesOn && budget >= checkBudgets.smallerBounds) this.smallerBounds.climb(hard(), budget / growth ** 2);
      after(targets);
      return goesOn;
    });
  }

  /** Tries to prove that no play gets stuck at the terms which the search has left open. */
  proveUnmet(targets: readonly Target[]): void {
    for (const target of this.usesProofs ? targets.filter((each) => !each.isFound && each.isOpen()) : []) {
      const prover = proverFor(this.start.build.program, this.services.checkTime);
      if (prover.attempt({ kind: 'stuck', term: target.term }, this.services, 1).kind === 'proved') target.exclude();
    }
  }

  whyUnknown({ doubt }: Target): string {
    return doubt ?? this.interruption ?? 'the search could not decide it';
  }

  private isProofDue(budget: number, goesOn: boolean): boolean {
    const due = checkBudgets.proofs[this.effort] ?? Number.POSITIVE_INFINITY;
    // When the search can do no more, a proof is the last hope.
    if (!goesOn) return this.effort < 2 || due <= budget;
    // Most of the first proof's cost is to load Z3, which pays off sooner when many slices are hard.
    const spent = this.effort === 0 ? budget * this.search.breadth : budget;
    return due <= spent && costOfEncoding(this.start.build.program.library) <= budget;
  }

  private prove(targets: readonly Target[], budget: number, after: (targets: Iterable<Target>) => void): void {
    const effort = this.effort++;
    if (!this.usesProofs || targets.length === 0) return;
    if (effort === 0)
      this.spotFailures(
        targets.filter(({ isMetBeyond }) => !isMetBeyond),
        budget / growth,
      );
    for (const target of targets) {
      this.services.checkTime();
      if (target.isMetBeyond || !proveAssertion(this.start.build.program, target.term, this.services, effort)) continue;
      target.exclude();
      after([target]);
    }
  }

  /** Trying to prove what is false is slow, and a short search past the bounds often shows that it is. */
  private spotFailures(targets: readonly Target[], budget: number): void {
    const search = new BoundedSearch(this.start, { ...unbounded, k: 2 * this.bounds.k }, this.services);
    const copies = new Map(targets.map((target) => [target, search.target('fails', target.term)]));
    search.aimAt([...copies.values()]);
    search.work(budget);
    for (const [target, copy] of copies) target.isMetBeyond = copy.isFound;
  }
}
