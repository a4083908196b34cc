// Each of O's symbols has the type of its place in a move.

import { asSymbol, constant } from '../../arithmetic/integer.js';
import type { Place, Selector } from '../../front-end/source-view.js';
import type { Configuration, Move } from '../../machine/configuration.js';
import type { Value } from '../../machine/value.js';
import { wireParts } from '../data/wire.js';
import type { ContractModel } from '../model.js';
import { carriedBy } from '../models.js';
import { isValueType, type SolidityType } from '../types.js';
import { partOfTuple } from './state.js';
import { spellTyped, typed } from './typed-values.js';

const byMove = new WeakMap<Move, ReadonlyMap<string, SolidityType>>();

export function typeOfSymbol(symbol: string, { trace }: Configuration, model: ContractModel): SolidityType | undefined {
  for (let link = trace; link; link = link.before) {
    const move = link.last;
    if (move.player === 'P' || move.kind === 'revert') continue;
    const types =
      byMove.get(move) ?? new Map(carriedBy(move, model).parts.flatMap(([{ type }, value]) => symbolsIn(value, type)));
    byMove.set(move, types);
    if (types.has(symbol)) return types.get(symbol);
  }
  return undefined;
}

function symbolsIn(value: Value, type: SolidityType): (readonly [string, SolidityType])[] {
  const symbol = value.kind === 'int' && isValueType(type) ? asSymbol(value) : undefined;
  return symbol ? [[symbol, type]] : (wireParts(value, type) ?? []).flatMap((part) => symbolsIn(...part));
}

/** An address by its name, a member of an enum by its own, and the limit of a wide type as a power of 2. */
export function numeral(
  number: bigint,
  symbol: string | undefined,
  at: Configuration,
  model: ContractModel,
): string | undefined {
  const type = symbol === undefined ? undefined : typeOfSymbol(symbol, at, model);
  if (type && type.kind !== 'integer') return spellTyped(constant(number), type, {}, model);
  if (number < 1n << 63n) return undefined;
  if ((number & (number - 1n)) === 0n) return `2**${number.toString(2).length - 1}`;
  return (number & (number + 1n)) === 0n ? `2**${number.toString(2).length} - 1` : undefined;
}

/** Ether that was not forced explains nothing. */
export function partOfMove(move: Move, path: readonly Selector[], model: ContractModel): Partial<Place> | undefined {
  if (move.kind === 'revert') return {};
  const { parts } = carriedBy(move, model);
  const found = partOfTuple(parts.length, path);
  const [field, whole] = parts[found?.index ?? -1] ?? [];
  if (!found || !field || !whole) return {};
  const { role, name, type } = field;
  if (role === 'forced')
    return whole.kind === 'int' && !asSymbol(whole) && whole.constant === 0n ? undefined : { name: 'forced ether' };
  if (role === 'malformed') return { name: role, typed: (value) => typed(value, type) };
  if (role === 'target' || role === 'forcedOn') return undefined;
  const names: Partial<Record<typeof role, string>> = { sender: 'msg.sender', ether: 'msg.value' };
  return {
    name: move.kind === 'call' ? (names[role] ?? name) : undefined,
    typed: (value) => (isValueType(type) ? typed(value, type) : value),
  };
}
