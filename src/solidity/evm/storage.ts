import type { ContractState } from '../play/contract-play.js';
import type { StorageLayout } from '../project/compilation.js';
import { type Cell, cellsOf, numberOfSlot, typeIn } from './cells.js';
import { Disagreement } from './wording.js';
import { wordOf } from './words.js';

/** Throws unless the EVM's `words`, by slot, are just what the compiler's layout makes of the play's `storage`. */
export function compareStorage(
  name: string,
  { storage, slots }: Pick<ContractState, 'storage' | 'slots'>,
  layout: StorageLayout,
  words: ReadonlyMap<bigint, bigint>,
): void {
  const unexplained = new Map(words);
  const inSlots = slots ? cellsOf(name, slots.storage, slots.layout) : [];
  for (const cell of [...cellsOf(name, storage, layout), ...inSlots]) {
    const slot = numberOfSlot(cell.slot);
    const shift = BigInt(8 * cell.offset);
    const mask = ((1n << BigInt(8 * cell.size)) - 1n) << shift;
    compareCell(cell, ((words.get(slot) ?? 0n) & mask) >> shift);
    unexplained.set(slot, (unexplained.get(slot) ?? 0n) & ~mask);
  }
  const slot = [...unexplained].find(([, bits]) => bits !== 0n)?.[0];
  if (slot !== undefined && !canLoseEntries(layout) && !(slots && canLoseEntries(slots.layout)))
    throw new Disagreement(`the EVM writes to slot 0x${slot.toString(16)} of ${name}, and the play does not`);
}

function compareCell({ path, size, value, isText }: Cell, bits: bigint): void {
  if (value === undefined) return;
  const found = value < 0n ? BigInt.asIntN(8 * size, bits) : bits;
  const show = (number: bigint): string => (isText ? `0x${wordOf(number)}` : `${number}`);
  if (found !== value) throw new Disagreement(`on the EVM ${path} ends as ${show(found)}, and not ${show(value)}`);
}

/** A mapping in an item that was popped keeps its entries, which nothing in the state then leads to. */
function canLoseEntries(layout: StorageLayout): boolean {
  return Object.values(layout.types ?? {}).some(
    ({ encoding, base }) => encoding === 'dynamic_array' && holdsMapping(base, layout, new Set()),
  );
}

function holdsMapping(name: string | undefined, layout: StorageLayout, seen: Set<string>): boolean {
  if (name === undefined || seen.has(name)) return false;
  seen.add(name);
  const { encoding, base, members = [] } = typeIn(layout, name);
  const parts = [base, ...members.map(({ type }) => type)];
  return encoding === 'mapping' || parts.some((part) => holdsMapping(part, layout, seen));
}
