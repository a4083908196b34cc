import { byteAt, withByte } from '../data/bytes.js';
import {
  binary,
  type Code,
  call,
  first,
  foreign,
  helper,
  local,
  noValue,
  part,
  read,
  second,
  tuple,
  write,
} from './code.js';
import { writeItem } from './layout.js';

/** Something that can be read and assigned to. Its keys have been evaluated, so neither does anything twice. */
export interface Place {
  readonly read: Code;
  write(value: Code): Code;
  /** Where it is a cell, or lies in one behind maps alone. */
  readonly direct?: { readonly cell: Code; readonly keys: readonly Code[] };
  /** Left out for a variable and for memory. */
  readonly store?: 'storage' | 'transient';
}

export function cellPlace(cell: Code, store?: Place['store']): Place {
  return { read: read(cell), write: (value) => write(cell, value), direct: { cell, keys: [] }, store };
}

export function itemPlace(map: Place, key: Code): Place {
  const direct = map.direct && { cell: map.direct.cell, keys: [...map.direct.keys, key] };
  return {
    read: binary(map.read, '[]', key),
    write: (item) =>
      direct ? writeItem(direct.cell, direct.keys, item) : map.write(binary(map.read, 'update', tuple([key, item]))),
    direct,
    store: map.store,
  };
}

export function partPlace(whole: Place, index: number, count: number): Place {
  const changed = (old: Code, value: Code, size: number): Code => {
    if (size === 1) return value;
    return index === size - 1 ? tuple([first(old), value]) : tuple([changed(first(old), value, size - 1), second(old)]);
  };
  const old = local('tmp');
  return {
    read: part(whole.read, index, count),
    write: (value) => whole.write({ kind: 'let', local: old, bound: whole.read, body: changed(old, value, count) }),
    store: whole.store,
  };
}

export function lengthPlace(array: Place): Place {
  return partPlace(array, 0, 2);
}

export function storedItemPlace(array: Place, index: Code): Place {
  return itemPlace(partPlace(array, 1, 2), index);
}

export function bytePlace(bytes: Place, index: Code): Place {
  return {
    read: foreign(byteAt, bytes.read, index),
    write: (byte) => bytes.write(foreign(withByte, bytes.read, index, byte)),
    store: bytes.store,
  };
}

/** A storage pointer. */
export function pointerTo(place: Place): Code {
  const value = local('tmp');
  return tuple([helper('read', local('tmp'), place.read), helper('write', value, place.write(value))]);
}

export function placeBehind(pointer: Code): Place {
  return { read: call(first(pointer), noValue), write: (value) => call(second(pointer), value), store: 'storage' };
}
