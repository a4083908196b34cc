import { constant, integerKey, isConcrete } from '../arithmetic/integer.js';
import type { Style } from '../arithmetic/show.js';
import type { Configuration } from '../machine/configuration.js';
import { casesAt, integersOf, mergeCases } from '../machine/maps.js';
import { type MapValue, sameValue, type Value } from '../machine/value.js';
import { showValue } from './show.js';
import type { Selector } from './source-view.js';

// The items of maps and lists, so that a write to one is shown as that and not as a new whole.

/** `keys` lead to the item, the outermost first. With none, the value has changed as a whole. */
export interface ItemChange {
  readonly keys: readonly Value[];
  readonly before: Value;
  readonly after: Value;
}

/** `[a][b]`. */
export function showKeys(keys: readonly Value[], at: Configuration, style: Style): string {
  return keys.map((key) => `[${showValue(key, at, style)}]`).join('');
}

/** The item at a key or an index, if one value can say what it is. */
export function itemOf(whole: Value, key: Value): Value | undefined {
  if (whole.kind === 'map') return mergeCases(casesAt(whole, key));
  return whole.kind === 'list' && key.kind === 'int' && isConcrete(key) ? whole.items[Number(key.constant)] : undefined;
}

/** Undefined if one value cannot say what lies there. */
export function partAt(whole: Value, path: readonly Selector[]): Value | undefined {
  return path.reduce<Value | undefined>((outer, selector) => {
    if (typeof selector !== 'string') return outer && itemOf(outer, selector);
    return outer?.kind === 'pair' ? outer[selector === 'fst' ? 'left' : 'right'] : undefined;
  }, whole);
}

export function itemChanges(before: Value, after: Value, keys: readonly Value[] = []): ItemChange[] {
  if (before === after || sameValue(before, after)) return [];
  const whole = [{ keys, before, after }];
  const inner = keysToCompare(before, after);
  if (!inner) return whole;
  const changes: ItemChange[][] = [];
  for (const key of inner) {
    const [old, now] = [itemOf(before, key), itemOf(after, key)];
    if (!old || !now) return whole;
    changes.push(itemChanges(old, now, [...keys, key]));
  }
  return changes.flat();
}

/** Undefined unless the two are alike but for some items. */
export function keysToCompare(before: Value, after: Value): Value[] | undefined {
  if (before.kind === 'list' && after.kind === 'list' && before.items.length === after.items.length)
    return after.items.map((_, index) => constant(BigInt(index)));
  if (before.kind !== 'map' || after.kind !== 'map' || !sameValue(before.otherwise, after.otherwise)) return undefined;
  const keys = [...keysWritten(before, after), ...keysWritten(after, before)];
  return [...new Map(keys.map((key) => [integersOf(key).map(integerKey).join(' '), key])).values()];
}

/** The keys of the entries that `to` has and `from` has not. Among symbols, an entry that has moved up counts too. */
function keysWritten(from: MapValue, to: MapValue): Value[] {
  const places = new Map([...from.entries.keys()].map((text, place) => [text, place]));
  const keys: Value[] = [];
  let furthest = -1;
  for (const [text, { key, item }] of to.entries) {
    const old = from.entries.get(text);
    const place = places.get(text) ?? Number.POSITIVE_INFINITY;
    if (!old || !sameValue(old.item, item) || (place < furthest && !to.hasPlainKeys)) keys.push(key);
    furthest = Math.max(furthest, place);
  }
  return keys;
}
