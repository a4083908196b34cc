import { type Integer, sameInteger, symbol } from '../../arithmetic/integer.js';
import { symbolsOf } from '../../arithmetic/model.js';
import { leaves, type MapValue, type Value } from '../../machine/value.js';

// The values of an abstract game that stand for anything. See abstraction/blur.ts.

/** Unlike a symbol, it may be another number in each place. No path condition ever has it. */
export const unknownName = '?';
export const unknownInteger: Integer = symbol(unknownName);

export function isUnknown(integer: Integer): boolean {
  return integer.summands.length > 0 && symbolsOf(integer).includes(unknownName);
}

export function holdsUnknown(value: Value): boolean {
  return leaves(value).some((leaf) => leaf.kind === 'int' && isUnknown(leaf));
}

/** Whether a map may hold anything at the keys that it has no entry for. */
export function isUnknownMap(value: Value): value is MapValue {
  return value.kind === 'map' && holdsUnknown(value.otherwise);
}

const originals = new WeakMap<Value, Value>();

/** Notes that `known` is the same value as `original`, with more of it spelled out. */
export function spelledOut<T extends Value>(original: Value, known: T): T {
  originals.set(known, originals.get(original) ?? original);
  return known;
}

/** Whether nothing has been written in the meantime. It may miss that the same was written again. */
export function isUnchanged(before: Value, after: Value): boolean {
  if (before === after) return true;
  if (before.kind === 'int' && after.kind === 'int') return sameInteger(before, after);
  return (originals.get(before) ?? before) === (originals.get(after) ?? after);
}
