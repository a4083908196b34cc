// A value that is shown carries its Solidity type. It is in the stored form, so it has no cells and no pointers.

import { constant, isConcrete } from '../../arithmetic/integer.js';
import { type Style, showInteger } from '../../arithmetic/show.js';
import { unbounded } from '../../core/bounds.js';
import { itemOf } from '../../front-end/items.js';
import { entriesToShow } from '../../front-end/map-entries.js';
import type { Part, Selector } from '../../front-end/source-view.js';
import { type Configuration, read } from '../../machine/configuration.js';
import { evaluateIn } from '../../machine/context.js';
import { bind } from '../../machine/environment.js';
import { step } from '../../machine/step.js';
import { type Closure, type MapValue, pair, unit, type Value } from '../../machine/value.js';
import { tupleOf } from '../data/tuples.js';
import { withTypes } from '../data/wire.js';
import type { ContractModel } from '../model.js';
import { numberIn, spellValue } from '../notation/spell.js';
import { type ArrayType, isInStorage, type MappingType, type SolidityType, uint256 } from '../types.js';

type TypedValue = Value & { readonly solidityType?: SolidityType };

/** The panes and the watches know by its identity that a value has not changed. */
const copies = new WeakMap<Value, TypedValue>();

export function typed(value: Value, type: SolidityType): Value {
  const last = copies.get(value);
  const copy = last?.solidityType === type ? last : { ...value, solidityType: type };
  copies.set(value, copy);
  return copy;
}

export function typeOfValue({ solidityType }: TypedValue): SolidityType | undefined {
  return solidityType;
}

export function spellTyped(value: Value, type: SolidityType, style: Style, model: ContractModel): string {
  if (type.kind !== 'tuple') return spellValue(value, type, 'stored', style, model);
  const parts = withTypes(value, type.parts as SolidityType[]);
  return `(${parts.map(([part, partType]) => spellTyped(part, partType, style, model)).join(', ')})`;
}

/** What a variable or an expression stands for at a configuration. See lower/layout.ts. */
export function fromNatural(value: Value, type: SolidityType, at: Configuration): Value {
  const opened = (part: Value): Value => (part.kind === 'cell' ? read(at, part) : part);
  if (value.kind === 'unit' || value.kind === 'int') return value;
  if (isInStorage(type)) return value.kind === 'pair' && value.left.kind === 'closure' ? behind(value.left, at) : unit;
  if (type.kind === 'struct' || type.kind === 'tuple') {
    const types = type.kind === 'struct' ? type.members() : (type.parts as SolidityType[]);
    const open = (part: Value): Value => (type.kind === 'struct' ? opened(part) : part);
    return tupleOf(withTypes(value, types).map(([part, partType]) => fromNatural(open(part), partType, at)));
  }
  if (type.kind !== 'array' || value.kind !== 'pair') return opened(value);
  const items = opened(value.right) as MapValue;
  const entries = items.entries.map((entry) => ({ ...entry, item: fromNatural(entry.item, type.item, at) }));
  return pair(value.left, { ...items, entries, otherwise: fromNatural(items.otherwise, type.item, at) });
}

/** Reads through a storage pointer. One that is not set gives `()`. */
function behind({ lambda, environment }: Closure, at: Configuration): Value {
  let end = evaluateIn(at, lambda.body, bind(environment, lambda.parameter, unit), undefined);
  for (;;) {
    if (!end.frames && end.control.kind !== 'redex') return end.control.kind === 'value' ? end.control.value : unit;
    const outcome = step(end, unbounded);
    if (outcome.kind !== 'next') return unit;
    end = outcome.configuration;
  }
}

/** Of a longer array, only the items that were written are listed. */
const mostItems = 1000n;

export function partsOfValue(value: Value, style: Style, model: ContractModel): Part[] {
  const type = typeOfValue(value);
  if (value.kind === 'unit') return [];
  if (type?.kind === 'struct')
    return withTypes(value, type.members()).map(([member, memberType], at) => ({
      label: `.${type.definition.members[at]?.name}`,
      path: pathToPart(at, type.definition.members.length),
      value: typed(member, memberType),
    }));
  if (type?.kind === 'mapping' && value.kind === 'map') return entriesOf(value, type, style, model);
  return type?.kind === 'array' ? itemsOf(value, type, style, model) : [];
}

function pathToPart(index: number, count: number): Selector[] {
  return [...Array<Selector>(count - 1 - index).fill('fst'), ...(index > 0 ? (['snd'] as const) : [])];
}

function entriesOf(map: MapValue, type: Pick<MappingType, 'key' | 'item'>, style: Style, model: ContractModel): Part[] {
  return entriesToShow(map, style).map(({ when, key, item }) => ({
    label: `[${spellTyped(key, type.key, style, model)}]${isConcrete(when) ? '' : ` if ${showInteger(when, style)}`}`,
    path: [key],
    value: typed(item, type.item),
  }));
}

function itemsOf(array: Value, { item }: ArrayType, style: Style, model: ContractModel): Part[] {
  if (array.kind !== 'pair' || array.left.kind !== 'int' || array.right.kind !== 'map') return [];
  const { left: length, right: items } = array;
  const count = numberIn(length, style);
  if (count === undefined || count > mostItems)
    return [
      { label: '.length', path: ['fst'], value: typed(length, uint256) },
      ...entriesOf(items, { key: uint256, item }, style, model).map(
        (part): Part => ({ ...part, path: ['snd', ...part.path] }),
      ),
    ];
  return Array.from({ length: Number(count) }, (_, at) => ({
    label: `[${at}]`,
    path: ['snd', constant(BigInt(at))],
    value: typed(itemOf(items, constant(BigInt(at))) ?? unit, item),
  }));
}
