import { type Recursion, recurse } from '../../core/recursion.js';
import type { Binary } from '../../core/term.js';
import { children, isCall, type Term } from '../../core/term.js';
import { unreachable } from '../../core/unreachable.js';
import type { Flow } from './flow.js';
import type { AbstractValue, Code } from './graph.js';

// Erasing O's calls of the methods outside a slice changes nothing that the slice's own calls do (see slice.ts), but it
// may break the bound on l. Each callback gives O a fresh counter l, at the price of some k. A method that can call
// back is a provider.
//
// Say `inc` fails on its third call, k = 2 and l = 1. Alone, O gets one call of `inc`. Beside a method `ping` that
// calls back three times and touches nothing, O calls `ping`, and `inc` once in each callback. Erase `ping`, and three
// calls of `inc` stand in a row, which l forbids. So the slice of `inc` with the real l would miss this failure.
// All that matters of `ping` is its profile: three callbacks, each under one call. See bounded/phantom.ts.
//
// A profile may say too much, but never too little. So a callback in a loop counts as any number of them, whatever the
// bound on rounds. A `try` counts its body and its handler, since the body may raise at its very end. A `throw` or a
// `revert` only cuts a call short, and gives back none of l. An invariant that calls back gets stuck, and provides nothing.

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
    return depth === undefined || code.isInvariant ? [] : [{ code, depth, count: recurse(counter.ofShape(code)) }];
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
  const costOf = ({ lambda }: Code): number => Number(!lambda.isFree);
  const depths = new Map(allCodes.filter(({ callsBack }) => callsBack).map((code) => [code, costOf(code)]));
  const waiting = [...depths.keys()];
  for (const code of waiting) {
    for (const caller of code.callers) {
      const depth = (depths.get(code) ?? 0) + costOf(caller);
      if (depth >= (depths.get(caller) ?? Number.POSITIVE_INFINITY)) continue;
      depths.set(caller, depth);
      waiting.push(caller);
    }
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
    switch (term.kind) {
      case 'fun':
        return 0;
      case 'if': {
        const longerSide = Math.max(yield this.ofTerm(term.yes, code), yield this.ofTerm(term.no, code));
        return longerSide + (yield this.ofTerm(term.condition, code));
      }
      case 'loop':
        return (yield this.ofTerm(term.round, code)) > 0 ? Number.POSITIVE_INFINITY : 0;
      // Each part of these runs at most once.
      case 'try':
      case 'nil':
      case 'int':
      case 'unit':
      case 'name':
      case 'unary':
      case 'binary':
      case 'let':
      case 'letrec': {
        let count = isCall(term) ? yield this.ofCall(term, code) : 0;
        for (const child of children(term)) count += yield this.ofTerm(child, code);
        return count;
      }
      default:
        return unreachable(term);
    }
  }

  private *ofCall({ left }: Binary, code: Code): Recursion<number> {
    let count = 0;
    const callees = (this.flow.places.get(left) ?? []).flatMap(({ shapes }) => [...shapes]);
    for (const callee of callees) {
      // The copies of a helper share their terms, so the calls of this one are told by its callees.
      if (callee.kind !== 'closure' || code.callees.has(callee)) count = Math.max(count, yield this.ofShape(callee));
    }
    return count;
  }
}
