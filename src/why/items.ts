import { decided, integerKey, isConcrete } from '../arithmetic/integer.js';
import type { Model } from '../arithmetic/model.js';
import { inNumbers } from '../machine/map-integers.js';
import { casesAt, integersOf, isKeyOf, mergeCases, sameKeys } from '../machine/maps.js';
import type { Value } from '../machine/value.js';
import type { CellWrite, Key, Traced } from './history.js';

/** An item of the map or list in a cell, such as `balances[0]`. The outermost key comes first. */
export interface Item {
  readonly cell: number;
  readonly keys: readonly Key[];
}

/** Each read of an item passes the writes to other items. Past so many, it counts as a read of the whole cell. */
const mostPassed = 1000;

/**
 * Gives each item an address, below 0, and finds its writes among those to its cell. So all that follows a cell
 * follows an item too. Nothing here is ever taken back, so plays that share their start share this.
 */
export class Items {
  private readonly addresses = new Map<string, number>();
  private readonly items: Item[] = [];
  private readonly seen = new WeakMap<CellWrite, Map<number, CellWrite | undefined>>();

  /** Without a model, it may be open whether two keys with symbols are the same. */
  constructor(private readonly model: Model | undefined) {}

  keyOf(written: Value): Key {
    const { model } = this;
    const value = model ? inNumbers(written, model) : written;
    const integers = integersOf(value);
    return { value, text: integers.map(integerKey).join(' '), isPlain: integers.every(isConcrete) };
  }

  at(address: number): Item {
    return this.items[-1 - address] ?? { cell: address, keys: [] };
  }

  /** The address of an item within a cell or within another item. */
  inside(address: number, inner: readonly Key[]): number {
    const { cell, keys: outer } = this.at(address);
    const keys = [...outer, ...inner];
    const name = [cell, ...keys.map(({ text }) => text)].join('|');
    const found = this.addresses.get(name) ?? -this.items.push({ cell, keys });
    this.addresses.set(name, found);
    return found;
  }

  /** The write that an item has its value from, while `last` is the last to its cell. Undefined if that is not certain. */
  writeTo(address: number, last: CellWrite | undefined): CellWrite | undefined {
    const { keys } = this.at(address);
    let write = last;
    for (let passed = 0; write?.part; write = write.previous) {
      const overlaps = overlap(write.part.keys, keys);
      if (overlaps) break;
      if (overlaps === undefined || ++passed > mostPassed) return undefined;
    }
    if (!write) return undefined;
    const views = this.seen.get(write) ?? new Map<number, CellWrite | undefined>();
    this.seen.set(write, views);
    if (!views.has(address)) views.set(address, this.narrowed(write, address));
    return views.get(address);
  }

  /** A write to a cell, as a write to one of its items. */
  private narrowed(whole: CellWrite, address: number): CellWrite | undefined {
    const { keys } = this.at(address);
    const { part } = whole;
    const isInside = part !== undefined && part.keys.length > keys.length;
    const content = part && !isInside ? itemOf(part.item, keys.slice(part.keys.length)) : itemOf(whole.content, keys);
    const earlier = (): CellWrite | undefined => this.writeTo(address, whole.previous);
    return (
      content && {
        ...whole,
        address,
        content,
        part: isInside ? part : undefined,
        whole,
        get previous() {
          return earlier();
        },
      }
    );
  }
}

/** Whether one item is the other, or lies in it. Undefined if that depends on symbols. */
function overlap(these: readonly Key[], those: readonly Key[]): boolean | undefined {
  let isCertain = true;
  for (let at = 0; at < these.length && at < those.length; at++) {
    const isSame = sameKey(these[at] as Key, those[at] as Key);
    if (isSame === false) return false;
    isCertain &&= isSame === true;
  }
  return isCertain || undefined;
}

function sameKey(one: Key, other: Key): boolean | undefined {
  if (one.text === other.text || (one.isPlain && other.isPlain)) return one.text === other.text;
  const [these, those] = [integersOf(one.value), integersOf(other.value)];
  return these.length === those.length && decided(sameKeys(these, those));
}

function itemOf(whole: Traced, keys: readonly Key[]): Traced | undefined {
  if (keys.length === 0) return whole;
  const value = keys.reduce<Value | undefined>((outer, key) => outer && valueAt(outer, key), whole.value);
  return value && { value, term: undefined, source: { kind: 'computed', operands: [whole] } };
}

function valueAt(collection: Value, { value: key, isPlain }: Key): Value | undefined {
  if (collection.kind === 'map') return isKeyOf(key, collection) ? mergeCases(casesAt(collection, key)) : undefined;
  return collection.kind === 'list' && key.kind === 'int' && isPlain
    ? collection.items[Number(key.constant)]
    : undefined;
}
