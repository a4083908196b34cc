// The machine's values as Solidity writes them. What is spelled in the wire form, read-value.ts reads back.

import { type Integer, isConcrete } from '../../arithmetic/integer.js';
import { valueIn } from '../../arithmetic/model.js';
import { type Style, showInteger } from '../../arithmetic/show.js';
import { entriesToShow } from '../../front-end/map-entries.js';
import type { MapValue, Value } from '../../machine/value.js';
import { createdAddress, kindAt, nameOfAccount, ownAddress } from '../addresses.js';
import { hexOf, lengthAndContent, scaleOf } from '../data/bytes.js';
import { asInteger } from '../data/tuples.js';
import { wireParts, withTypes } from '../data/wire.js';
import { panicCodes } from '../lower/reverts.js';
import type { ContractModel } from '../model.js';
import {
  type ArrayType,
  type BytesType,
  bitsOf,
  bytesInMemory,
  isValueType,
  type MappingType,
  type SolidityType,
  type StructType,
  uint256,
  type ValueType,
} from '../types.js';
import { decodeBySelector, errorsOf } from './signatures.js';
import { quoted } from './strings.js';

/** `model` has the names of the contracts that P creates. */
export function spellValue(
  value: Value,
  type: SolidityType,
  form: 'wire' | 'stored',
  style: Style,
  model: ContractModel,
): string {
  return new Speller(form, style, model).value(value, type);
}

/** `Error("too late")`, `Panic(0x11)` and what that means, a custom error, or else hex. Empty for no data. */
export function revertAndMeaning(bytes: Value, model: ContractModel, style: Style): [text: string, meaning?: string] {
  if (numberIn(lengthAndContent(bytes)[0], style) === 0n) return [''];
  const speller = new Speller('wire', style, model);
  const error = decodeBySelector(bytes, errorsOf(model), style);
  if (!error) return [speller.value(bytes, bytesInMemory)];
  const code = error.name === 'Panic' ? numberIn(asInteger(error.parts[0]?.[0]), style) : undefined;
  if (code !== undefined) return [`Panic(0x${code.toString(16).padStart(2, '0')})`, panicMeanings.get(Number(code))];
  return [`${error.name}(${error.parts.map((part) => speller.value(...part)).join(', ')})`];
}

const panicMeanings = new Map<number, string>([
  [panicCodes.assertion, 'an assertion failed'],
  [panicCodes.overflow, 'overflow or underflow'],
  [panicCodes.divisionByZero, 'division by zero'],
  [panicCodes.badEnum, 'no such member of the enum'],
  [panicCodes.emptyPop, 'pop of an empty array'],
  [panicCodes.badIndex, 'index out of bounds'],
  [panicCodes.tooMuchMemory, 'too much memory'],
  [panicCodes.zeroFunction, 'call of a function that is not set'],
]);

/** Undefined for a symbol that the style has no number for. */
export function numberIn(integer: Integer, { model }: Style): bigint | undefined {
  if (model) return valueIn(model, integer);
  return isConcrete(integer) ? integer.constant : undefined;
}

export function spellAddress(account: bigint, { contracts }: Pick<ContractModel, 'contracts'>): string {
  if (account === ownAddress) return 'this';
  const kind = kindAt(account, contracts.length);
  if (kind !== undefined) return `${contracts[kind]?.name}#${account - createdAddress(kind, 0n)}`;
  return nameOfAccount(account) ?? (account < 1n << 32n ? `address(${account})` : `0x${hexOf(20n, account)}`);
}

/** Longer bytes are given by their length and their number, and a longer array by the items that were written. */
const longestBytes = 1n << 16n;
const longestArray = 64n;

class Speller {
  constructor(
    private readonly form: 'wire' | 'stored',
    private readonly style: Style,
    private readonly model: ContractModel,
  ) {}

  value(value: Value, type: SolidityType): string {
    if (value.kind === 'int') return this.integer(value, isValueType(type) ? type : uint256);
    // A struct that holds its own kind is laid out only so deep.
    if (value.kind === 'unit') return '…';
    if (type.kind === 'bytes') return this.bytes(value, type);
    if (type.kind === 'struct') return this.struct(value, type);
    if (type.kind === 'mapping' && value.kind === 'map') return this.mapping(value, type);
    if (type.kind === 'array' && this.form === 'stored' && value.kind === 'pair' && value.right.kind === 'map')
      return this.storedArray(asInteger(value.left), value.right, type);
    return `[${(wireParts(value, type) ?? []).map((item) => this.value(...item)).join(', ')}]`;
  }

  private integer(integer: Integer, type: ValueType): string {
    const number = numberIn(integer, this.style);
    if (number === undefined) return showInteger(integer, this.style);
    const isInRange = number >= 0n && number < 1n << BigInt(bitsOf(type));
    if (!isInRange || type.kind === 'integer') return String(number);
    if (type.kind === 'address') return spellAddress(number, this.model);
    if (type.kind === 'bool') return ['false', 'true'][Number(number)] ?? String(number);
    if (type.kind === 'function' && type.form === 'internal') return this.internalFunction(number);
    if (type.kind !== 'enum') return `0x${hexOf(BigInt(bitsOf(type) / 8), number)}`;
    const member = type.definition.members[Number(number)];
    return member ? `${type.definition.name}.${member.name}` : String(number);
  }

  /** Its number is 1 more than the id of its definition. */
  private internalFunction(number: bigint): string {
    const definition = this.model.syntax.find(Number(number) - 1);
    return definition?.nodeType === 'FunctionDefinition' ? definition.name : `function#${number}`;
  }

  private bytes(value: Value, { isString }: BytesType): string {
    const parts = lengthAndContent(value);
    const [length, content] = parts.map((part) => numberIn(part, this.style));
    const isPlain = length !== undefined && length >= 0n && length <= longestBytes;
    if (!isPlain || content === undefined || content < 0n || content >= scaleOf(Number(length)))
      return `${isString ? 'string' : 'bytes'}(${parts.map((part) => showInteger(part, this.style)).join(', ')})`;
    return isString ? quoted(hexOf(length, content)) : `0x${hexOf(length, content)}`;
  }

  private struct(value: Value, type: StructType): string {
    const { name, members } = type.definition;
    const parts = withTypes(value, type.members()).map((part, at) => `${members[at]?.name}: ${this.value(...part)}`);
    return `${name}({${parts.join(', ')}})`;
  }

  /** A read gets the first entry whose key is the same. */
  private mapping(map: MapValue, { key: keyType, item: itemType }: Pick<MappingType, 'key' | 'item'>): string {
    const entries = entriesToShow(map, this.style).map(({ when, key, item }) => {
      const condition = isConcrete(when) ? '' : ` if ${showInteger(when, this.style)}`;
      return `${this.value(key, keyType)}${condition} => ${this.value(item, itemType)}`;
    });
    return `{${entries.join(', ')}}`;
  }

  private storedArray(length: Integer, items: MapValue, type: ArrayType): string {
    const count = numberIn(length, this.style);
    if (count === undefined || count > longestArray || !(items.hasPlainKeys || this.style.model))
      return `[${showInteger(length, this.style)} items: ${this.mapping(items, { key: uint256, item: type.item })}]`;
    const written = new Map(entriesToShow(items, this.style).map(({ key, item }) => [asInteger(key).constant, item]));
    const itemAt = (at: number): string => this.value(written.get(BigInt(at)) ?? items.otherwise, type.item);
    return `[${Array.from({ length: Number(count) }, (_, at) => itemAt(at)).join(', ')}]`;
  }
}
