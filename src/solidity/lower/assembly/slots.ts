// Storage that assembly names by a constant. Each slot is a cell of its own, so no other name may lead to the same place.

import { keccakOfHex } from '../../data/hashes.js';
import { OutOfScope } from '../../data/wire.js';
import type { StateCell } from '../../model.js';
import { slotsTakenBy } from '../../slot-layout.js';
import type { SolidityType } from '../../types.js';
import { typeName } from '../../types.js';
import type { Place } from '../places.js';
import type { Scope } from '../scope.js';
import { statePlace, transientSlotCell } from '../state.js';
import type { Word } from './words.js';
import { literalIn } from './words.js';

/** No array that a play fills reaches further than this from its start. */
const reach = 1n << 64n;

function isNear(slot: bigint, start: bigint): boolean {
  return slot > start - reach && slot < start + reach;
}

export function storageSlot(scope: Scope, word: Word, type: SolidityType): Place {
  const { lowering, unit, context } = scope;
  const slot = literalIn(word, 'a slot');
  if (mayBeSoliditys(scope, slot)) throw new OutOfScope("assembly that reaches a slot of Solidity's own variables");
  const size = slotsTakenBy(type);
  const use = `${unit.kind} ${slot} ${size} ${typeName(type)} ${type.kind === 'struct' ? type.definition.id : ''}`;
  lowering.use(`slot ${use}`);
  const clashes = (other: string): boolean => {
    const [kind, start = 0n, count = 0n] = other.split(' ', 3).map(BigInt);
    return other !== use && kind === BigInt(unit.kind) && start < slot + size && slot < start + count;
  };
  if (lowering.all('slot').some(clashes)) throw new OutOfScope('assembly that uses one slot at two types');
  const name = `${type.kind === 'struct' ? type.definition.name : 'sload'}(${lowering.project.syntax.nameOfSlot(slot)})`;
  const cell: StateCell = { role: 'slot', name, type, kind: unit.kind, store: 'storage', slot };
  return statePlace(lowering, `slot ${use}`, cell, context.self);
}

/** Whether it is near a variable, or near a hash in the text that gives the place of an item of one. */
function mayBeSoliditys({ lowering, unit }: Scope, slot: bigint): boolean {
  const variables = lowering.project.compilation.artifacts[unit.contract.id]?.storageLayout.storage ?? [];
  const starts = [0n, 1n << 256n, ...variables.map((variable) => BigInt(variable.slot))];
  const others = lowering.all('slot').map((use) => BigInt(use.split(' ')[1] ?? 0));
  const items = [...lowering.hashed]
    .filter((hex) => hex.length >= 64)
    .map((hex) => ({ owner: BigInt(`0x${hex.slice(-64)}`), start: keccakOfHex(hex) }));
  const owners = [...starts, ...others, ...items.map(({ start }) => start)];
  return (
    starts.some((start) => isNear(slot, start)) ||
    items.some(({ owner, start }) => slot >= start && isNear(slot, start) && owners.some((at) => isNear(owner, at)))
  );
}

export function transientSlot({ lowering, unit, context }: Scope, word: Word): Place {
  const slot = literalIn(word, 'a slot');
  const variables = lowering.project.syntax.stateVariablesOf(unit.contract);
  if (slot < reach && variables.some(({ storageLocation }) => storageLocation === 'transient'))
    throw new OutOfScope("assembly that reaches a slot of Solidity's own variables");
  return statePlace(lowering, ...transientSlotCell(lowering, unit.kind, slot), context.self);
}
