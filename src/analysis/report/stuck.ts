import type { Program } from '../../core/program.js';
import type { Term } from '../../core/term.js';
import { subterms } from '../../core/term.js';
import { initialConfiguration } from '../../machine/build.js';
import type { Code } from '../flow/graph.js';
import { FlowSummary } from '../flow/summary.js';

/** Of the terms at which paths get stuck, those that might have led on to an assertion, or changed what it sees. */
export function stuckBefore(program: Program, stuck: readonly Term[]): (assertion: Term) => Term[] {
  if (stuck.length === 0) return () => [];
  const summary = FlowSummary.of(initialConfiguration(program));
  const entriesToStuck = new Map(stuck.map((term) => [term, summary.entriesTo(term)]));
  return (assertion) => {
    const entries = summary.entriesTo(assertion);
    // No value flows out of a stuck term, so the code that it would have led to may seem to have no callers.
    if (entries.length === 0) return [...stuck];
    const slice = summary.slice(entries);
    const [first] = slice.entries;
    const isAlone = slice.entries.size === 1 && slice.addresses.length === 0;
    return stuck.filter(
      (term) =>
        entriesToStuck.get(term)?.some((entry) => slice.entries.has(entry)) &&
        !(isAlone && first && comesFirst(assertion, term, first)),
    );
  };
}

/**
 * Nothing is known of what an unsupported construct does, so it may affect every assertion. Only in a view that O calls
 * does it affect just those that the view can reach.
 */
export function unsupportedBefore(
  program: Program,
  unsupported: readonly Term[],
): (assertion: Term) => Term | undefined {
  if (unsupported.length === 0) return () => undefined;
  const summary = FlowSummary.of(initialConfiguration(program));
  const entriesTo = new Map(unsupported.map((term) => [term, summary.entriesTo(term)]));
  return (assertion) => {
    const own = summary.entriesTo(assertion);
    return unsupported.find((term) => entriesTo.get(term)?.some((entry) => !entry.isView || own.includes(entry)));
  };
}

/** Whether O can get to a term only by calling a view. */
export function isOnlyInViews(program: Program, term: Term): boolean {
  return FlowSummary.of(initialConfiguration(program))
    .entriesTo(term)
    .every(({ isView }) => isView);
}

/** Whether the verdict on one of these assertions would be `unknown` if a play came to the construct. */
export function affectsSome(program: Program, construct: Term, assertions: readonly Term[]): boolean {
  return assertions.some(unsupportedBefore(program, [construct]));
}

/** Whether both are in the body of a method that only O calls, with the assertion first. */
function comesFirst(assertion: Term, term: Term, { lambda, callers, assertions, mayGetStuck }: Code): boolean {
  const areInBody = assertions.includes(assertion) && mayGetStuck.includes(term);
  const order = subterms([lambda], (part) => part !== assertion);
  return callers.size === 0 && areInBody && order.indexOf(assertion) < order.indexOf(term);
}
