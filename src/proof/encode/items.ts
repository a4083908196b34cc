import { add, compare, type Formula, type Integer, join, one, zero } from '../../arithmetic/integer.js';
import { type ListType, type MapType, mentions, sameType, type Type, typeKey } from '../../core/type.js';
import { filledMap } from '../../machine/maps.js';
import { type ListValue, list, type MapValue, pair, unit, type Value } from '../../machine/value.js';
import { Uncovered } from './clause.js';
import { widenAndRestart } from './inventory.js';
import type { PathEncoder } from './path-encoder.js';
import { isTabular, plainType } from './shape.js';
import { type CollectionView, either, knownView, standInFor } from './views.js';

// The items that go into a collection and come out of it.

/** The collections in a value, without looking inside them. */
export function collectionsIn(value: Value): (ListValue | MapValue)[] {
  if (value.kind === 'pair') return [...collectionsIn(value.left), ...collectionsIn(value.right)];
  return value.kind === 'list' || value.kind === 'map' ? [value] : [];
}

export function poolOfItems(type: ListType | MapType): string {
  return `items of ${typeKey(plainType(type))}`;
}

/** Takes an item that no table can hold. */
export type ToPool = (type: ListType | MapType, item: Value) => void;

export function viewOf(toPool: ToPool, value: ListValue | MapValue): CollectionView {
  const known = knownView(value);
  if (known) return known;
  if (value.kind === 'map') return filledView(toPool, value);
  const type = plainType(value.type);
  const empty = { type, length: zero, itemAt: isTabular(type) ? () => anyItem(toPool, type.item) : undefined };
  return value.items.reduce<CollectionView>((view, item) => appended(toPool, view, item), empty);
}

/** The machine has written nothing to this map. */
function filledView(toPool: ToPool, { type: declared, otherwise, sum }: MapValue): CollectionView {
  const type = plainType(declared);
  const item = admit(toPool, type, otherwise);
  return { type, total: sum && { sum, hadNegative: zero }, itemAt: item && (() => item) };
}

function anyItem(toPool: ToPool, type: Type): Value {
  if (type.kind === 'pair') return pair(anyItem(toPool, type.left), anyItem(toPool, type.right));
  if (type.kind === 'list') return standInFor(viewOf(toPool, list(type, [])));
  if (type.kind !== 'map') return type.kind === 'int' ? zero : unit;
  return standInFor(
    filledView(toPool, filledMap(type, anyItem(toPool, type.item), type.item.kind === 'int' ? zero : undefined)),
  );
}

export function appended(toPool: ToPool, view: CollectionView, value: Value): CollectionView {
  const item = admit(toPool, view.type, value);
  return joined(view, { type: view.type, length: one, itemAt: item && (() => item) });
}

/** Outside a list that is not empty, the table repeats its own items. So "every item is positive" needs no range. */
export function joined(front: CollectionView, back: CollectionView): CollectionView {
  const { length: split = zero, itemAt: first } = front;
  const { length: rest = zero, itemAt: second } = back;
  const isInFront = (index: Integer): Formula =>
    join('and', [compare('>', split, zero), join('or', [compare('<', index, split), compare('<=', rest, zero)])]);
  return {
    type: front.type,
    length: add(split, rest),
    itemAt:
      first &&
      second &&
      (([index = zero]) => either(isInFront(index), first([index]), second([add(index, split, -1n)]))),
  };
}

/** Takes an item into a collection of this type. Gives it as a table holds it, or nothing if it went to the pool. */
export function admit(toPool: ToPool, type: ListType | MapType, item: Value): Value | undefined {
  if (isTabular(type)) return tabulated(toPool, item, type.item);
  toPool(type, item);
  return undefined;
}

function tabulated(toPool: ToPool, value: Value, type: Type): Value {
  if (value.kind === 'pair' && type.kind === 'pair')
    return pair(tabulated(toPool, value.left, type.left), tabulated(toPool, value.right, type.right));
  const isCollection = value.kind === 'list' || value.kind === 'map';
  if (isCollection ? !sameType(plainType(value.type), type) : value.kind !== type.kind)
    throw new Uncovered('a type mismatch may put a value of the wrong kind in a list or a map');
  return isCollection ? standInFor(viewOf(toPool, value)) : value;
}

/** O is given every item of a list. So each is taken to be disclosed as soon as it is put in any list of that type. */
export function discloseItems(path: PathEncoder, value: Value): void {
  const { disclosed } = path.inventory.policy;
  for (const { type } of collectionsIn(value)) {
    if (mentions(type, 'map')) throw new Uncovered('a map may cross between the library and the client');
    if (!isTabular(type) && !disclosed.has(poolOfItems(type))) widenAndRestart(disclosed, poolOfItems(type));
  }
}
