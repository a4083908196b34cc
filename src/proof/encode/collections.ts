import {
  add,
  choice,
  compare,
  type Integer,
  integerKey,
  join,
  negate,
  nonZero,
  test,
  zero,
} from '../../arithmetic/integer.js';
import type { CollectionOperator, UnaryCollectionOperator } from '../../core/primitives.js';
import type { Binary, Term, Unary } from '../../core/term.js';
import { type ListType, type MapType, sameType } from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';
import { keysAndItem } from '../../machine/collections.js';
import { type Redex, read } from '../../machine/configuration.js';
import { integersOf, isKeyOf, mapMadeBy, sameKeys } from '../../machine/maps.js';
import { assume } from '../../machine/step.js';
import { unit, type Value } from '../../machine/value.js';
import { beforeRead, beforeWrite } from './cells.js';
import { keySymbols, Uncovered } from './clause.js';
import { share } from './disclosure.js';
import { admit, appended, joined, poolOfItems, viewOf } from './items.js';
import { supply } from './misfits.js';
import { toPoolOn } from './pack.js';
import type { PathEncoder } from './path-encoder.js';
import { setCell, takeFromPool } from './unpack.js';
import { type CollectionView, either, keyCount, standInFor, type Total } from './views.js';

// The operators on lists and maps, on the views that the clauses have of them. machine/collections.ts has the real ones.

export function unaryOnView(path: PathEncoder, term: Unary, operator: UnaryCollectionOperator, operand: Value): Value {
  if (operator === 'map') return standInFor(viewOf(toPoolOn(path, share), mapMadeBy(term, operand)));
  if (operator === 'len') return lengthOf(path, listView(path, term, operand));
  return (
    (operand.kind === 'map' ? viewOf(toPoolOn(path, share), operand).total?.sum : undefined) ?? getStuck(path, term)
  );
}

export function binaryOnView(
  path: PathEncoder,
  term: Binary,
  operator: CollectionOperator,
  { first, second }: Redex,
): Value {
  if (operator === '[]') return itemOf(path, ...locate(path, term, first, second));
  if (operator === 'update')
    return second.kind === 'pair' ? withItemAt(path, term, first, [second.left], second.right) : getStuck(path, term);
  const view = listView(path, term, first);
  const length = lengthOf(path, view);
  switch (operator) {
    case 'append':
      return standInFor(appended(toPoolOn(path, share), view, second));
    case '++': {
      const back = listView(path, term, second);
      if (!sameType(view.type, back.type)) throw new Uncovered('a type mismatch may join lists of different types');
      lengthOf(path, back);
      return standInFor(joined(view, back));
    }
    case 'take':
    case 'drop': {
      if (second.kind !== 'int') return getStuck(path, term);
      const count = choice(compare('<=', second, zero), zero, choice(compare('>=', second, length), length, second));
      return standInFor(operator === 'take' ? { ...view, length: count } : dropped(view, count));
    }
    default:
      return unreachable(operator);
  }
}

export function writeItemOfView(path: PathEncoder, term: Binary, { first: cell, second }: Redex): Value {
  if (cell.kind !== 'cell') return getStuck(path, term);
  beforeRead(path, cell);
  const changed = withItemAt(path, term, read(path.at, cell), ...keysAndItem(second));
  beforeWrite(path, cell, changed);
  setCell(path, cell, changed);
  return unit;
}

export function getStuck(path: PathEncoder, term: Term): never {
  path.conclude({ kind: 'stuck', term });
  path.abandon();
}

function listView(path: PathEncoder, term: Term, value: Value): CollectionView {
  return value.kind === 'list' ? viewOf(toPoolOn(path, share), value) : getStuck(path, term);
}

function lengthOf(path: PathEncoder, { length = zero }: CollectionView): Integer {
  path.assume(compare('>=', length, zero));
  return length;
}

function dropped({ type, length = zero, itemAt }: CollectionView, count: Integer): CollectionView {
  return { type, length: add(length, count, -1n), itemAt: itemAt && (([index = zero]) => itemAt([add(index, count)])) };
}

/** The collection and the keys of an indexing. The path goes on only if an index is in range. */
function locate(path: PathEncoder, term: Binary, collection: Value, key: Value): [CollectionView, Integer[]] {
  if (collection.kind === 'map') {
    const view = viewOf(toPoolOn(path, share), collection);
    const keys = integersOf(key);
    if (!isKeyOf(key, collection) || keys.length !== keyCount(view.type))
      throw new Uncovered('a type mismatch may give a map a key of the wrong kind');
    return [view, keys];
  }
  if (term.isTotal || key.kind !== 'int') return getStuck(path, term);
  const view = listView(path, term, collection);
  const isInside = join('and', [compare('>=', key, zero), compare('<', key, lengthOf(path, view))]);
  if (path.allows(negate(isInside))) path.conclude({ kind: 'fails', term }, assume(path.at, negate(isInside)));
  path.assume(isInside);
  return [view, [key]];
}

function itemOf(path: PathEncoder, { type, total, itemAt }: CollectionView, keys: readonly Integer[]): Value {
  const item = itemAt ? itemAt(keys) : takeItem(path, type);
  if (total && item.kind === 'int') {
    const isWithinSum = join('and', [compare('>=', item, zero), compare('<=', item, total.sum)]);
    const isNatural = type.kind === 'map' && type.isNatural;
    path.assume(isNatural ? isWithinSum : join('or', [nonZero(total.hadNegative), isWithinSum]));
    if (isNatural && itemAt) boundTogether(path, { sum: total.sum, itemAt }, keys, item);
  }
  return item;
}

/** Where no item is negative, two at different keys add up to no more than the sum. */
function boundTogether(
  path: PathEncoder,
  { sum, itemAt }: { readonly sum: Integer; readonly itemAt: NonNullable<CollectionView['itemAt']> },
  keys: readonly Integer[],
  item: Integer,
): void {
  const everyItem = itemAt(keySymbols(0, keys.length));
  if (everyItem.kind !== 'int') return;
  const map = `${integerKey(sum)} of ${integerKey(everyItem)}`;
  const earlier = path.itemsRead.get(map) ?? [];
  for (const [otherKeys, other] of earlier.slice(-2))
    path.assume(join('or', [sameKeys(keys, otherKeys), compare('<=', add(item, other), sum)]));
  path.itemsRead.set(map, [...earlier, [keys, item]]);
}

/** Any item that a collection with no tables may hold. */
function takeItem(path: PathEncoder, type: ListType | MapType): Value {
  const { inventory } = path;
  const pool = poolOfItems(type);
  const source = path.choose([...inventory.pool(pool), ...(inventory.supplied.has(pool) ? (['O'] as const) : [])]);
  return source === 'O' ? supply(path, type.item) : takeFromPool(path, source);
}

function withItemAt(
  path: PathEncoder,
  term: Binary,
  collection: Value,
  [key, ...inner]: readonly Value[],
  value: Value,
): Value {
  if (!key) return value;
  const [view, keys] = locate(path, term, collection, key);
  const { type, length, total, itemAt } = view;
  const old = inner.length > 0 || total ? itemOf(path, view, keys) : unit;
  const item = admit(toPoolOn(path, share), type, withItemAt(path, term, old, inner, value));
  return standInFor({
    type,
    length,
    total: total && totalAfter(total, old, item),
    itemAt: itemAt && item && ((others) => either(sameKeys(others, keys), item, itemAt(others))),
  });
}

function totalAfter({ sum, hadNegative }: Total, old: Value, item: Value | undefined): Total {
  if (old.kind !== 'int' || item?.kind !== 'int')
    throw new Uncovered('a type mismatch may put a value of the wrong kind in a map');
  return {
    sum: add(add(sum, item), old, -1n),
    hadNegative: test(join('or', [nonZero(hadNegative), compare('<', item, zero)])),
  };
}
