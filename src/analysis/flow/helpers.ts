import { type Recursion, recurse } from '../../core/recursion.js';
import { type Binary, isCall, type Lambda, subterms, type Term } from '../../core/term.js';

/** Terms in one helper, with the helpers that it calls, and in all the copies together. */
const mostInOne = 400;
const mostInAll = 200_000;

/**
 * Picks the calls for which the flow analysis makes a copy of the method called. Without that, methods that share
 * only a helper would seem to get each other's closures and cells through it, and would all fall into one slice.
 */
export class Helpers {
  private readonly sizes = new Map<Lambda, number>();
  private copied = 0;

  /** The helper to copy for this term, if it is a call by name of a small method that makes no closure and does not recur. */
  take(term: Binary): Lambda | undefined {
    const helper = calledBy(term);
    const size = helper ? recurse(this.sizeOf(helper)) : Number.POSITIVE_INFINITY;
    if (size > mostInOne || this.copied > mostInAll) return undefined;
    this.copied += size;
    return helper;
  }

  private *sizeOf(lambda: Lambda): Recursion<number> {
    let size = this.sizes.get(lambda);
    if (size !== undefined) return size;
    this.sizes.set(lambda, Number.POSITIVE_INFINITY);
    const terms = subterms([lambda.body]);
    size = terms.some(({ kind }) => kind === 'fun') ? Number.POSITIVE_INFINITY : terms.length;
    for (const callee of terms.flatMap((term) => calledBy(term) ?? [])) size += yield this.sizeOf(callee);
    this.sizes.set(lambda, size);
    return size;
  }
}

function calledBy(term: Term): Lambda | undefined {
  const binding = isCall(term) && term.left.kind === 'name' && term.left.binding;
  return binding && binding.kind === 'method' ? binding.lambda : undefined;
}
