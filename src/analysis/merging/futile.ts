import { isAssertion } from '../../core/term.js';
import type { Configuration } from '../../machine/configuration.js';
import type { Outcome } from '../../machine/outcome.js';
import type { Value } from '../../machine/value.js';
import type { Fingerprinter } from './fingerprint.js';
import { isUnchanged } from './unknowns.js';

// Why a play need not go on after a call that came to nothing. A call of O's that reverts as a whole, or that returns at
// once with nothing written that matters, leads back to the position before it. The search has been there, with fewer
// moves, more of l and a path condition that is no stronger. What failed inside the call has been noted by then.
//
// Say `withdraw(x)` begins with `require(x <= !balance)`. The side `x > balance` goes straight to the revert, so it is
// dropped before the solver is asked whether there is such an x. Put an `assert` before that revert, and it is followed.
//
// Two kinds of revert are followed all the same. One is of a call that was open where the search began, since the search
// never saw the position before it. The other may leave O with a closure or a cell: see visited.ts.

/** A failed `require` gets to its revert in fewer steps than this. */
const mostStepsToRevert = 32;

/** Tells the calls of O's that come to nothing. */
export class FutileCalls {
  constructor(
    private readonly fingerprinter: Fingerprinter,
    private readonly step: (from: Configuration) => Outcome,
  ) {}

  /** Whether the next step is the answer `revert` to such a call. */
  isReverting({ control, frames }: Configuration): boolean {
    if (control.kind !== 'raised' || control.how !== 'revert' || frames?.kind !== 'question') return false;
    return !this.fingerprinter.needsSavedStore(frames);
  }

  /** Whether the next step answers a call that has changed nothing since a `commit`. O could do the rest with its next move. */
  isReturningIdly({ control, frames, store, known, trace }: Configuration): boolean {
    if (control.kind !== 'value' || frames?.kind !== 'question' || !frames.isCommitted) return false;
    const { saved, method } = frames;
    if (trace?.last.kind !== 'call' || known !== saved.known || method.kind !== 'closure' || method.lambda.isFree)
      return false;
    if (this.fingerprinter.needsSavedStore(frames)) return false;
    return this.fingerprinter.slice.addresses.every((address) =>
      isUnchanged(saved.store.get(address) as Value, store.get(address) as Value),
    );
  }

  /** Whether P goes on to that in a few steps, with no branch, move or assertion on the way. */
  isAboutToRevert(start: Configuration): boolean {
    if (!start.build.features.mayRevert) return false;
    for (let at = start; at.steps - start.steps < mostStepsToRevert; ) {
      if (this.isReverting(at)) return true;
      if (at.control.kind === 'redex' && isAssertion(at.control.term)) return false;
      const outcome = this.step(at);
      if (outcome.kind !== 'next') return false;
      at = outcome.configuration;
    }
    return false;
  }

  /** Whether O's move and P's reply have led from `before` to `after`, and made no difference. */
  changedNothing(before: Configuration, after: Configuration): boolean {
    const isAnswered = after.frames === before.frames && after.known === before.known;
    if (!isAnswered || after.known.shared.size > 0) return false;
    if (after.store === before.store) return true;
    const isSame = (address: number): boolean =>
      isUnchanged(before.store.get(address) as Value, after.store.get(address) as Value);
    for (let address = before.build.references.length; address < before.store.size; address++)
      if (!isSame(address)) return false;
    return this.fingerprinter.slice.addresses.every(isSame);
  }
}
