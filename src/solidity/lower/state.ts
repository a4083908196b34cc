// The global cells: each contract's variables, and what the lowering keeps for itself.

import type { ContractDefinition, VariableDeclaration } from 'solidity-ast';
import type { Type } from '../../core/type.js';
import type { CallMode, StateCell } from '../model.js';
import type { SolidityType } from '../types.js';
import { address, boolean, uint256 } from '../types.js';
import type { Code, Global } from './code.js';
import { int, named, no, not, numberIn, op, some, yes } from './code.js';
import { storedType, storedZero } from './layout.js';
import type { Lowering } from './lowering.js';
import type { Place } from './places.js';
import { cellPlace, itemPlace } from './places.js';
import { ensure, noBytes, revertWith } from './reverts.js';
import type { Scope } from './scope.js';

/** The place of a cell's value for the contract at `self`. `key` is unique within the kind of contract. */
export function statePlace(lowering: Lowering, key: string, cell: StateCell, self: Code): Place {
  const place = cellPlace(named(stateGlobal(lowering, key, cell)), cell.store);
  return lowering.isSingle(cell.kind) ? place : itemPlace(place, self);
}

export function stateGlobal(lowering: Lowering, key: string, cell: StateCell, initial?: Code): Global {
  const { kind, declaration } = cell;
  const contract = lowering.contracts[kind] as ContractDefinition;
  const type: SolidityType = lowering.isSingle(kind)
    ? cell.type
    : { kind: 'mapping', key: address, item: cell.type, location: 'storage' };
  return lowering.global(`cell ${key} of ${kind}`, kind === 0 ? cell.name : `${contract.name}.${cell.name}`, (name) => {
    lowering.cells.set(name, { ...cell, isByAddress: !lowering.isSingle(kind) });
    if (cell.store === 'transient') lowering.use(`transient ${kind} ${key}`);
    const span = lowering.span(declaration ?? contract);
    return {
      kind: 'cell',
      name,
      span,
      content: contentOf(cell, type),
      initial: initial ?? storedZero(type),
    };
  });
}

/** The prover reasons by the cases of a `bool`, which is of no use for the lowering's own flags. */
function contentOf({ role, name }: StateCell, type: SolidityType): Type {
  if (role !== 'own') return storedType(type);
  return name === restriction ? restrictionType : storedType(type.kind === 'bool' ? uint256 : type);
}

function variableCell(lowering: Lowering, kind: number, declaration: VariableDeclaration): [string, StateCell] {
  const { id, name, mutability, storageLocation } = declaration;
  const type = lowering.project.types.of(declaration);
  const lasting = storageLocation === 'transient' ? 'transient' : 'storage';
  const store = mutability === 'immutable' ? undefined : lasting;
  return [`variable ${id}`, { role: 'variable', name, type, kind, store, declaration }];
}

export function variablePlace(lowering: Lowering, kind: number, declaration: VariableDeclaration, self: Code): Place {
  return statePlace(lowering, ...variableCell(lowering, kind, declaration), self);
}

/** The word of transient storage at a constant slot. */
export function transientSlotCell({ project }: Lowering, kind: number, slot: bigint): [key: string, StateCell] {
  const name = `tload(${project.syntax.nameOfSlot(slot)})`;
  return [`transient-slot ${slot}`, { role: 'slot', name, type: uint256, kind, store: 'transient', slot }];
}

/** Those that any code uses, even code that this pass has yet to come to. */
export function transientCells(lowering: Lowering): [key: string, StateCell][] {
  return lowering.all('transient').map((words) => {
    const [kind = '', form, number = ''] = words.split(' ');
    return form === 'variable'
      ? variableCell(lowering, Number(kind), lowering.project.syntax.get(Number(number), 'VariableDeclaration'))
      : transientSlotCell(lowering, Number(kind), BigInt(number));
  });
}

/** A cell of the lowering's own. There is one for the whole world. */
export function ownGlobal(lowering: Lowering, name: string, type: SolidityType = uint256, initial?: Code): Global {
  return stateGlobal(lowering, name, { role: 'own', name, type, kind: 0 }, initial);
}

export function ownPlace(lowering: Lowering, name: string, type?: SolidityType): Place {
  return cellPlace(named(ownGlobal(lowering, name, type)));
}

const hasCode = 'has code';

/** Whether the constructor of the contract at `self` has ended. */
export function livePlace(lowering: Lowering, kind: number, self: Code): Place {
  return statePlace(lowering, hasCode, { role: 'own', name: hasCode, type: boolean, kind }, self);
}

/** It is 0 while O can call no contract of this kind. For a kind that is created, it counts them. */
export function existenceGlobal(lowering: Lowering, kind: number): Global {
  return ownGlobal(lowering, existenceName(kind), kind === 0 ? boolean : uint256);
}

export function existenceName(kind: number): string {
  return kind === 0 ? hasCode : `count of kind ${kind}`;
}

// While a `staticcall`, a `transfer` or a `send` is open, a cell says what is forbidden.

const restrictions = { stipend: int(1), static: int(2) } as const;

const restriction = 'restriction';
const restrictionType: Type = { kind: 'int', size: 1, cases: ['none', 'that of 2,300 gas', 'that of staticcall'] };

function restrictionPlace(lowering: Lowering): Place {
  return ownPlace(lowering, restriction);
}

export function isUnrestricted({ lowering }: Scope): Code {
  return lowering.has('restricted calls') ? op(restrictionPlace(lowering).read, '==', no) : yes;
}

/** `lasting` is a write to storage, a creation or a payment. `passing` is an event, or a write to transient storage. */
export function ensureAllowed(scope: Scope, effect: 'lasting' | 'passing', unless: Code = no): void {
  const { lowering, builder } = scope;
  if (!lowering.has('restricted calls') || numberIn(unless) === 1n) return;
  const isAllowed =
    effect === 'lasting' ? isUnrestricted(scope) : op(restrictionPlace(lowering).read, '!=', restrictions.static);
  builder.run(ensure(some([isAllowed, unless]), revertWith(noBytes)));
}

export function ensureWritable(scope: Scope, { store }: Place): void {
  if (store) ensureAllowed(scope, store === 'storage' ? 'lasting' : 'passing');
}

export function restricted({ lowering, builder }: Scope, mode: CallMode, build: () => Code): Code {
  if (mode === 'call') return build();
  lowering.use('restricted calls');
  if (mode === 'stipend') lowering.use('stipend');
  const place = restrictionPlace(lowering);
  const before = builder.bind(place.read);
  builder.run(place.write(mode === 'static' ? restrictions.static : op(before, '+', not(before))));
  const result = build();
  builder.run(place.write(before));
  return result;
}
