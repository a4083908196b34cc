import { unreachable } from '../../core/unreachable.js';
import type { ContractState, Hex, StoredValue } from '../play/contract-play.js';
import type { StorageEntry, StorageLayout, StorageType } from '../project/compilation.js';
import { showAddress } from './wording.js';
import { hashOf, wordOf } from './words.js';

// Where the compiler's layout puts each number of a play's storage.

/** So many slots after 0, or after the hash of a key and another slot. An array's items have the empty key. */
export interface Slot {
  readonly hashed?: { readonly key: Hex; readonly slot: Slot };
  readonly plus: bigint;
}

/** Some bytes of one slot. `offset` counts from the lowest, and `path` names them for the user. */
export interface Cell {
  readonly slot: Slot;
  readonly offset: number;
  readonly size: number;
  readonly path: string;
  /** Undefined if the play does not say. */
  readonly value: bigint | undefined;
  /** Whether it is part of a string or of `bytes`, and so means nothing as a number. */
  readonly isText?: boolean;
}

/** Where a value starts. */
interface Place extends Pick<Cell, 'slot' | 'offset' | 'path'> {
  readonly type: string;
}

export function cellsOf(name: string, storage: ContractState['storage'], layout: StorageLayout): Cell[] {
  return layout.storage.flatMap((entry) =>
    cellsAt(placeOf(entry, { plus: 0n }, name), storage.get(entry.astId), layout),
  );
}

export function numberOfSlot({ hashed, plus }: Slot): bigint {
  return BigInt.asUintN(256, (hashed ? hashOf(hashed.key + wordOf(numberOfSlot(hashed.slot))) : 0n) + plus);
}

export function typeIn({ types }: StorageLayout, name = ''): StorageType {
  const type = types?.[name];
  if (!type) throw new Error(`the storage layout has no type ${name}`);
  return type;
}

export function isAddress({ label }: StorageType): boolean {
  return /^(address|contract)\b/.test(label);
}

function cellsAt(place: Place, value: StoredValue | undefined, layout: StorageLayout): Cell[] {
  const type = typeIn(layout, place.type);
  const { slot, path } = place;
  switch (value?.kind) {
    case undefined:
      return [];
    case 'number':
    case 'opaque':
      return [{ ...place, size: Number(type.numberOfBytes), value: 'value' in value ? value.value : undefined }];
    case 'bytes':
      return cellsOfText(place, value.data);
    case 'struct':
      return (type.members ?? []).flatMap((entry, at) =>
        cellsAt(placeOf(entry, slot, path), value.members[at], layout),
      );
    case 'array': {
      const items = value.items.flatMap(([index, item]) => cellsAt(itemOf(place, index, layout), item, layout));
      const length = { ...place, path: `${path}.length`, size: 32, value: value.length };
      return type.encoding === 'dynamic_array' ? [length, ...items] : items;
    }
    case 'mapping':
      return value.items.flatMap(([key, item]) => cellsAt(entryOf(place, key, layout), item, layout));
    default:
      return unreachable(value);
  }
}

function after(slot: Slot, count: bigint): Slot {
  return { ...slot, plus: slot.plus + count };
}

function hashedWith(key: Hex, slot: Slot): Slot {
  return { hashed: { key, slot }, plus: 0n };
}

function placeOf({ slot, offset, type, label }: StorageEntry, start: Slot, owner: string): Place {
  return { slot: after(start, BigInt(slot)), offset, type, path: `${owner}.${label}` };
}

function itemOf({ slot, type, path }: Place, index: bigint, layout: StorageLayout): Place {
  const { encoding, base = '' } = typeIn(layout, type);
  const start = encoding === 'dynamic_array' ? hashedWith('', slot) : slot;
  const size = BigInt(typeIn(layout, base).numberOfBytes);
  const item = { type: base, path: `${path}[${index}]` };
  if (size >= 32n) return { ...item, slot: after(start, index * (size / 32n)), offset: 0 };
  const inSlot = 32n / size;
  return { ...item, slot: after(start, index / inSlot), offset: Number((index % inSlot) * size) };
}

function entryOf({ slot, type, path }: Place, key: Hex, layout: StorageLayout): Place {
  const mapping = typeIn(layout, type);
  const keyType = typeIn(layout, mapping.key);
  const number = BigInt(`0x0${key}`);
  const shown = isAddress(keyType) ? showAddress(number) : keyType.label.startsWith('uint') ? number : `0x${key}`;
  return { slot: hashedWith(key, slot), offset: 0, type: mapping.value ?? '', path: `${path}[${shown}]` };
}

/** Up to 31 bytes share a slot with twice their length. An odd number there says that they are elsewhere. */
function cellsOfText({ slot, path }: Place, data: Hex): Cell[] {
  const cell = (at: Slot, value: bigint): Cell => ({ slot: at, offset: 0, size: 32, path, value, isText: true });
  const words = (data.match(/.{1,64}/g) ?? []).map((word) => BigInt(`0x${word.padEnd(64, '0')}`));
  if (data.length < 64) return [cell(slot, (words[0] ?? 0n) + BigInt(data.length))];
  const rest = words.map((word, index) => cell(after(hashedWith('', slot), BigInt(index)), word));
  return [cell(slot, BigInt(data.length + 1)), ...rest];
}
