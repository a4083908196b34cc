import { add, compare, type Integer, isConcrete, join, test, zero } from '../../arithmetic/integer.js';
import { type Store, type StoreVariable, valueAt } from './clause.js';
import type { ObjectKind, Tally } from './inventory.js';
import type { Instance, PathEncoder } from './path-encoder.js';
import { nth } from './unpack.js';

// The store follows one object, which says nothing of all objects together: that a count is the number of open
// handles, say. So it also keeps tallies over the cells of all objects of a kind, to which each adds its share.

/** Never negative, so no object's share is more than the whole. */
function shareOf(path: PathEncoder, { measure, variable }: Tally, value: Integer): Integer {
  if (measure === 'zeros') return test(compare('==', value, zero));
  if (isConcrete(value)) return value.constant > 0n ? value : zero;
  // A symbol of the tally's own, so that a slice without the tally is also without this constraint.
  const share = valueAt(path.freshStore(), variable);
  const isExact = join('or', [compare('==', share, value), compare('==', share, zero)]);
  path.assume(join('and', [compare('>=', share, value), compare('>=', share, zero), isExact]));
  return share;
}

/** Takes note of some fields of an object changing. With no store `before`, the object is new. */
export function recount(
  path: PathEncoder,
  kind: ObjectKind,
  fields: readonly StoreVariable[],
  values: readonly Integer[],
  before?: Store,
): void {
  for (const tally of kind.tallies.filter(({ field }) => fields.includes(field))) {
    const others = add(
      path.read(tally.variable),
      before ? shareOf(path, tally, valueAt(before, tally.field)) : zero,
      -1n,
    );
    path.write([tally.variable], [add(others, shareOf(path, tally, nth(values, fields.indexOf(tally.field))))]);
  }
}

/** Each tally has this object's share in it. */
export function countIn(path: PathEncoder, { kind, own }: Instance): void {
  for (const tally of kind.tallies)
    path.assume(
      compare('>=', path.read(tally.variable), shareOf(path, tally, valueAt(own ?? path.store, tally.field))),
    );
}
