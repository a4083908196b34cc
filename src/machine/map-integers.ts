import { constant, type Integer } from '../arithmetic/integer.js';
import { type Model, valueIn } from '../arithmetic/model.js';
import { unreachable } from '../core/unreachable.js';
import { mapParts } from './maps.js';
import { type Leaf, list, pair, type Value } from './value.js';

export function mapIntegers(value: Value, change: (integer: Integer) => Integer): Value {
  return mapLeaves(value, (leaf) => (leaf.kind === 'int' ? change(leaf) : leaf));
}

/** The value with each integer replaced by its number in the model. */
export function inNumbers(value: Value, model: Model): Value {
  return mapIntegers(value, (integer) => constant(valueIn(model, integer)));
}

/** The value with each leaf replaced, from left to right. */
export function mapLeaves(value: Value, change: (leaf: Leaf) => Value): Value {
  switch (value.kind) {
    case 'pair':
      return pair(mapLeaves(value.left, change), mapLeaves(value.right, change));
    case 'list':
      return list(
        value.type,
        value.items.map((item) => mapLeaves(item, change)),
      );
    case 'map':
      return mapParts(value, (part) => mapLeaves(part, change));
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
