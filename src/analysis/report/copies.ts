import type { Bounds } from '../../core/bounds.js';
import { lengthOf } from '../../core/chain.js';
import { assertionsOf, type Program } from '../../core/program.js';
import { type Position, showPosition } from '../../core/source.js';
import type { Term } from '../../core/term.js';
import type { Witness } from './counterexample.js';
import { skipsLengths } from './cuts.js';
import type { Finding } from './findings.js';

// A front end may lower one assertion of the source several times, as in a modifier that it inlines. Each copy is
// searched by itself, and a report has one verdict for them all.

const copiesByProgram = new WeakMap<Program, Map<string, Term[]>>();

/** The assertions at this one's place, itself among them. */
export function copiesOf(program: Program, assertion: Term): readonly Term[] {
  const placeOf = (term: Term): string => showPosition(program.origins.position(term));
  let copies = copiesByProgram.get(program);
  if (!copies) {
    copies = new Map();
    for (const term of assertionsOf(program)) copies.set(placeOf(term), [...(copies.get(placeOf(term)) ?? []), term]);
    copiesByProgram.set(program, copies);
  }
  return copies.get(placeOf(assertion)) ?? [assertion];
}

/** One assertion for each place. */
export function withoutCopies(program: Program, assertions: readonly Term[]): Term[] {
  return [...new Set(assertions.flatMap((term) => copiesOf(program, term).slice(0, 1)))];
}

/** It fails if any copy fails, and is otherwise unknown if any is. */
export function mergeFindings(copies: readonly Finding[]): Finding {
  const [first = { verdict: 'unknown' }] = copies;
  if (copies.length <= 1) return first;
  const failing = copies.filter(({ verdict }) => verdict === 'fails');
  const unknown = copies.filter(({ verdict }) => verdict === 'unknown');
  const hasGaps = copies.some(({ cutAt, atAllBounds }) => !atAllBounds && skipsLengths(cutAt));
  if (failing.length > 0) {
    const shortest = unknown.length === 0 && !hasGaps && failing.every((each) => each.shortest);
    return { verdict: 'fails', witness: shortestOf(failing.map(({ witness }) => witness)), shortest };
  }
  const beyond = shortestOf(copies.map((each) => each.beyond));
  if (unknown[0]) {
    const holdsWithin = hasGaps ? undefined : unknown.map((each) => each.holdsWithin).reduce(within);
    return { ...unknown[0], holdsWithin, beyond };
  }
  const isNeverReached = copies.every(({ reached }) => reached === false);
  // The facts that keep a play from one copy would suggest that none gets to the line.
  const explained = isNeverReached ? copies : copies.filter(({ reached }) => reached !== false);
  return {
    verdict: first.verdict,
    beyond,
    reached: copies.some(({ reached }) => reached) || (isNeverReached ? false : undefined),
    cutAt: union(copies.map(({ cutAt }) => cutAt)),
    atAllBounds: copies.every(({ atAllBounds }) => atAllBounds) || undefined,
    stuckAt: union<Position>(copies.map(({ stuckAt }) => stuckAt)),
    invariant: union(explained.map(({ invariant }) => invariant)),
  };
}

function shortestOf(witnesses: readonly (Witness | undefined)[]): Witness | undefined {
  const found = witnesses.filter((witness) => witness !== undefined);
  return found.sort((a, b) => lengthOf(a.configuration.trace) - lengthOf(b.configuration.trace))[0];
}

/** The bounds that are inside both. */
function within(a: Bounds | undefined, b: Bounds | undefined): Bounds | undefined {
  if (!a || !b) return undefined;
  const least = (x?: number, y?: number): number | undefined => (x === undefined ? y : Math.min(x, y ?? x));
  return {
    k: Math.min(a.k, b.k),
    l: Math.min(a.l, b.l),
    loops: least(a.loops, b.loops),
    moves: least(a.moves, b.moves),
  };
}

function union<Item>(lists: readonly (readonly Item[] | undefined)[]): Item[] | undefined {
  const given = lists.filter((list) => list !== undefined);
  if (given.length === 0) return undefined;
  return [...new Map(given.flat().map((item) => [JSON.stringify(item), item])).values()];
}
