import { compare, constant, type Integer } from '../../arithmetic/integer.js';
import { freeVariables } from '../../core/free-variables.js';
import type { Binder, Lambda, Unary } from '../../core/term.js';
import type { PairType, Type } from '../../core/type.js';
import { showType } from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';
import { read } from '../../machine/configuration.js';
import { type Binding, bindingOf } from '../../machine/environment.js';
import {
  type Cell,
  type Closure,
  type ListValue,
  leaves,
  type MapValue,
  type Method,
  type Value,
} from '../../machine/value.js';
import { describeFolded, describeRegion } from '../explain/caption.js';
import { type Caption, type Field, keyMark, keySymbols, type ListMark, TooLarge } from './clause.js';
import { widenAndRestart } from './inventory.js';
import { poolOfItems, type ToPool, viewOf } from './items.js';
import { isFolded, keptOf } from './links.js';
import { identityOf, isCompared } from './methods.js';
import type { Home, Loose, Member, PathEncoder } from './path-encoder.js';
import {
  type Bundle,
  type CellLayout,
  type KeptInteger,
  layoutOf,
  type Region,
  type Shape,
  sharedRegion,
  termKey,
} from './shape.js';
import { foldedPool, wasUnpacked } from './unpack.js';
import { keyCount } from './views.js';

export interface Packed extends Bundle {
  readonly integers: readonly Integer[];
  readonly cells: readonly (CellLayout & { readonly cell: Cell })[];
}

export interface Packing {
  /** Whether an exact cell may stay so where the values are going. The others are loosened. */
  keeps(cell: Cell, site: Unary): boolean;
  /** Tells the path about a value that has been put in a region that O shares. */
  share(path: PathEncoder, region: Region, content: Value): void;
  /** Gives the shape of an object's cell, or makes it exact. Without this such a cell cannot be packed. */
  member?(cell: Cell, home: Member): Shape | undefined;
  readonly given?: readonly Cell[];
}

/** Each value with the name by which facts speak of it. The variables of a closure with no name go by their own. */
export type Labelled = readonly (readonly [name: string, value: Value, type?: Type])[];

const mostParts = 400;

/** Splits values into a layout and integers. */
export function pack(path: PathEncoder, values: Labelled, packing: Packing): Packed {
  for (;;) {
    const packer = new Packer(path, packing);
    const shapes = path.nested(() => values.map(([name, value, type]) => packer.shapeOf(value, name, [], type)));
    const { integers, fields, cells } = packer;
    // A cell that was packed as exact may have been loosened later on, by way of a folded closure.
    if (cells.every(({ cell }) => homeOf(path, cell)?.kind === 'exact'))
      return { layout: layoutOf(shapes, fields), integers, cells };
  }
}

/** Undefined for a global reference that O never gets. */
export function homeOf(path: PathEncoder, cell: Cell): Home | undefined {
  if (cell.id > 0) return path.homes.get(cell.id);
  if (!path.inventory.policy.shared.has(cell)) return undefined;
  return { kind: 'loose', region: sharedRegion(cell.content), identity: constant(BigInt(cell.id)) };
}

export function isFlat(value: Value): boolean {
  return leaves(value).every(({ kind }) => kind === 'int' || kind === 'unit');
}

/** Gives up exact knowledge of a cell, because other code is about to be able to reach it. */
export function loosen(path: PathEncoder, cell: Cell, region: Region, share: Packing['share']): Loose {
  const home: Loose = { kind: 'loose', region, identity: path.freshInteger() };
  for (const other of [...path.homes.values(), ...path.opened.map((opened) => opened.cell)]) {
    if (other.kind === 'loose' && other.region.key === region.key)
      path.assume(compare('!=', home.identity, other.identity));
  }
  const content = read(path.at, cell);
  path.homes.set(cell.id, home);
  path.opened.push({ cell: home, content });
  putInRegion(path, region, content, share);
  return home;
}

export function putInRegion(path: PathEncoder, region: Region, content: Value, share: Packing['share']): void {
  const { key, site } = region;
  if (site) putInPool(path, key, [site.label ?? 'cell', content], () => describeRegion(path.inventory, site), share);
  else share(path, region, content);
}

export function putInPool(
  path: PathEncoder,
  key: string,
  value: Labelled[number],
  description: Caption,
  share: Packing['share'],
): void {
  const { layout, integers } = pack(path, [value], { keeps: () => false, share });
  path.conclude({
    predicate: path.inventory.addToPool(key, layout, description).predicate,
    locals: integers,
    stores: [],
  });
}

export function toPoolOn(path: PathEncoder, share: Packing['share']): ToPool {
  return (type, item) => {
    const pool = poolOfItems(type);
    const words = (): string => `in every item of any \`${showType(type)}\` that the library put there`;
    putInPool(path, pool, ['item', item], words, share);
    if (path.inventory.policy.disclosed.has(pool)) share(path, sharedRegion(type.item), item);
  };
}

function casesOf(type: Type | undefined, name: string): Pick<Field, 'cases'> | undefined {
  const words = type?.kind === 'int' ? type.cases : undefined;
  return words && { cases: words.map((word) => () => `${name} is ${word}`) };
}

function enclosed(name: string): string {
  return name.replace(/\[.*?\]/g, '').includes(' ') ? `(${name})` : name;
}

/** `f.n` is the variable `n` that the closure `f` has captured. */
function variableOf(closure: string, { name }: Binder): string {
  return closure === '' ? name : `${enclosed(closure)}.${name}`;
}

function nameOfKept(closure: string, { binder, sides, isOfBase }: KeptInteger): string {
  const base = closure === '' ? 'the base' : `the base of ${closure}`;
  return sides.reduce((whole, side) => `${side} ${enclosed(whole)}`, variableOf(isOfBase ? base : closure, binder));
}

class Packer {
  readonly integers: Integer[] = [];
  readonly fields: Field[] = [];
  readonly cells: Packed['cells'][number][] = [];
  private readonly captures: { readonly binder: Binder; readonly origin: object; readonly index: number }[] = [];
  private parts = 0;
  /** For each key that leads to the value that is being packed: its list, unless it is a map's. */
  private keys: readonly (ListMark | undefined)[] = [];

  constructor(
    private readonly path: PathEncoder,
    private readonly packing: Packing,
  ) {}

  /** `within` has the lambdas and `ref`s around the value. Meeting one again ends the nesting, so shapes are finite. */
  shapeOf(value: Value, name: string, within: readonly (Lambda | Unary)[], type?: Type): Shape {
    if (++this.parts > mostParts) throw new TooLarge('a value has too many parts');
    switch (value.kind) {
      case 'int':
        this.take(value, name, this.keys.length === 0 ? casesOf(type, name) : undefined);
        return { kind: 'int' };
      case 'unit':
        return { kind: 'unit' };
      case 'pair': {
        const whole = enclosed(name);
        const { left: leftType, right: rightType, suffixes }: Partial<PairType> = type?.kind === 'pair' ? type : {};
        const left = this.shapeOf(value.left, suffixes ? name + suffixes[0] : `fst ${whole}`, within, leftType);
        const right = this.shapeOf(value.right, suffixes ? name + suffixes[1] : `snd ${whole}`, within, rightType);
        return { kind: 'pair', left, right };
      }
      case 'list':
      case 'map':
        return this.collection(value, name, within);
      case 'cell':
        return this.cell(value, name, within);
      case 'abstract':
        return value.id < 0
          ? { kind: 'declared', value }
          : { kind: 'abstract', type: value.type, hasIdentity: this.identify(value, name) };
      case 'closure':
        return value.id < 0 ? { kind: 'declared', value } : this.closure(value, name, within);
      default:
        return unreachable(value);
    }
  }

  private take(integer: Integer, name: string, details?: Omit<Field, 'name'>): void {
    this.integers.push(integer);
    this.fields.push({ name, arity: this.keys.length, lists: this.keys, ...details });
  }

  private identify(method: Method, name: string): boolean {
    if (!isCompared(this.path, method)) return false;
    this.take(identityOf(this.path, method), name === '' ? 'its identity' : `the identity of ${name}`);
    return true;
  }

  private collection(value: ListValue | MapValue, name: string, within: readonly (Lambda | Unary)[]): Shape {
    const { type, length, total, itemAt } = viewOf(toPoolOn(this.path, this.packing.share), value);
    const mark = length && Symbol(name);
    if (length) this.take(length, `len(${name})`, { lengthOf: mark });
    if (total) {
      const cases = [() => `${name} has had no negative item`, () => `${name} has had a negative item`];
      this.take(total.sum, `sum(${name})`);
      this.take(total.hadNegative, `(whether ${name} has had a negative item)`, {
        isAuxiliary: true,
        cases: this.keys.length > 0 ? undefined : cases,
      });
    }
    const outer = this.keys;
    const keys = keySymbols(outer.length, keyCount(type));
    this.keys = [...outer, ...keys.map(() => mark)];
    const marks = keys.map((_, at) => keyMark(outer.length + at));
    const item = itemAt && this.shapeOf(itemAt(keys), `${enclosed(name)}[${marks.join(', ')}]`, within, type.item);
    this.keys = outer;
    return { kind: 'collection', type, hasSum: total !== undefined, item };
  }

  private closure(closure: Closure, name: string, within: readonly (Lambda | Unary)[]): Shape {
    const { lambda, environment } = closure;
    if (isFolded(closure) || within.includes(lambda)) return this.folded(closure, name);
    const hasIdentity = this.identify(closure, name);
    const captured = freeVariables(lambda).map((binder) =>
      this.capture(bindingOf(environment, binder), variableOf(name, binder), [...within, lambda]),
    );
    return { kind: 'closure', lambda, captured, hasIdentity };
  }

  private folded(closure: Closure, name: string): Shape {
    const { path, packing } = this;
    const { lambda, id } = closure;
    if (!isFolded(closure) && !path.pooled.has(id))
      putInPool(path, foldedPool(lambda), ['', closure], () => describeFolded(path.inventory, lambda), packing.share);
    path.pooled.add(id);
    const integers = keptOf(closure);
    for (const kept of integers) this.take(kept.value, nameOfKept(name, kept));
    return { kind: 'folded', lambda, integers };
  }

  /**
   * Closures that captured the same integer get one place for it, so that no invariant has to say they agree.
   * "The same" is told by where it came from and never by its value, which depends on the object that is followed.
   */
  private capture(binding: Binding, name: string, within: readonly (Lambda | Unary)[]): Shape {
    const { binder, value } = binding;
    if (value.kind !== 'int') return this.shapeOf(value, name, within);
    const origin = wasUnpacked(value) ? value : binding;
    const earlier = this.captures.find((capture) => capture.binder === binder && capture.origin === origin);
    if (earlier) return { kind: 'same int', index: earlier.index };
    this.captures.push({ binder, origin, index: this.integers.length });
    return this.shapeOf(value, name, within);
  }

  private cell(cell: Cell, name: string, within: readonly (Lambda | Unary)[]): Shape {
    const { path, packing } = this;
    let home = cell.id < 0 ? undefined : homeOf(path, cell);
    if (!home) return { kind: 'declared', value: cell };
    if (home.kind === 'member') {
      if (!packing.member) widenAndRestart(path.inventory.policy.weak, home.site);
      return packing.member(cell, home) ?? this.cell(cell, name, within);
    }
    if (home.kind === 'exact') {
      const { site } = home;
      const index = this.cells.findIndex((other) => other.cell.id === cell.id);
      if (index >= 0) return { kind: 'same cell', index };
      if (!within.includes(site) && packing.keeps(cell, site)) return this.exact(cell, site, name, within);
      const isShared = path.inventory.policy.shared.has(site);
      const region = isShared ? sharedRegion(cell.content) : { key: termKey(site), content: cell.content, site };
      home = loosen(path, cell, region, packing.share);
    }
    this.take(home.identity, `the identity of ${name}`);
    return { kind: 'loose', region: home.region };
  }

  private exact(cell: Cell, site: Unary, name: string, within: readonly (Lambda | Unary)[]): Shape {
    // It is listed before its contents are packed, which may lead back to it.
    const entry = { cell, name, site, offset: this.integers.length, content: layoutOf([], []) };
    this.cells.push(entry);
    const content = this.shapeOf(read(this.path.at, cell), name, [...within, site]);
    entry.content = layoutOf([content], this.fields.slice(entry.offset));
    const given = this.packing.given?.findIndex(({ id }) => id === cell.id) ?? -1;
    return { kind: 'cell', site, content, given: given < 0 ? undefined : given };
  }
}
