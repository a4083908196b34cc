import type { OrderedMap } from 'immutable';
import type { Integer } from '../arithmetic/integer.js';
import { sameInteger } from '../arithmetic/integer.js';
import type { Binder, Lambda } from '../core/term.js';
import { isBool, type ListType, type MapType, type MethodType, refType, type Type } from '../core/type.js';
import { unreachable } from '../core/unreachable.js';
import type { Environment } from './environment.js';

export interface Pair {
  readonly kind: 'pair';
  readonly left: Value;
  readonly right: Value;
  readonly size: number;
}

/** Its length is always a number. Only its items may be symbolic. */
export interface ListValue {
  readonly kind: 'list';
  readonly type: ListType;
  readonly items: readonly Value[];
  readonly size: number;
}

/** What was written at a key, if `when` is not 0. Only a map that is chosen from two has a `when` other than 1. */
export interface MapEntry {
  readonly when: Integer;
  readonly key: Value;
  readonly item: Value;
}

/** See maps.ts. */
export interface MapValue {
  readonly kind: 'map';
  readonly type: MapType;
  /** What it holds wherever nothing was written. */
  readonly otherwise: Value;
  /** In its place, for a map that stands for any map. No play has one. */
  readonly unwritten?: (key: Value) => Value;
  /** By the text of their keys, the newest last. With symbols, two of them may be at the same key. */
  readonly entries: OrderedMap<string, MapEntry>;
  /** Whether every entry is certain, and at a key with no symbol. */
  readonly hasPlainKeys: boolean;
  /** For a map of integers that began as `map(0)`. */
  readonly sum: Integer | undefined;
}

interface Identity {
  /** Negative for what a file declares. Counts from 1 for what is made at run time. */
  readonly id: number;
  /** The declared name, or a word that says where this was made. */
  readonly label: string;
}

/** A method with its code: a name together with its entry in the paper's repository R. */
export interface Closure extends Identity {
  readonly kind: 'closure';
  readonly lambda: Lambda;
  readonly environment: Environment;
}

/** A method of O's, of which only the type is known. */
export interface AbstractMethod extends Identity {
  readonly kind: 'abstract';
  readonly type: MethodType;
  readonly revertsWith?: Type;
}

export interface Cell extends Identity {
  readonly kind: 'cell';
  /** Its place in the store. */
  readonly address: number;
  readonly content: Type;
}

export type Method = Closure | AbstractMethod;
export type Named = Method | Cell;
export type Value = Integer | { readonly kind: 'unit' } | Pair | ListValue | MapValue | Named;

export const unit: Value = { kind: 'unit' };

export function pair(left: Value, right: Value): Pair {
  return { kind: 'pair', left, right, size: countParts(left) + countParts(right) + 1 };
}

export function list(type: ListType, items: readonly Value[]): ListValue {
  return { kind: 'list', type, items, size: items.reduce((size, item) => size + countParts(item), 1) };
}

function countParts(value: Value): number {
  return value.kind === 'pair' || value.kind === 'list' ? value.size : 1;
}

export function isMethod(value: Value): value is Method {
  return value.kind === 'closure' || value.kind === 'abstract';
}

export function typeOfMethod(method: Method): MethodType {
  return method.kind === 'closure' ? method.lambda.type : method.type;
}

export function typeOfNamed(named: Named): Type {
  return named.kind === 'cell' ? refType(named.content) : typeOfMethod(named);
}

// The traversals of values do not look inside methods and cells.

/** A value that holds no other. */
export type Leaf = Exclude<Value, Pair | ListValue | MapValue>;

export function leaves(value: Value): Leaf[] {
  return isCompound(value) ? partsOf(value).flatMap(leaves) : [value];
}

function isCompound(value: Value): value is Exclude<Value, Leaf> {
  return value.kind === 'pair' || value.kind === 'list' || value.kind === 'map';
}

/** The values that one is made of. */
export function partsOf(value: Exclude<Value, Leaf>): readonly Value[] {
  switch (value.kind) {
    case 'pair':
      return [value.left, value.right];
    case 'list':
      return value.items;
    case 'map':
      return [value.otherwise, ...[...value.entries.values()].flatMap(({ when, key, item }) => [when, key, item])];
    default:
      return unreachable(value);
  }
}

export function holdsMap(value: Value): boolean {
  return value.kind === 'map' || (isCompound(value) && partsOf(value).some(holdsMap));
}

export function isNamed(value: Value): value is Named {
  return value.kind === 'cell' || isMethod(value);
}

/** The methods and cells in a value. */
export function namesIn(value: Value): Named[] {
  return leaves(value).filter(isNamed);
}

/** The integers of a value that stand where its type has `bool`. */
export function partsAtBool(value: Value, type: Type): Integer[] {
  if (value.kind === 'pair' && type.kind === 'pair')
    return [...partsAtBool(value.left, type.left), ...partsAtBool(value.right, type.right)];
  if (value.kind === 'list' && type.kind === 'list') return value.items.flatMap((item) => partsAtBool(item, type.item));
  return value.kind === 'int' && isBool(type) ? [value] : [];
}

/** A variable's value under the names that the user gave it: one, or for a tuple one for each part. */
export function namedParts({ name, parts = [] }: Binder, value: Value): (readonly [name: string, value: Value])[] {
  const found: (readonly [string, Value])[] = [];
  let rest = value;
  for (const part of parts.slice(1).reverse()) {
    if (rest.kind !== 'pair') return [[name, value]];
    found.unshift([part, rest.right]);
    rest = rest.left;
  }
  return [[parts[0] ?? name, rest], ...found];
}

/** Whether two values of one play, or of a play and its concrete run, are the same. */
export function sameValue(a: Value, b: Value): boolean {
  switch (a.kind) {
    case 'int':
      return b.kind === 'int' && sameInteger(a, b);
    case 'unit':
      return b.kind === 'unit';
    case 'pair':
      return b.kind === 'pair' && sameValue(a.left, b.left) && sameValue(a.right, b.right);
    case 'list':
    case 'map':
      return a === b || (b.kind === a.kind && sameValues(partsOf(a), partsOf(b)));
    case 'closure':
    case 'abstract':
    case 'cell':
      return b.kind === a.kind && a.id === b.id;
    default:
      return unreachable(a);
  }
}

function sameValues(these: readonly Value[], those: readonly Value[]): boolean {
  return these.length === those.length && these.every((value, at) => sameValue(value, those[at] as Value));
}

const kindsInWords: Readonly<Record<Value['kind'], string>> = {
  int: 'an integer',
  unit: '()',
  pair: 'a pair',
  list: 'a list',
  map: 'a map',
  cell: 'a reference',
  closure: 'a method',
  abstract: 'a method',
};

export function describeKind({ kind }: Value): string {
  return kindsInWords[kind];
}
