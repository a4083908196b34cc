import type { Integer } from '../arithmetic/integer.js';
import type { Lambda } from '../core/term.js';
import type { MethodType, Type } from '../core/type.js';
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

/** What is left when all pairs are taken apart, from left to right. */
export function leaves(value: Value): Exclude<Value, Pair>[] {
  return value.kind === 'pair' ? [...leaves(value.left), ...leaves(value.right)] : [value];
}

/** The value with each integer outside its methods and cells replaced. */
export function mapIntegers(value: Value, change: (integer: Integer) => Integer): Value {
  if (value.kind === 'pair') return pair(mapIntegers(value.left, change), mapIntegers(value.right, change));
  return value.kind === 'int' ? change(value) : value;
}

export function describeKind({ kind }: Value): string {
  const method = 'a method';
  return { int: 'an integer', unit: '()', pair: 'a pair', cell: 'a reference', closure: method, abstract: method }[
    kind
  ];
}
