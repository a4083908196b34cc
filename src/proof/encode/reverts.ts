import { choice, compare, type Integer, one, sameInteger } from '../../arithmetic/integer.js';
import type { Value } from '../../machine/value.js';
import { type Store, type StoreVariable, valueAt } from './clause.js';
import { share } from './disclosure.js';
import { type ObjectKind, widenAndRestart } from './inventory.js';
import { putInRegion } from './pack.js';
import { assigned, type Instance, type PathEncoder } from './path-encoder.js';

// A revert puts back the store that its `try` or call began with, but O keeps what it has learnt. So the variables of
// the globals go back, and so do the fields of an object that O held already. An object that O got since stays held,
// with its fields as they are: its cells were made since. That is exact for the object that the store follows, and each
// derivation of a play does the same with its own, so their views still agree (see objects.ts).
//
// Say `open` adds 1 to `count` and gives O a `close`, and O calls it inside a `flash` that then reverts. After `flash`,
// `count` is as before and O holds a `close`. So `count ≥ 1 while O holds a close` is rightly not proved.
//
// This is also why `across` still covers a callback. A call that reverts is one more whole call of O's, whose clause
// takes the store from where the call began to what is left of it.

export interface Snapshot {
  readonly store: Store;
  readonly owns: ReadonlyMap<Instance, Store | undefined>;
  readonly exact: readonly number[];
}

export function snapshotOf(path: PathEncoder): Snapshot {
  const exact = [...path.homes].flatMap(([id, home]) => (home.kind === 'exact' ? [id] : []));
  return { store: path.store, owns: new Map(path.instances.map((instance) => [instance, instance.own])), exact };
}

/** For a `try` that catches a revert, once the machine has put back its own store. */
export function undoSince(path: PathEncoder, { store, owns, exact }: Snapshot): void {
  for (const [instance, before] of owns) {
    const family = [instance.kind, ...instance.kind.children];
    if (before && instance.own) instance.own = assigned(before, ...leftOf(family, before, instance.own));
  }
  undoStore(path, store);
  path.opened = [];
  for (const id of exact) restoreEscaped(path, id);
}

/** Gives the variables that do not simply go back. */
export function undoStore(path: PathEncoder, before: Store): StoreVariable[] {
  const kinds = [...path.inventory.kinds.values()];
  const [variables, values] = leftOf(kinds, before, path.store);
  // Which objects' shares go back is not known, so nothing is known of a tally that has changed.
  const tallies = kinds
    .flatMap(({ tallies: all }) => all.map(({ variable }) => variable))
    .filter(hasChanged(before, path.store));
  const unknown = path.freshStore();
  path.store = before;
  path.write([...variables, ...tallies], [...values, ...tallies.map((variable) => valueAt(unknown, variable))]);
  return [...variables, ...tallies];
}

function hasChanged(before: Store, now: Store): (variable: StoreVariable) => boolean {
  return (variable) => !sameInteger(valueAt(before, variable), valueAt(now, variable));
}

/** The variables of objects that have changed, with what a revert leaves in them. */
function leftOf(kinds: readonly ObjectKind[], before: Store, now: Store): [StoreVariable[], Integer[]] {
  const changes = kinds.flatMap(({ held, fields }) => {
    const wasHeld = compare('==', valueAt(before, held), one);
    return [held, ...fields]
      .filter(hasChanged(before, now))
      .map(
        (variable) =>
          [
            variable,
            variable === held ? valueAt(now, held) : choice(wasHeld, valueAt(before, variable), valueAt(now, variable)),
          ] as const,
      );
  });
  return [changes.map(([variable]) => variable), changes.map(([, value]) => value)];
}

/** A cell that was exact, and that other code can reach by now, has its old contents again. Its region must know those. */
function restoreEscaped(path: PathEncoder, id: number): void {
  const home = path.homes.get(id);
  if (home?.kind === 'member') widenAndRestart(path.inventory.policy.weak, home.site);
  const address = path.addresses.get(id);
  if (home?.kind === 'loose' && address !== undefined)
    putInRegion(path, home.region, path.at.store.get(address) as Value, share);
}
