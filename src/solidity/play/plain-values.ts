// The machine's values, once they have numbers alone, as the plain data of contract-play.ts.

import { zero } from '../../arithmetic/integer.js';
import type { MapEntry, Value } from '../../machine/value.js';
import { encoder } from '../data/abi.js';
import { hexOf, lengthAndContent } from '../data/bytes.js';
import { onNumbers } from '../data/on-numbers.js';
import { asInteger } from '../data/tuples.js';
import { wireParts, withTypes } from '../data/wire.js';
import type { SolidityType } from '../types.js';
import { isValueType, typeName } from '../types.js';
import type { Hex, StoredValue, TypedValue } from './contract-play.js';

export function numberOfValue(value: Value | undefined, otherwise = 0n): bigint {
  return value ? asInteger(value).constant : otherwise;
}

export function hexOfBytes(bytes: Value | undefined): Hex {
  const [length, content] = bytes ? lengthAndContent(bytes) : [zero, zero];
  return hexOf(length.constant, content.constant);
}

/** The ABI's encoding, of values in the wire form. */
export function hexOfEncoding(parts: readonly (readonly [Value, SolidityType])[]): Hex {
  const encode = encoder(
    parts.map(([, type]) => type),
    'padded',
  );
  return hexOfBytes(onNumbers(encode, ...parts.map(([value]) => value)));
}

/** Of a value in the wire form. */
export function typedValue(value: Value, type: SolidityType): TypedValue {
  const name = typeName(type);
  if (isValueType(type) && type.wrapper)
    return { type: name, kind: 'wrapped', inner: typedValue(value, { ...type, wrapper: undefined }) };
  if (isValueType(type))
    return {
      type: name,
      kind: type.kind === 'address' && type.contract ? 'contract' : type.kind,
      value: numberOfValue(value),
    };
  if (type.kind === 'bytes') return { type: name, kind: type.isString ? 'string' : 'bytes', data: hexOfBytes(value) };
  const items = (wireParts(value, type) ?? []).map((part) => typedValue(...part));
  if (type.kind !== 'array') return { type: name, kind: 'struct', items };
  return { type: name, kind: type.length === undefined ? 'array' : 'fixedArray', items };
}

/** Of a value in the stored form. */
export function storedValue(value: Value, type: SolidityType): StoredValue {
  if (type.kind === 'function' && type.form === 'internal') return { kind: 'opaque' };
  if (value.kind === 'int') return { kind: 'number', value: value.constant };
  if (type.kind === 'bytes') return { kind: 'bytes', data: hexOfBytes(value) };
  if (type.kind === 'struct' && value.kind !== 'unit')
    return { kind: 'struct', members: withTypes(value, type.members()).map((member) => storedValue(...member)) };
  if (type.kind === 'mapping') {
    const keyOf = (key: Value): Hex => (type.key.kind === 'bytes' ? hexOfBytes(key) : hexOfEncoding([[key, type.key]]));
    return {
      kind: 'mapping',
      items: entriesOfMap(value).map(({ key, item }) => [keyOf(key), storedValue(item, type.item)]),
    };
  }
  if (type.kind !== 'array' || value.kind !== 'pair') return { kind: 'opaque' };
  const items = entriesOfMap(value.right).map(
    ({ key, item }) => [numberOfValue(key), storedValue(item, type.item)] as const,
  );
  const length = numberOfValue(value.left);
  return { kind: 'array', length, items: items.filter(([index]) => index < length) };
}

export function entriesOfMap(map: Value): MapEntry[] {
  return map.kind === 'map' ? [...map.entries.values()] : [];
}
