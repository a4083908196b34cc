import { unreachable } from './unreachable.js';

/** `size` counts the parts, so that a type that doubles at each `let` is noticed without being walked. */
export type Type =
  | { readonly kind: 'unit'; readonly size: 1 }
  | IntType
  | PairType
  | { readonly kind: 'ref'; readonly content: Type; readonly size: number }
  | MethodType
  | ListType
  | MapType;

export interface IntType {
  readonly kind: 'int';
  readonly size: 1;
  /** For a `bool`, O plays only 0 or 1. The library may compute any number. */
  readonly isBool?: true;
  readonly isZeroUnlessGiven?: true;
  /** In the type of a global: the front end vouches that it is always one of 0, 1, 2, …, and has these words for them. */
  readonly cases?: readonly string[];
}

export interface PairType {
  readonly kind: 'pair';
  readonly left: Type;
  readonly right: Type;
  readonly size: number;
  /** What the source writes after a value to get each side, such as `.length`. */
  readonly suffixes?: readonly [left: string, right: string];
}

export interface ListType {
  readonly kind: 'list';
  readonly item: Type;
  readonly size: number;
}

export interface MapType {
  readonly kind: 'map';
  /** An integer, or a tuple of them. */
  readonly key: Type;
  readonly item: Type;
  /** The front end vouches that no item is ever negative. */
  readonly isNatural?: boolean;
  readonly size: number;
}

export interface MethodType {
  readonly kind: 'method';
  readonly parameter: Type;
  readonly result: Type;
  readonly size: number;
}

export const unitType: Type = { kind: 'unit', size: 1 };
export const intType: Type = { kind: 'int', size: 1 };

/** For a number that can only make a call revert, such as ether for a function that takes none. O's symbolic moves have 0. */
export const needlessType: Type = { kind: 'int', size: 1, isZeroUnlessGiven: true };

export const boolType: Type = { kind: 'int', size: 1, isBool: true };

export function isBool(type: Type): boolean {
  return type.kind === 'int' && type.isBool === true;
}

/** Whether O could play this number at this type. */
export function fitsBool(value: bigint, type: Type): boolean {
  return !isBool(type) || value === 0n || value === 1n;
}

/** The same with `int` for each `bool` that is not inside the type of a cell or a method. */
export function withoutBools(type: Type): Type {
  if (type.kind === 'pair') return { ...type, left: withoutBools(type.left), right: withoutBools(type.right) };
  if (type.kind === 'list') return listType(withoutBools(type.item));
  if (type.kind === 'map') return { ...type, key: withoutBools(type.key), item: withoutBools(type.item) };
  return isBool(type) ? intType : type;
}

export function mentionsBool(type: Type): boolean {
  return isBool(type) || componentTypes(type).some(mentionsBool);
}

export function pairType(left: Type, right: Type): PairType {
  return { kind: 'pair', left, right, size: left.size + right.size + 1 };
}

export function refType(content: Type): Type {
  return { kind: 'ref', content, size: content.size + 1 };
}

export function methodType(parameter: Type, result: Type): MethodType {
  return { kind: 'method', parameter, result, size: parameter.size + result.size + 1 };
}

export function listType(item: Type): ListType {
  return { kind: 'list', item, size: item.size + 1 };
}

export function mapType(key: Type, item: Type): MapType {
  return { kind: 'map', key, item, size: key.size + item.size + 1 };
}

export function isKeyType(key: Type): boolean {
  return key.kind === 'pair' ? isKeyType(key.left) && isKeyType(key.right) : key.kind === 'int';
}

export function mentions(type: Type, kind: Type['kind']): boolean {
  return type.kind === kind || componentTypes(type).some((part) => mentions(part, kind));
}

/** The types that a type is made of. */
export function componentTypes(type: Type): readonly Type[] {
  switch (type.kind) {
    case 'unit':
    case 'int':
      return [];
    case 'pair':
      return [type.left, type.right];
    case 'ref':
      return [type.content];
    case 'method':
      return [type.parameter, type.result];
    case 'list':
      return [type.item];
    case 'map':
      return [type.key, type.item];
    default:
      return unreachable(type);
  }
}

const keys = new WeakMap<Type, string>();

/** The same for equal types and for no others, to look them up by. */
export function typeKey(type: Type): string {
  const key =
    keys.get(type) ??
    `${isBool(type) ? 'bool' : type.kind}${type.kind === 'map' && type.isNatural ? '+' : ''}(${componentTypes(type).map(typeKey)})`;
  keys.set(type, key);
  return key;
}

export function sameType(a: Type, b: Type): boolean {
  return a === b || (a.size === b.size && typeKey(a) === typeKey(b));
}

const shown = new WeakMap<Type, string>();

export function showType(type: Type): string {
  let text = shown.get(type);
  if (text === undefined) {
    text = spell(type);
    shown.set(type, text);
  }
  return text;
}

const tightness: Readonly<Record<Type['kind'], number>> = {
  method: 0,
  pair: 1,
  map: 2,
  list: 3,
  ref: 3,
  unit: 4,
  int: 4,
};

function spell(type: Type): string {
  const part = (inner: Type, least: number): string =>
    tightness[inner.kind] < least ? `(${showType(inner)})` : showType(inner);
  switch (type.kind) {
    case 'pair':
      return `${part(type.left, 1)} * ${part(type.right, 2)}`;
    case 'ref':
      return `ref ${part(type.content, 3)}`;
    case 'list':
      return `list ${part(type.item, 3)}`;
    case 'map':
      return `map ${part(type.key, 4)} ${part(type.item, 4)}`;
    case 'method':
      return `${part(type.parameter, 1)} -> ${part(type.result, 0)}`;
    case 'unit':
    case 'int':
      return isBool(type) ? 'bool' : type.kind;
    default:
      return unreachable(type);
  }
}
