import type { Integer } from '../arithmetic/integer.js';
import { sameInteger } from '../arithmetic/integer.js';
import type { Binder, Lambda } from '../core/term.js';
import type { MethodType, Type } from '../core/type.js';
import { isBool, refType } from '../core/type.js';
import { unreachable } from '../core/unreachable.js';
import type { Environment } from './environment.js';

export interface Pair {
  readonly kind: 'pair';
  readonly left: Value;
  readonly right: Value;
  readonly size: number;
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
}

export interface Cell extends Identity {
  readonly kind: 'cell';
  /** Its place in the store. */
  readonly address: number;
  readonly content: Type;
}

export type Method = Closure | AbstractMethod;
export type Named = Method | Cell;
export type Value = Integer | { readonly kind: 'unit' } | Pair | Named;

export const unit: Value = { kind: 'unit' };

export function pair(left: Value, right: Value): Pair {
  const size = (value: Value): number => (value.kind === 'pair' ? value.size : 1);
  return { kind: 'pair', left, right, size: size(left) + size(right) + 1 };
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

// The one traversal of values. It does not look inside methods and cells.

/** A value that holds no other. */
export type Leaf = Exclude<Value, Pair>;

/** The value with each leaf replaced, from left to right. */
export function mapLeaves(value: Value, change: (leaf: Leaf) => Value): Value {
  switch (value.kind) {
    case 'pair':
      return pair(mapLeaves(value.left, change), mapLeaves(value.right, change));
    case 'int':
    case 'unit':
    case 'closure':
    case 'abstract':
    case 'cell':
      return change(value);
    default:
      return unreachable(value);
  }
}

export function leaves(value: Value): Leaf[] {
  const found: Leaf[] = [];
  mapLeaves(value, (leaf) => {
    found.push(leaf);
    return leaf;
  });
  return found;
}

export function mapIntegers(value: Value, change: (integer: Integer) => Integer): Value {
  return mapLeaves(value, (leaf) => (leaf.kind === 'int' ? change(leaf) : leaf));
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
    case 'closure':
    case 'abstract':
    case 'cell':
      return b.kind === a.kind && a.id === b.id;
    default:
      return unreachable(a);
  }
}

const kindsInWords: Readonly<Record<Value['kind'], string>> = {
  int: 'an integer',
  unit: '()',
  pair: 'a pair',
  cell: 'a reference',
  closure: 'a method',
  abstract: 'a method',
};

export function describeKind({ kind }: Value): string {
  return kindsInWords[kind];
}
