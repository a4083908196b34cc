// The store as Solidity's: the variables of each contract, its ether, and the block.

import { constant } from '../../arithmetic/integer.js';
import type { Style } from '../../arithmetic/show.js';
import { itemOf, keysToCompare, partAt } from '../../front-end/items.js';
import type { Place, Selector, SourceView, StateChange, StateEntry } from '../../front-end/source-view.js';
import { type Configuration, read } from '../../machine/configuration.js';
import { type Cell, sameValue, unit, type Value } from '../../machine/value.js';
import { createdAddress } from '../addresses.js';
import { upTo } from '../data/bytes.js';
import { asInteger, partsOfTuple } from '../data/tuples.js';
import { existenceName } from '../lower/state.js';
import type { ContractModel, StateCell } from '../model.js';
import { stateCellsOf } from '../models.js';
import { address, type SolidityType, uint256 } from '../types.js';
import { spellTyped, typed, typeOfValue } from './typed-values.js';

const order: readonly StateCell['role'][] = ['variable', 'slot', 'ether', 'circumstance'];

/** The labels of the cells that the lowering makes for a while, and for no variable of the user's. */
const scratchLabels = ['index', 'ending', 'malformed', 'result'];

export function roleOfCell({ id, label }: Cell, { cells }: ContractModel): ReturnType<SourceView['roleOf']> {
  if (id > 0) return scratchLabels.includes(label) ? 'scratch' : 'local';
  return cells.get(label)?.role === 'own' ? 'own' : 'state';
}

export function stateAt(at: Configuration, model: ContractModel): StateEntry[] {
  // Of `tx` and `block`, what need not last is 0 between transactions.
  const isStale = ({ cell }: StateEntry): boolean =>
    !at.frames && model.cells.get(cell.label)?.role === 'circumstance' && sameValue(read(at, cell), constant(0n));
  return entriesAt(at, model).filter((entry) => !isStale(entry));
}

function entriesAt(at: Configuration, model: ContractModel): StateEntry[] {
  const all = stateCellsOf(at);
  const shown = order.flatMap((role) => all.filter(([, meaning]) => meaning.role === role));
  return model.contracts.flatMap((_, kind) => {
    const cells = shown.filter(([, meaning]) => meaning.kind === kind);
    if (kind === 0) return cells.map(([cell, meaning]) => entryOf(cell, meaning, undefined, model));
    const [counter] = all.find(([, { name }]) => name === existenceName(kind)) ?? [];
    return upTo(counter ? Number(asInteger(read(at, counter)).constant) : 0).flatMap((before) => {
      const self = constant(createdAddress(kind, BigInt(before + 1)));
      return cells.map(([cell, meaning]) => entryOf(cell, meaning, self, model));
    });
  });
}

function entryOf(cell: Cell, meaning: StateCell, self: Value | undefined, model: ContractModel): StateEntry {
  const name = nameOfCell(meaning, self, {}, model);
  const path = self && meaning.isByAddress ? [self] : [];
  return { name, cell, path, valueAt: (at) => typed(partAt(read(at, cell), path) ?? unit, meaning.type) };
}

function nameOfCell({ name, role }: StateCell, self: Value | undefined, style: Style, model: ContractModel): string {
  return self ? `${spellTyped(self, address, style, model)}.${role === 'ether' ? 'balance' : name}` : name;
}

export function placeIn(cell: Cell, path: readonly Selector[], style: Style, model: ContractModel): Place | undefined {
  const meaning = cell.id < 0 ? model.cells.get(cell.label) : undefined;
  if (!meaning) return undefined;
  const { kind, type, isByAddress } = meaning;
  const only = kind === 0 ? undefined : constant(createdAddress(kind, 1n));
  const [self, ...rest] = isByAddress ? path : [only, ...path];
  const spell: SpellKey = (key, keyType) => spellTyped(key, keyType, style, model);
  if (typeof self === 'object' || kind === 0)
    return placeBelow(nameOfCell(meaning, self as Value | undefined, style, model), type, rest as Selector[], spell);
  return placeBelow(cell.label, { kind: 'mapping', key: address, item: type, location: 'storage' }, [], spell);
}

type SpellKey = (key: Value, type: SolidityType) => string;

/** Follows a path through the stored form. One that ends inside a struct's tuple is shown as `…`. */
function placeBelow(name: string, type: SolidityType, path: readonly Selector[], spell: SpellKey): Place {
  const [first, second] = path;
  if (first === undefined) return { name, typed: (value) => typed(value, type) };
  if (type.kind === 'mapping' && typeof first === 'object')
    return placeBelow(`${name}[${spell(first, type.key)}]`, type.item, path.slice(1), spell);
  if (type.kind !== 'struct' && first === 'fst') return placeBelow(`${name}.length`, uint256, [], spell);
  if (type.kind === 'array' && typeof second === 'object')
    return placeBelow(`${name}[${spell(second, uint256)}]`, type.item, path.slice(2), spell);
  if (type.kind === 'array')
    return placeBelow(name, { kind: 'mapping', key: uint256, item: type.item, location: 'storage' }, [], spell);
  const found = type.kind === 'struct' ? partOfTuple(type.definition.members.length, path) : undefined;
  if (type.kind !== 'struct' || !found)
    return { name, typed: (value) => typed(value.kind === 'int' ? value : unit, type) };
  const member = `${name}.${type.definition.members[found.index]?.name}`;
  return placeBelow(member, type.members()[found.index] as SolidityType, found.rest, spell);
}

/** The part of a tuple of so many that a path leads into, and what is left of the path. */
export function partOfTuple(count: number, path: readonly Selector[]): { index: number; rest: Selector[] } | undefined {
  if (count === 1) return { index: 0, rest: [...path] };
  if (path[0] === 'snd') return { index: count - 1, rest: path.slice(1) };
  return path[0] === 'fst' ? partOfTuple(count - 1, path.slice(1)) : undefined;
}

export function changesOfState(from: Configuration, to: Configuration, model: ContractModel): StateChange[] {
  // A revert may take a contract away again.
  const [before, after] = [entriesAt(from, model), entriesAt(to, model)];
  return (before.length > after.length ? before : after)
    .filter(({ cell }) => read(from, cell) !== read(to, cell) && model.cells.get(cell.label)?.role !== 'circumstance')
    .flatMap(({ name, cell, valueAt }) =>
      differences({ cell, name: () => name, before: valueAt(from), after: valueAt(to) }, model),
    );
}

/** The members and the items that differ, where the change of a whole can be told by those. */
function differences(change: StateChange, model: ContractModel): StateChange[] {
  const { cell, name, before, after } = change;
  const type = typeOfValue(after);
  if (before === after || sameValue(before, after)) return [];
  const within = (
    label: (style: Style) => string,
    inner: SolidityType,
    [old, now]: (Value | undefined)[],
  ): StateChange[] => {
    const sides = { before: typed(old ?? unit, inner), after: typed(now ?? unit, inner) };
    return differences({ cell, name: (style) => name(style) + label(style), ...sides }, model);
  };
  const amongItems = (old: Value, now: Value, key: SolidityType, item: SolidityType): StateChange[] =>
    keysToCompare(old, now)?.flatMap((at) =>
      within((style) => `[${spellTyped(at, key, style, model)}]`, item, [itemOf(old, at), itemOf(now, at)]),
    ) ?? [change];
  if (type?.kind === 'mapping') return amongItems(before, after, type.key, type.item);
  if (type?.kind === 'array' && before.kind === 'pair' && after.kind === 'pair')
    return [
      ...within(() => '.length', uint256, [before.left, after.left]),
      ...amongItems(before.right, after.right, uint256, type.item),
    ];
  if (type?.kind !== 'struct') return [change];
  const members = type.members();
  const tuples = [before, after].map((value) => partsOfTuple(value, members.length));
  return members.flatMap((member, at) =>
    within(
      () => `.${type.definition.members[at]?.name}`,
      member,
      tuples.map((parts) => parts[at]),
    ),
  );
}
