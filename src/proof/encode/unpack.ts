import { compare, type Integer } from '../../arithmetic/integer.js';
import { freeVariables } from '../../core/free-variables.js';
import type { Binder, Lambda } from '../../core/term.js';
import { intType, type Type } from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';
import { bind, type Environment } from '../../machine/environment.js';
import { type Cell, type Closure, type Method, pair, unit, type Value } from '../../machine/value.js';
import type { Alternative } from './inventory.js';
import { isFolded, keptOf, markFolded } from './links.js';
import type { PathEncoder } from './path-encoder.js';
import { type Layout, type Shape, termKey } from './shape.js';
import { countIntegers, unpackTables } from './views.js';

const unpacked = new WeakSet<Integer>();

/** Each unpacking makes integers of its own, so two of these are one object only if the library copied one. */
export function wasUnpacked(integer: Integer): boolean {
  return unpacked.has(integer);
}

export function foldedPool(lambda: Lambda): string {
  return `closure ${termKey(lambda)}`;
}

export function unfold(path: PathEncoder, closure: Closure): Closure {
  if (!isFolded(closure)) return closure;
  const whole = takeFromPool(path, path.choose(path.inventory.pool(foldedPool(closure.lambda)))) as Closure;
  const wanted = keptOf(closure);
  const found = new Map(keptOf(whole).map(({ key, value }) => [key, value]));
  if (found.size !== wanted.length) path.abandon();
  for (const { key, value } of wanted) path.assume(compare('==', value, found.get(key) ?? path.abandon()));
  return whole;
}

export function takeFromPool(path: PathEncoder, { layout, predicate }: Alternative): Value {
  const locals = path.freshIntegers(layout);
  path.given({ predicate, locals, stores: [] });
  return unpackOne(path, layout, locals);
}

export function nth<Item>(items: readonly Item[], index: number): Item {
  const item = items[index];
  if (item === undefined) throw new Error('a layout does not match its values');
  return item;
}

export function environmentOf(binders: readonly Binder[], values: readonly Value[]): Environment {
  return binders.reduce<Environment>((parent, binder, at) => bind(parent, binder, nth(values, at)), undefined);
}

export function setCell(path: PathEncoder, { address }: Cell, content: Value): void {
  path.at = { ...path.at, store: path.at.store.set(address, content) };
}

export function unpackOne(
  path: PathEncoder,
  layout: Layout,
  integers: readonly Integer[] = path.freshIntegers(layout),
): Value {
  return nth(unpack(path, layout, integers).values, 0);
}

/** Builds values for the machine from a layout and integers. `cells` are the exact ones, in the order of packing. */
export function unpack(
  path: PathEncoder,
  layout: Layout,
  packed: readonly Integer[],
  given: readonly Cell[] = [],
): { readonly values: readonly Value[]; readonly cells: readonly Cell[] } {
  const integers = packed.map((integer) => ({ ...integer }));
  for (const integer of integers) unpacked.add(integer);
  const cells: Cell[] = [];
  let taken = 0;
  const identified = ({ hasIdentity }: { readonly hasIdentity?: boolean }, make: () => Method): Method => {
    const identity = hasIdentity ? nth(integers, taken++) : undefined;
    const method = make();
    if (identity) path.methodIdentities.set(method.id, identity);
    return method;
  };
  const build = (shape: Shape): Value => {
    switch (shape.kind) {
      case 'int':
        return nth(integers, taken++);
      case 'same int':
        return nth(integers, shape.index);
      case 'same cell':
        return nth(cells, shape.index);
      case 'member':
        return nth(given, shape.index);
      case 'unit':
        return unit;
      case 'pair':
        return pair(build(shape.left), build(shape.right));
      case 'collection': {
        const from = taken;
        taken += countIntegers(shape);
        return unpackTables(shape, integers.slice(from, taken), []);
      }
      case 'declared':
        return shape.value;
      case 'abstract':
        return identified(shape, () => ({ kind: 'abstract', id: path.freshId(), label: 'method', type: shape.type }));
      case 'closure':
        return identified(shape, () =>
          closureOf(path, shape.lambda, environmentOf(freeVariables(shape.lambda), shape.captured.map(build))),
        );
      case 'folded': {
        const closure = closureOf(path, shape.lambda, undefined);
        markFolded(
          closure,
          shape.integers.map((kept) => ({ ...kept, value: nth(integers, taken++) })),
        );
        return closure;
      }
      case 'loose': {
        const cell = newCell(path, shape.region.content);
        path.homes.set(cell.id, { kind: 'loose', region: shape.region, identity: nth(integers, taken++) });
        return cell;
      }
      case 'cell': {
        const cell = shape.given === undefined ? newCell(path, shape.site.content ?? intType) : nth(given, shape.given);
        cells.push(cell);
        path.homes.set(cell.id, { kind: 'exact', site: shape.site });
        path.addresses.set(cell.id, cell.address);
        setCell(path, cell, build(shape.content));
        return cell;
      }
      default:
        return unreachable(shape);
    }
  };
  return { values: layout.shapes.map(build), cells };
}

function closureOf(path: PathEncoder, lambda: Lambda, environment: Environment): Closure {
  return { kind: 'closure', id: path.freshId(), label: lambda.label, lambda, environment };
}

function newCell(path: PathEncoder, content: Type): Cell {
  const cell: Cell = { kind: 'cell', id: path.freshId(), label: 'cell', address: path.at.store.size, content };
  setCell(path, cell, unit);
  return cell;
}
