import { choice, type Formula, type Integer } from '../../arithmetic/integer.js';
import { substitute } from '../../arithmetic/model.js';
import { type ListType, type MapType, sameType, type Type } from '../../core/type.js';
import { filledMap } from '../../machine/maps.js';
import { list, pair, unit, type Value } from '../../machine/value.js';
import { keyName, Uncovered } from './clause.js';
import type { CollectionShape, Shape } from './shape.js';

// A map or a list, as the clauses see it. The machine gets an empty stand-in for it, which it only passes around.
//
// A predicate takes a fixed number of integers, so one integer stands for all the items: a term in the key `k0`. After
// `m[who] := 5` it is `if k0 == who then 5 else g[k0]`, where `g` is the unknown table that the path began with.
// horn/tables.ts then gets rid of the tables. Items with a method or a cell in them have no such term. All that is
// ever put in a collection of their type goes to one pool instead, and a read gives anything from there.

export interface CollectionView {
  readonly type: ListType | MapType;
  readonly length?: Integer;
  readonly total?: Total;
  /** Left out if the items are in a pool. Past the ends of a list it gives some value that no run sees. */
  readonly itemAt?: (keys: readonly Integer[]) => Value;
}

/** Of a map that began as `map(0)`. While no item has been negative, each is at most the sum. */
export interface Total {
  readonly sum: Integer;
  readonly hadNegative: Integer;
}

const views = new WeakMap<Value, CollectionView>();

export function standInFor(view: CollectionView): Value {
  const value = view.type.kind === 'list' ? list(view.type, []) : filledMap(view.type, unit, undefined);
  views.set(value, view);
  return value;
}

/** Undefined for a collection that the machine made: `[]`, or the first value of a global. */
export function knownView(value: Value): CollectionView | undefined {
  return views.get(value);
}

export function keyCount(type: ListType | MapType): number {
  const count = (key: Type): number => (key.kind === 'pair' ? count(key.left) + count(key.right) : 1);
  return type.kind === 'list' ? 1 : count(type.key);
}

const misfit = 'a list or a map may hold values of different forms';

/** `yes` where the condition holds, and `no` elsewhere. Both have only integers in them. */
export function either(condition: Formula, yes: Value, no: Value): Value {
  if (yes.kind === 'int' && no.kind === 'int') return choice(condition, yes, no);
  if (yes.kind === 'unit' && no.kind === 'unit') return yes;
  if (yes.kind === 'pair' && no.kind === 'pair')
    return pair(either(condition, yes.left, no.left), either(condition, yes.right, no.right));
  const one = knownView(yes);
  const other = knownView(no);
  const { itemAt: first } = one ?? {};
  const { itemAt: second } = other ?? {};
  if (!one || !other || !first || !second || !sameType(one.type, other.type) || !one.total !== !other.total)
    throw new Uncovered(misfit);
  return standInFor({
    type: one.type,
    length: one.length && other.length && choice(condition, one.length, other.length),
    total: one.total &&
      other.total && {
        sum: choice(condition, one.total.sum, other.total.sum),
        hadNegative: choice(condition, one.total.hadNegative, other.total.hadNegative),
      },
    itemAt: (keys) => either(condition, first(keys), second(keys)),
  });
}

/** For a shape with only integers in it, or a collection. */
export function countIntegers(shape: Shape): number {
  if (shape.kind === 'pair') return countIntegers(shape.left) + countIntegers(shape.right);
  if (shape.kind !== 'collection') return Number(shape.kind === 'int');
  return ownIntegers(shape) + (shape.item ? countIntegers(shape.item) : 0);
}

function ownIntegers({ type, hasSum }: CollectionShape): number {
  return Number(type.kind === 'list') + 2 * Number(hasSum);
}

/** The value of such a shape, at the keys that lead to it. */
export function unpackTables(shape: Shape, tables: readonly Integer[], keys: readonly Integer[]): Value {
  const byName = new Map(keys.map((key, place) => [keyName(place), key]));
  const integer = (at: number): Integer => substitute(tables[at] as Integer, (name) => byName.get(name));
  if (shape.kind === 'pair')
    return pair(
      unpackTables(shape.left, tables, keys),
      unpackTables(shape.right, tables.slice(countIntegers(shape.left)), keys),
    );
  if (shape.kind !== 'collection') return shape.kind === 'int' ? integer(0) : unit;
  const { type, hasSum, item } = shape;
  return standInFor({
    type,
    length: type.kind === 'list' ? integer(0) : undefined,
    total: hasSum ? { sum: integer(0), hadNegative: integer(1) } : undefined,
    itemAt: item && ((inner) => unpackTables(item, tables.slice(ownIntegers(shape)), [...keys, ...inner])),
  });
}
