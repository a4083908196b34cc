import { unbounded } from '../core/bounds.js';
import { assertionsOf } from '../core/program.js';
import type { Term } from '../core/term.js';
import type { Configuration } from '../machine/configuration.js';
import { proverFor } from '../proof/prover.js';
import { Interrupted } from '../solver/solver.js';
import { BoundedSearch } from './bounded/search.js';
import { reachabilityBudgets } from './schedule/budgets.js';
import { rationed } from './schedule/ration.js';
import type { AnalysisServices } from './services.js';

/** Tells whether a proved assertion is safe only because no client can get to it. */
export class Reachability {
  private reachedEarly: ReadonlySet<Term> | undefined;

  constructor(
    private readonly start: Configuration,
    private readonly services: AnalysisServices,
  ) {}

  /** Undefined if that is not known. `effort` is what the assertion's own proof took. */
  of(assertion: Term, effort: number): boolean | undefined {
    try {
      this.reachedEarly ??= this.search();
      if (this.reachedEarly.has(assertion)) return true;
      const prover = proverFor(this.start.build.program, this.services.checkTime);
      const { kind } = prover.attempt({ kind: 'reached', term: assertion }, this.services, effort);
      return kind === 'proved' ? false : undefined;
    } catch (thrown) {
      // The proof stands without this note.
      if (thrown instanceof Interrupted) return undefined;
      throw thrown;
    }
  }

  /** A short play reaches most assertions, and finding one is far cheaper than failing to prove that there is none. */
  private search(): Set<Term> {
    const assertions = assertionsOf(this.start.build.program);
    const { weight = 1 } = this.start.build.program.library;
    const solver = rationed(this.services.solver, reachabilityBudgets.queries * assertions.length * weight);
    const search = new BoundedSearch(
      this.start,
      { ...unbounded, k: reachabilityBudgets.depth },
      { ...this.services, solver },
    );
    const targets = assertions.map((term) => search.target('reached', term));
    search.aimAt(targets);
    search.work(reachabilityBudgets.search);
    return new Set(targets.filter(({ isFound }) => isFound).map(({ term }) => term));
  }
}
