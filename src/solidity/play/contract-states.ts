import type { Configuration } from '../../machine/configuration.js';
import { read } from '../../machine/configuration.js';
import type { Cell, Value } from '../../machine/value.js';
import { createdAddress, ownAddress } from '../addresses.js';
import { upTo } from '../data/bytes.js';
import { existenceName } from '../lower/state.js';
import type { StateCell } from '../model.js';
import { modelOfProgram, stateCellsOf } from '../models.js';
import { layoutOfSlots } from '../slot-layout.js';
import type { ContractState } from './contract-play.js';
import { entriesOfMap, numberOfValue, storedValue } from './plain-values.js';

/** The address of each contract of a kind that exists. */
export function contractsOfKind(at: Configuration, kind: number): bigint[] {
  const counter = stateCellsOf(at).find(([, { role, name }]) => role === 'own' && name === existenceName(kind));
  const count = Number(numberOfValue(counter && read(at, counter[0])));
  return upTo(count).map((number) => (kind === 0 ? ownAddress : createdAddress(kind, BigInt(number + 1))));
}

/** What a cell holds for the contract at this address. */
export function heldFor(at: Configuration, cell: Cell, { isByAddress }: StateCell, self: bigint): Value {
  const held = read(at, cell);
  if (!isByAddress || held.kind !== 'map') return held;
  return entriesOfMap(held).find(({ key }) => numberOfValue(key) === self)?.item ?? held.otherwise;
}

export function contractStates(at: Configuration): ContractState[] {
  return modelOfProgram(at.build.program).contracts.flatMap(({ id: definition }, kind) =>
    contractsOfKind(at, kind).map((self) => {
      const cells = stateCellsOf(at).filter(([, meaning]) => meaning.kind === kind);
      const ether = cells.find(([, { role }]) => role === 'ether');
      const variables = cells.flatMap(([cell, meaning]) =>
        meaning.declaration && meaning.store === 'storage'
          ? [[meaning.declaration.id, storedValue(heldFor(at, cell, meaning, self), meaning.type)] as const]
          : [],
      );
      const slots = cells.filter(([, { role, store }]) => role === 'slot' && store === 'storage');
      const held = slots.map(([cell, meaning]) => storedValue(heldFor(at, cell, meaning, self), meaning.type));
      return {
        address: self,
        definition,
        ether: ether && numberOfValue(heldFor(at, ...ether, self)),
        storage: new Map(variables),
        slots: { layout: layoutOfSlots(slots.map(([, meaning]) => meaning)), storage: new Map(held.entries()) },
      };
    }),
  );
}
