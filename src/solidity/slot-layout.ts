// The compiler's storage layout leaves out what assembly puts at a constant slot. This lays that out by the same rules.

import type { StorageEntry, StorageLayout, StorageType } from './project/compilation.js';
import type { SolidityType } from './types.js';
import { bitsOf, isValueType, typeName } from './types.js';

const slotSize = 32n;

function sizeOf(type: SolidityType): bigint {
  if (type.kind === 'function' && type.form === 'internal') return 8n;
  if (isValueType(type)) return BigInt(bitsOf(type) / 8);
  if (type.kind === 'struct') return roundedUp(startsOf(type.members()).at(-1) ?? 0n);
  if (type.kind !== 'array' || type.length === undefined) return slotSize;
  const item = sizeOf(type.item);
  const inSlot = slotSize / item;
  return inSlot > 0n ? slotSize * ((type.length + inSlot - 1n) / inSlot) : item * type.length;
}

function roundedUp(size: bigint): bigint {
  return slotSize * ((size + slotSize - 1n) / slotSize);
}

/** In bytes: where each member starts, and last where they end. */
function startsOf(members: readonly SolidityType[]): bigint[] {
  let end = 0n;
  const starts = members.map(sizeOf).map((size) => {
    const start = (end % slotSize) + size > slotSize ? roundedUp(end) : end;
    end = start + size;
    return start;
  });
  return [...starts, end];
}

export function slotsTakenBy(type: SolidityType): bigint {
  return roundedUp(sizeOf(type)) / slotSize;
}

/** Each entry's `astId` is its place in the list. */
export function layoutOfSlots(slots: readonly { name: string; type: SolidityType; slot?: bigint }[]): StorageLayout {
  const types: Record<string, StorageType> = {};
  const entry = (label: string, type: SolidityType, start: bigint, astId: number): StorageEntry => ({
    astId,
    label,
    slot: `${start / slotSize}`,
    offset: Number(start % slotSize),
    type: add(type),
  });
  const partsOf = (type: SolidityType): Partial<StorageType> => {
    if (type.kind === 'mapping') return { encoding: 'mapping', key: add(type.key), value: add(type.item) };
    if (type.kind === 'array')
      return { encoding: type.length === undefined ? 'dynamic_array' : 'inplace', base: add(type.item) };
    if (type.kind !== 'struct') return type.kind === 'bytes' ? { encoding: 'bytes' } : {};
    const starts = startsOf(type.members());
    const names = type.definition.members.map(({ name }) => name);
    return { members: type.members().map((member, at) => entry(names[at] ?? '', member, starts[at] ?? 0n, at)) };
  };
  const add = (type: SolidityType): string => {
    const label = typeName(type);
    if (types[label]) return label;
    // A struct may hold its own kind, so it is listed before its parts are.
    const listed: StorageType = { label, encoding: 'inplace', numberOfBytes: `${sizeOf(type)}` };
    types[label] = listed;
    Object.assign(listed, partsOf(type));
    return label;
  };
  return { storage: slots.map(({ name, type, slot = 0n }, at) => entry(name, type, slot * slotSize, at)), types };
}
