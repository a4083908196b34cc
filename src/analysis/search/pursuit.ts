import type { Bounds } from '../../language/syntax.js';
import type { Configuration } from '../../machine/configuration.js';
import { proveAssertion } from '../../proof/prover.js';
import { Interrupted } from '../../solver/solver.js';
import type { Context } from '../context.js';
import { Ladder } from './ladder.js';
import { firstBudget, growth, Search } from './search.js';
import type { Target } from './target.js';

/** Most assertions are decided on less than this, and never pay for a proof or for the ladder. */
const budgetForProofs = 2000;
const budgetForLadder = 32_000;

/** A search in rounds of growing budgets, so that a hard assertion never keeps an easy one waiting. */
export class Pursuit {
  readonly search: Search;
  readonly ladder: Ladder;
  /** Why the work was cut short, if it was. */
  interruption: string | undefined;

  constructor(
    private readonly start: Configuration,
    bounds: Bounds,
    private readonly context: Context,
    /** Whether a Horn proof may settle an assertion. The prover's own searches do without. */
    private readonly usesProofs = true,
  ) {
    this.search = new Search(start, bounds, context);
    this.ladder = new Ladder(start, bounds, context);
  }

  /** Decides which of the targets fail. `after` is told of those that there may be news on. */
  decide(targets: readonly Target[], after: (targets: Iterable<Target>) => void = () => {}): void {
    this.attempt(() => {
      this.search.pursue(targets);
      for (let [budget, effort, goesOn] = [firstBudget, 0, true]; goesOn; budget *= growth) {
        goesOn = this.search.work(budget, after);
        const hard = (): Target[] => targets.filter((target) => !target.isFound && target.isOpen());
        if (budget >= budgetForProofs || !goesOn) this.prove(hard(), effort++, after);
        if (budget >= budgetForLadder && goesOn) this.ladder.climb(hard(), budget / growth);
        after(targets);
      }
    });
  }

  /** Runs `work` unless the time is up, and notes it if the time runs out. */
  attempt(work: () => void): void {
    try {
      if (this.interruption === undefined) work();
    } catch (thrown) {
      if (!(thrown instanceof Interrupted)) throw thrown;
      this.interruption = thrown.message;
    }
  }

  whyUnknown({ doubt }: Target): string {
    return doubt ?? this.interruption ?? 'the search could not decide it';
  }

  private prove(targets: readonly Target[], effort: number, after: (targets: Iterable<Target>) => void): void {
    for (const target of targets) {
      if (!this.usesProofs || !proveAssertion(this.start.build.program, target.term, this.context, effort)) continue;
      target.exclude();
      after([target]);
    }
  }
}
