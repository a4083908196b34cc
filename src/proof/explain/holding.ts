import type { StoreVariable } from '../encode/clause.js';

// Words for the objects that O holds. `held` is the variable that says whether the store follows one.

/** The objects of a kind, to follow `each`. */
export function nounOf(held: StoreVariable | undefined): string {
  return held?.holds?.().replace(/^the /, '') ?? '';
}

/** Exactly the objects that the clauses count, which a sum or a claim that there is one depends on. */
function counted(held: StoreVariable | undefined): string {
  const which = held?.countsUnseen?.() ? 'was given out or put in a cell that may be shared' : 'the client holds';
  return `${nounOf(held)} that ${which}`;
}

export function describeHolding(held: StoreVariable, isHeld: boolean): string {
  if (held.countsUnseen?.()) return `there is ${isHeld ? 'some' : 'no'} ${counted(held)}`;
  return `the client ${isHeld ? 'holds' : 'does not hold'} ${held.holds?.()}`;
}

export function describeTally({ measure, field }: NonNullable<StoreVariable['tally']>): string {
  return measure === 'sum'
    ? `(the sum of every positive ${field.name}, over each ${counted(field.guard)})`
    : `(the count of ${field.name} at 0, over each ${counted(field.guard)})`;
}
