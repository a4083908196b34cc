import type { Configuration, Move } from '../../machine/configuration.js';
import { mapLeaves } from '../../machine/map-integers.js';
import { type Cell, isNamed, type Method, type Named, namesIn, type Value } from '../../machine/value.js';
import type { Transaction } from './transaction.js';

// A method or a cell that P makes during a transaction is made anew in each order. Its twin there is the one that P gives
// out in the same place of the same move.

/** By the id of the play's own. */
export type Twins = ReadonlyMap<number, readonly [played: Named, ordered: Named]>;

export function isMadeByP(id: number, { calls }: Transaction): boolean {
  return calls.some(({ turns }) => turns.some(({ start, end }) => id > start.made && id <= end.made));
}

export function withTwins(twins: Twins | undefined, played: Move, ordered: Move): Twins | undefined {
  const those = namesIn(ordered.value);
  const found = namesIn(played.value).flatMap((named, at) => {
    const twin = those[at];
    return twin?.kind === named.kind && !twins?.has(named.id) ? [[named.id, [named, twin]] as const] : [];
  });
  return found.length === 0 ? twins : new Map([...(twins ?? []), ...found]);
}

/** A move of O's, for an order. Undefined if it needs a name that has no twin yet. */
export function inTwins<Played extends Pick<Move, 'method' | 'value' | 'store'>>(
  move: Played,
  twins: Twins | undefined,
  needsTwin: (id: number) => boolean,
): Played | undefined {
  const isMissing = (value: Value): boolean => namesIn(value).some(({ id }) => needsTwin(id) && !twins?.has(id));
  const twinOf = (value: Value): Value =>
    mapLeaves(value, (leaf) => (isNamed(leaf) && needsTwin(leaf.id) ? (twins?.get(leaf.id)?.[1] ?? leaf) : leaf));
  if (isMissing(move.method) || isMissing(move.value)) return undefined;
  const store = move.store
    .filter((entry) => !entry.some(isMissing))
    .map(([cell, content]) => [twinOf(cell) as Cell, twinOf(content)]);
  return { ...move, method: twinOf(move.method) as Method, value: twinOf(move.value), store };
}

/** The new methods that O holds after both the play and an order. */
export function twinMethods(twins: Twins | undefined, { made }: Configuration): (readonly [Named, Named])[] {
  return [...(twins?.values() ?? [])].filter(([{ kind, id }]) => kind === 'closure' && id > made);
}
