import type { Integer } from '../../arithmetic/integer.js';
import { pairType, type Type, unitType } from '../../core/type.js';
import { pair, unit, type Value } from '../../machine/value.js';

// A tuple on the machine: `()` for none, the value itself for one, and otherwise pairs that group to the left.

export function tupleOf(parts: readonly Value[]): Value {
  return parts.length === 0 ? unit : parts.reduce((left, right) => pair(left, right));
}

export function partsOfTuple(tuple: Value, count: number): Value[] {
  const parts: Value[] = [];
  let rest = tuple;
  for (; parts.length < count - 1 && rest.kind === 'pair'; rest = rest.left) parts.unshift(rest.right);
  return count === 0 ? [] : [rest, ...parts];
}

export function tupleType(parts: readonly Type[]): Type {
  return parts.length === 0 ? unitType : parts.reduce((left, right) => pairType(left, right));
}

export function asInteger(value: Value | undefined): Integer {
  if (value?.kind !== 'int') throw new Error('the lowering gave no integer where one is needed');
  return value;
}
