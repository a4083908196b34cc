import { zero } from '../../arithmetic/integer.js';
import { intType, listType, type Type } from '../../core/type.js';
import { list, pair, type Value } from '../../machine/value.js';
import type { SolidityType } from '../types.js';
import { bytesType } from './bytes.js';
import { partsOfTuple, tupleOf, tupleType } from './tuples.js';

// A value as it crosses between contracts, by value: a struct and a fixed array are tuples, and a dynamic array is a list.

/** Thrown for what the front end does not support. The message names the construct, as in `delegatecall`. */
export class OutOfScope extends Error {}

const longestFixedArray = 400n;

/** The types of the parts of a struct or a fixed array. Undefined for any other type. */
export function fixedPartsOf(type: SolidityType): readonly SolidityType[] | undefined {
  if (type.kind === 'struct') return type.members();
  if (type.kind !== 'array' || type.length === undefined) return undefined;
  if (type.length > longestFixedArray)
    throw new OutOfScope(`passing a fixed array of more than ${longestFixedArray} items`);
  return Array<SolidityType>(Number(type.length)).fill(type.item);
}

export function wireType(type: SolidityType): Type {
  const parts = fixedPartsOf(type);
  if (parts) return tupleType(parts.map(wireType));
  if (type.kind === 'array') return listType(wireType(type.item));
  return type.kind === 'bytes' ? bytesType : intType;
}

export function zeroOnWire(type: SolidityType): Value {
  const parts = fixedPartsOf(type);
  if (parts) return tupleOf(parts.map(zeroOnWire));
  if (type.kind === 'array') return list(listType(wireType(type.item)), []);
  return type.kind === 'bytes' ? pair(zero, zero) : zero;
}

/** The parts of a struct or an array, each with its type. Undefined for any other type. */
export function wireParts(value: Value, type: SolidityType): (readonly [Value, SolidityType])[] | undefined {
  const parts = fixedPartsOf(type);
  if (parts) return withTypes(value, parts);
  return type.kind === 'array' && value.kind === 'list' ? value.items.map((item) => [item, type.item]) : undefined;
}

export function withTypes(tuple: Value, types: readonly SolidityType[]): (readonly [Value, SolidityType])[] {
  return partsOfTuple(tuple, types.length).map((part, at) => [part, types[at] as SolidityType]);
}

export function isDynamic(type: SolidityType): boolean {
  return type.kind === 'bytes' || (fixedPartsOf(type)?.some(isDynamic) ?? type.kind === 'array');
}
