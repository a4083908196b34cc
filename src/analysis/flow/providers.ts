import { type Recursion, recurse } from '../../core/recursion.js';
import { children, type Term } from '../../core/term.js';
import type { Flow } from './flow.js';
import type { AbstractValue, Code } from './graph.js';

// A method outside a slice still matters if it calls back: each callback gives O a fresh counter l, at the price of
// some k. Such a method is a provider.

/** At most `count` callbacks in one call, each under at least `depth` library calls. */
export interface Profile {
  readonly count: number;
  readonly depth: number;
}

export interface Provider extends Profile {
  readonly code: Code;
}

/** The plainest first: public ones, with few callbacks and little depth. */
export function providersOf(flow: Flow): Provider[] {
  const depths = depthsOf(flow);
  const counter = new Counter(flow, depths);
  const providers = flow.entries.flatMap((code) => {
    const depth = depths.get(code);
    return depth === undefined ? [] : [{ code, depth, count: recurse(counter.ofShape(code)) }];
  });
  const rank = ({ code, count }: Provider): number => Math.min(count, 1000) + (code.isPublic ? 0 : 1000);
  return providers.sort((a, b) => rank(a) - rank(b) || a.depth - b.depth);
}

/** The profiles that no other one beats in both count and depth. */
export function bestProfiles(providers: readonly Profile[]): Profile[] {
  const counts = new Map<number, number>();
  for (const { count, depth } of providers) counts.set(depth, Math.max(count, counts.get(depth) ?? 0));
  const all = [...counts].map(([depth, count]) => ({ count, depth }));
  return all.filter((one) => !all.some((other) => other.depth < one.depth && other.count >= one.count));
}

function depthsOf({ allCodes }: Flow): Map<Code, number> {
  const depths = new Map(allCodes.filter(({ callsBack }) => callsBack).map((code) => [code, 1]));
  for (const [code, depth] of depths) {
    for (const caller of code.callers) if (!depths.has(caller)) depths.set(caller, depth + 1);
  }
  return depths;
}

/** Counts the callbacks on the longest path. Recursion that can call back has no most. */
class Counter {
  private readonly counts = new Map<Code, number>();

  constructor(
    private readonly flow: Flow,
    private readonly depths: ReadonlyMap<Code, number>,
  ) {}

  *ofShape(shape: AbstractValue): Recursion<number> {
    if (shape.kind !== 'closure' || !this.depths.has(shape)) return shape.kind === 'abstract' ? 1 : 0;
    let count = this.counts.get(shape);
    if (count === undefined) {
      this.counts.set(shape, Number.POSITIVE_INFINITY);
      count = yield this.ofTerm(shape.lambda.body, shape);
      this.counts.set(shape, count);
    }
    return count;
  }

  private *ofTerm(term: Term, code: Code): Recursion<number> {
    if (term.kind === 'fun') return 0;
    if (term.kind === 'if') {
      return (
        (yield this.ofTerm(term.condition, code)) +
        Math.max(yield this.ofTerm(term.yes, code), yield this.ofTerm(term.no, code))
      );
    }
    let count = 0;
    if (term.kind === 'binary' && term.operator === 'apply') {
      // The copies of a helper share their terms, so the calls of this one are told by its callees.
      const callees = (this.flow.places.get(term.left) ?? []).flatMap(({ shapes }) => [...shapes]);
      for (const callee of callees) {
        if (callee.kind !== 'closure' || code.callees.has(callee)) count = Math.max(count, yield this.ofShape(callee));
      }
    }
    for (const child of children(term)) count += yield this.ofTerm(child, code);
    return count;
  }
}
