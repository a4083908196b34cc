// Gives the phrases of a line their meanings, as values in the wire form.

import { constant, type Integer, symbol } from '../../arithmetic/integer.js';
import { isInputName } from '../../arithmetic/symbols.js';
import { excerpt } from '../../core/source.js';
import { didYouMean, plural } from '../../core/text.js';
import { listType } from '../../core/type.js';
import type { KnownLabels } from '../../front-end/dialect.js';
import { list, pair, unit, type Value } from '../../machine/value.js';
import { accountNamed, accounts, addressesForKind, createdAddress, ownAddress } from '../addresses.js';
import { bytesFromHex, scaleOf } from '../data/bytes.js';
import { tupleOf } from '../data/tuples.js';
import { fixedPartsOf, wireType } from '../data/wire.js';
import type { ContractModel } from '../model.js';
import {
  type ArrayType,
  abiName,
  address,
  isValueType,
  type Parameter,
  rangeOf,
  type SolidityType,
  type StructType,
  typeName,
  uint256,
  type ValueType,
} from '../types.js';
import { lastNameOf, type Phrase, refuseText } from './phrases.js';

export const noLabels: KnownLabels = { lookUp: () => undefined, isLabel: () => false };

/** Until a line is played or matched, each `_` and each new label in it is a symbol with such a name. */
export function isBlank(name: string): boolean {
  return name.startsWith('?');
}

/** Each method throws an `InputError`. A `_` for more than one integer is read as `()`, which no wire type has. */
export class ValueReader {
  /** The blank that each new label stands for. */
  readonly newLabels = new Map<string, string>();
  private blanks = 0;

  constructor(
    readonly model: ContractModel,
    private readonly labels: KnownLabels,
  ) {}

  blank(): Integer {
    return symbol(`?${++this.blanks}`);
  }

  /** `what` says whose they are, as in "`f` takes". */
  all(
    phrases: readonly Phrase[],
    parameters: readonly Parameter[],
    place: Pick<Phrase, 'span'>,
    what: string,
  ): Value[] {
    if (phrases.length === parameters.length)
      return parameters.map(({ type }, at) => this.value(phrases[at] as Phrase, type));
    const listed = parameters.length > 0 ? ` (${showParameters(parameters)})` : '';
    return refuseText(
      place,
      `${what} ${plural(parameters.length, 'value')}${listed}, and this gives ${phrases.length}.`,
    );
  }

  value(phrase: Phrase, type: SolidityType): Value {
    if (isValueType(type)) return this.integer(phrase, type);
    if (phrase.kind === 'name' && phrase.name === '_') return unit;
    if (type.kind === 'struct') return this.struct(phrase, type);
    return type.kind === 'array' ? this.array(phrase, type) : (this.bytes(phrase) ?? misfit(phrase, type));
  }

  integer(phrase: Phrase, type: ValueType): Integer {
    if (phrase.kind === 'call' && phrase.items.length === 1 && convertsTo(phrase.callee, type))
      return this.integer(phrase.items[0] as Phrase, type);
    const known = phrase.kind === 'name' ? this.labels.lookUp(phrase.name) : undefined;
    if (known) return known;
    const number = this.literal(phrase, type);
    if (number === undefined) return phrase.kind === 'name' ? this.label(phrase, type) : misfit(phrase, type);
    const [least, most] = rangeOf(type);
    if (number < least || number > most)
      refuseText(phrase, `\`${excerpt(phrase.span)}\` is out of the range of ${typeName(type)}.`);
    return constant(number);
  }

  /** Undefined if the phrase is of another type. */
  bytes(phrase: Phrase): Value | undefined {
    if (phrase.kind === 'string') return bytesFromHex(phrase.hex);
    if (phrase.kind === 'number' && phrase.digits !== undefined)
      return phrase.digits.length % 2 === 0
        ? bytesFromHex(phrase.digits)
        : refuseText(phrase, 'Write two hex digits for each byte.');
    if (phrase.kind !== 'call' || !['bytes', 'string'].includes(lastNameOf(phrase.callee) ?? '')) return undefined;
    const [length, content, ...others] = phrase.items;
    if (!length || others.length > 0) return undefined;
    if (!content) return this.bytes(length);
    const number = content.kind === 'number' ? constant(content.value) : undefined;
    return pair(this.integer(length, uint256), number ?? this.integer(content, uint256));
  }

  private literal(phrase: Phrase, type: ValueType): bigint | undefined {
    if (type.kind === 'fixedBytes' && phrase.kind === 'string' && phrase.hex.length <= 2 * type.size)
      return BigInt(`0x0${phrase.hex}`) * scaleOf(type.size - phrase.hex.length / 2);
    if (phrase.kind === 'number') {
      // Whether shorter bytes were meant for the left or the right is anyone's guess.
      if (type.kind === 'fixedBytes' && phrase.digits && phrase.value > 0n && phrase.digits.length !== 2 * type.size)
        refuseText(
          phrase,
          `A ${typeName(type)} has ${2 * type.size} hex digits, and this has ${phrase.digits.length}.`,
        );
      return phrase.value;
    }
    const name = phrase.kind === 'string' ? undefined : lastNameOf(phrase);
    if (name === undefined || name === '_' || this.labels.isLabel(name)) return undefined;
    if (type.kind === 'address') return phrase.kind === 'name' && !isInputName(name) ? this.account(name) : undefined;
    const names = type.kind === 'enum' ? type.definition.members.map((member) => member.name) : ['false', 'true'];
    return (type.kind === 'enum' || type.kind === 'bool') && names.includes(name)
      ? BigInt(names.indexOf(name))
      : undefined;
  }

  private account(name: string): bigint | undefined {
    if (name === 'this') return ownAddress;
    const [, contract, number = '0'] = /^(.*)#(\d+)$/.exec(name) ?? [];
    if (contract === undefined) return name === 'true' || name === 'false' ? undefined : accountNamed(name);
    const kind = this.model.contracts.findIndex((each, at) => at > 0 && each.name === contract);
    const isCounted = BigInt(number) > 0n && BigInt(number) < addressesForKind;
    return kind > 0 && isCounted ? createdAddress(kind, BigInt(number)) : undefined;
  }

  private label(phrase: Extract<Phrase, { kind: 'name' }>, type: ValueType): Integer {
    const { name } = phrase;
    if (name === '_') return this.blank();
    const isLabel = isInputName(name) || this.labels.isLabel(name);
    if (!isLabel && type.kind === 'address') this.refuseAccount(phrase);
    const isConstant = name.includes('#') || ['true', 'false', 'this', ...accounts].includes(name);
    if (!isLabel && (isConstant || type.kind === 'enum' || type.kind === 'bool')) misfit(phrase, type);
    if (!this.newLabels.has(name)) {
      this.labels.checkNew?.(name);
      this.newLabels.set(name, `?${++this.blanks}`);
    }
    return symbol(this.newLabels.get(name) as string);
  }

  private refuseAccount(phrase: Extract<Phrase, { kind: 'name' }>): never {
    const { name } = phrase;
    if (name === 'true' || name === 'false') misfit(phrase, address);
    if (!name.includes('#')) refuseText(phrase, "An account's name has at most 19 letters, digits and underscores.");
    const [deployed, ...created] = this.model.contracts;
    const advice = didYouMean(
      name,
      created.map((each) => `${each.name}#1`),
    );
    refuseText(phrase, `\`${name}\` is no contract that ${deployed?.name} can create.${advice}`);
  }

  private array(phrase: Phrase, type: ArrayType): Value {
    if (phrase.kind !== 'list') misfit(phrase, type);
    const length = fixedPartsOf(type)?.length;
    if (length !== undefined && length !== phrase.items.length)
      refuseText(phrase, `This must have ${plural(length, 'item')}, and has ${phrase.items.length}.`);
    const items = phrase.items.map((item) => this.value(item, type.item));
    return length === undefined ? list(listType(wireType(type.item)), items) : tupleOf(items);
  }

  /** `Point({x: 1, y: 2})` or `Point(1, 2)`, with its name or without. */
  private struct(phrase: Phrase, type: StructType): Value {
    const { name, members } = type.definition;
    const isNamed = phrase.kind === 'call' && lastNameOf(phrase.callee) === name;
    const given = isNamed || phrase.kind === 'tuple' ? phrase.items : [phrase];
    const parameters = type.members().map((member, at) => ({ name: members[at]?.name ?? '', type: member }));
    return tupleOf(this.all(inOrder(given, parameters), parameters, phrase, `\`${name}\` has`));
  }
}

/** Values that are given by name, as in `f({to: bob, amount: 5})`, are put in the parameters' order. */
export function inOrder(phrases: readonly Phrase[], parameters: readonly Parameter[]): readonly Phrase[] {
  const [record] = phrases;
  if (record?.kind !== 'record' || phrases.length > 1) return phrases;
  const given = new Map(record.members);
  const fits = record.members.length === parameters.length && parameters.every(({ name }) => given.has(name));
  if (fits) return parameters.map(({ name }) => given.get(name) as Phrase);
  return parameters.length === 1 && parameters[0]?.type.kind === 'struct'
    ? phrases
    : refuseText(record, `Give just these by name: ${parameters.map(({ name }) => name).join(', ')}.`);
}

export function showParameters(parameters: readonly Parameter[]): string {
  return parameters.map(({ name, type }) => `${typeName(type)} ${name}`.trim()).join(', ');
}

/** As `uint8(5)`, `payable(bob)`, `IERC20(token)` and `Price.wrap(5)` do. */
function convertsTo(callee: Phrase, type: ValueType): boolean {
  const name = lastNameOf(callee)?.replace(/^u?int$/, '$&256');
  if (type.kind === 'address') return name !== undefined && /^(address|payable|[A-Z].*)$/.test(name);
  return name === abiName(type) || name === typeName(type).split('.').at(-1) || (name === 'wrap' && !!type.wrapper);
}

export function misfit(phrase: Phrase, type: SolidityType): never {
  const members = type.kind === 'enum' ? ` It has ${type.definition.members.map(({ name }) => name).join(', ')}.` : '';
  refuseText(phrase, `\`${excerpt(phrase.span)}\` is no value of type ${typeName(type)}.${members}`);
}
