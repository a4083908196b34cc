// What O says in a random play of a contract.

import type { ChosenValue } from '../../../src/machine/configuration.js';
import { createdAddress, defaultSender, ownAddress } from '../../../src/solidity/addresses.js';
import { fixedPartsOf } from '../../../src/solidity/data/wire.js';
import type { Field } from '../../../src/solidity/model.js';
import { isValueType, rangeOf, type SolidityType, type ValueType } from '../../../src/solidity/types.js';
import type { Dice } from '../../support/random-dice.js';

const senders = [0n, 1n, 2n].map((at) => defaultSender + at);
/** The one of them that has no code. */
export const bareAccount = defaultSender + 2n;

/** What ERC-721 wants to hear. */
const tokenReceived = 0x150b7a02n;

const word = (value: number): string => value.toString(16).padStart(64, '0');
const text = `${word(32)}${word(2)}${'6869'.padEnd(64, '0')}`;
/** Data that callers look for, and near misses. */
const usualData = [
  ...['', word(0), word(300), '01', '616263', 'ff'.repeat(31), 'ab'.repeat(33)],
  ...[
    word(1) + word(2),
    text,
    `08c379a0${text}`,
    `08c379a0${word(32)}`,
    `4e487b71${word(0x11)}`,
    '150b7a02'.padEnd(64, '0'),
  ],
];

export function number(value: bigint): ChosenValue {
  return { kind: 'int', value };
}

export function tuple(parts: readonly ChosenValue[]): ChosenValue {
  return parts.length === 0 ? { kind: 'fresh' } : parts.reduce((left, right) => ({ kind: 'pair', left, right }));
}

function randomNumber(dice: Dice, type: ValueType): bigint {
  if (type.kind === 'address') return dice.pick([...senders, ...senders, ownAddress, 0n]);
  if (type.kind === 'function') return (dice.pick(senders) << 32n) + 0x1234n;
  if (type.kind === 'fixedBytes' && type.size === 4 && dice.percent(60)) return tokenReceived;
  const [least, most] = rangeOf(type);
  const wide = (): bigint =>
    dice.some(16, 16, () => BigInt(dice.below(65_536))).reduce((sum, part) => (sum << 16n) + part);
  const value = dice.weighted([
    [12, () => BigInt(dice.below(4))],
    [3, () => BigInt(dice.between(-9, 300))],
    [2, () => dice.pick([most, least, most - 1n, most / 2n, -1n])],
    [2, () => wide()],
  ]);
  const size = most - least + 1n;
  return ((((value - least) % size) + size) % size) + least;
}

export function randomValue(dice: Dice, type: SolidityType): ChosenValue {
  if (isValueType(type)) return number(randomNumber(dice, type));
  const parts = fixedPartsOf(type);
  if (parts) return tuple(parts.map((part) => randomValue(dice, part)));
  if (type.kind === 'array') return { kind: 'list', items: dice.some(0, 3, () => randomValue(dice, type.item)) };
  const hex = dice.percent(30) ? word(1) : dice.pick(usualData);
  return tuple([number(BigInt(hex.length / 2)), number(BigInt(`0x0${hex}`))]);
}

export interface Setting {
  /** Of the contract that is called. */
  readonly kind: number;
  /** It never goes back. */
  readonly time: bigint;
  readonly continues: boolean;
}

/** The rules of the game refuse some of these. */
export function randomField(dice: Dice, { role, type, isNeedless, kind = 0 }: Field, setting: Setting): ChosenValue {
  const seldom = (chance: number): ChosenValue => number(dice.percent(chance) ? BigInt(dice.between(1, 9)) : 0n);
  switch (role) {
    case 'sender':
      return number(dice.pick([defaultSender, ...senders]));
    case 'target':
      return number(createdAddress(setting.kind, dice.pick([1n, 1n, 1n, 1n, 2n])));
    case 'ether':
      return seldom(isNeedless ? 2 : 70);
    case 'forced':
      return seldom(kind === 0 ? 20 : 3);
    case 'forcedOn':
      return number(dice.percent(3) ? createdAddress(kind, 1n) : 0n);
    case 'circumstance':
      return number(type.kind === 'address' ? bareAccount : setting.time);
    case 'continues':
      return number(setting.continues ? 1n : 0n);
    case 'malformed':
      return number(dice.percent(10) ? 1n : 0n);
    default:
      return randomValue(dice, type);
  }
}
