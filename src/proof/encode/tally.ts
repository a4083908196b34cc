import { add, compare, type Integer, isConcrete, join, test, zero } from '../../arithmetic/integer.js';
import { type Store, type Variable, valueAt } from './clause.js';
import type { Instance, Run } from './run.js';
import type { ObjectKind, Tally } from './survey.js';
import { nth } from './unpack.js';

// The store follows one object, which says nothing of all objects together: that a count is the number of open
// handles, say. So it also keeps tallies over the cells of all objects of a kind, to which each adds its share.

/** Never negative, so no object's share is more than the whole. */
function shareOf(run: Run, { measure, variable }: Tally, value: Integer): Integer {
  if (measure === 'zeros') return test(compare('==', value, zero));
  if (isConcrete(value)) return value.constant > 0n ? value : zero;
  // A symbol of the tally's own, so that a slice without the tally is also without this constraint.
  const share = valueAt(run.freshStore(), variable);
  const isExact = join('or', [compare('==', share, value), compare('==', share, zero)]);
  run.assume(join('and', [compare('>=', share, value), compare('>=', share, zero), isExact]));
  return share;
}

/** Takes note of some fields of an object changing. With no store `before`, the object is new. */
export function recount(
  run: Run,
  kind: ObjectKind,
  fields: readonly Variable[],
  values: readonly Integer[],
  before?: Store,
): void {
  for (const tally of kind.tallies.filter(({ field }) => fields.includes(field))) {
    const others = add(
      run.read(tally.variable),
      before ? shareOf(run, tally, valueAt(before, tally.field)) : zero,
      -1n,
    );
    run.write([tally.variable], [add(others, shareOf(run, tally, nth(values, fields.indexOf(tally.field))))]);
  }
}

/** Each tally has this object's share in it. */
export function countIn(run: Run, { kind, own }: Instance): void {
  for (const tally of kind.tallies)
    run.assume(compare('>=', run.read(tally.variable), shareOf(run, tally, valueAt(own ?? run.store, tally.field))));
}
