import { intType, listType, type MapType, mapType, pairType, refType, type Type, unitType } from '../../core/type.js';
import { bytesType, scaleOf } from '../data/bytes.js';
import { itemOfList } from '../data/effects.js';
import { fixedPartsOf, wireType } from '../data/wire.js';
import type { StructType } from '../types.js';
import {
  type ArrayType,
  isInStorage,
  isReference,
  isValueType,
  rangeOf,
  type SolidityType,
  typeName,
  type ValueType,
} from '../types.js';
import type { Builder } from './builder.js';
import {
  binary,
  type Code,
  first,
  foreign,
  given,
  type Holding,
  helper,
  int,
  local,
  no,
  noValue,
  numberIn,
  op,
  part,
  read,
  second,
  tuple,
  unary,
  within,
  write,
} from './code.js';
import { giveUp, noBytes, revertWith } from './reverts.js';

// How the machine holds a value. A value type is always one integer. The others have three forms:
//
//              stored, in storage        natural, in a variable or an expression     wire, between contracts
//   bytes      (length, content)         a cell that holds that                      (length, content)
//   array      (length, map)             (length, a cell that holds the map)         a list, or if fixed a tuple
//   struct     a tuple                   a tuple of cells                            a tuple
//   mapping    a map
//
// So memory is shared between variables as the EVM shares it. The natural form of a reference to storage is a pair of
// methods, which read and write the stored form (see places.ts). The items of an array past its length are zeros.

export type Form = Holding['form'];

/** A struct that holds an array of its own kind is laid out this many levels deep. */
const mostRecursion = 3;

function isTooDeep(type: SolidityType, around: readonly SolidityType[]): boolean {
  return (
    type.kind === 'struct' &&
    around.filter((outer) => outer.kind === 'struct' && outer.definition === type.definition).length >= mostRecursion
  );
}

export function keyType(key: SolidityType): Type {
  return key.kind === 'bytes' ? bytesType : intType;
}

export function storedType(type: SolidityType, around: readonly SolidityType[] = []): Type {
  const inner = (part: SolidityType): Type => storedType(part, [...around, type]);
  if (isTooDeep(type, around)) return unitType;
  if (type.kind === 'struct') return structType(type, type.members().map(inner));
  if (type.kind === 'array')
    return { ...pairType(intType, mapType(intType, inner(type.item))), suffixes: ['.length', ''] };
  if (type.kind === 'mapping') {
    // That brings the sum into every proof that reads an item, which is worth it only at the top.
    const isNatural = around.length === 0 && type.item.kind === 'integer' && !type.item.isSigned;
    return { ...mapType(keyType(type.key), inner(type.item)), isNatural };
  }
  if (type.kind === 'bytes') return { ...pairType(intType, intType), suffixes: ['.length', ' as a number'] };
  const cases = type.kind === 'enum' ? type.definition.members.map(({ name }) => name) : undefined;
  return { kind: 'int', size: 1, cases: type.kind === 'bool' ? ['false', 'true'] : cases };
}

function structType({ definition }: StructType, members: readonly Type[]): Type {
  const suffix = (at: number): string => `.${definition.members[at]?.name}`;
  return members.reduce((left, right, at) => ({
    ...pairType(left, right),
    suffixes: [at === 1 ? suffix(0) : '', suffix(at)],
  }));
}

/** Of the items of an array in memory. The prover asks only whether they have cells in them. */
function naturalItemsType(item: SolidityType): MapType {
  return mapType(intType, isReference(item) ? refType(storedType(item)) : intType);
}

export function storedZero(type: SolidityType, around: readonly SolidityType[] = []): Code {
  const inner = (member: SolidityType): Code => storedZero(member, [...around, type]);
  if (isTooDeep(type, around)) return noValue;
  if (type.kind === 'struct') return tuple(type.members().map(inner));
  if (type.kind === 'mapping')
    return unary('map', inner(type.item), {
      content: storedType(type, around),
      hasNoSum: type.item.kind !== 'integer',
    });
  if (type.kind !== 'array') return type.kind === 'bytes' ? noBytes : no;
  const content = mapType(intType, storedType(type.item, [...around, type]));
  return tuple([int(type.length ?? 0), unary('map', inner(type.item), { content, hasNoSum: true })]);
}

export function newCell(content: Code, label = 'memory'): Code {
  return unary('ref', content, { label });
}

/** Makes and copies values that are not in storage. */
export class Layouts {
  constructor(private readonly builder: Builder) {}

  /** A fresh value of a type, in its natural form. */
  zero(type: SolidityType, around: readonly SolidityType[] = []): Code {
    const { builder } = this;
    const inner = (member: SolidityType): Code => this.zero(member, [...around, type]);
    if (isInStorage(type))
      return builder.bind(
        tuple([helper('read', local('tmp'), revertWith(noBytes)), helper('write', local('tmp'), revertWith(noBytes))]),
      );
    if (isTooDeep(type, around)) return noValue;
    if (type.kind === 'struct') return builder.bind(tuple(type.members().map((member) => newCell(inner(member)))));
    if (type.kind === 'array') return this.zeroArray(type, int(type.length ?? 0), [...around, type]);
    return type.kind === 'bytes' ? builder.bind(newCell(noBytes)) : no;
  }

  zeroArray(type: ArrayType, length: Code, around: readonly SolidityType[] = []): Code {
    return this.array(
      type,
      'natural',
      length,
      isReference(type.item) ? () => this.zero(type.item, around) : undefined,
      around,
    );
  }

  /** An array of so many items, in the stored or the natural form. With no `itemAt`, they are zeros. */
  array(
    type: ArrayType,
    form: Exclude<Form, 'wire'>,
    length: Code,
    itemAt?: (index: Code) => Code,
    around: readonly SolidityType[] = [],
  ): Code {
    const { builder } = this;
    const zeros =
      form === 'stored'
        ? second(storedZero(type, around))
        : unary('map', this.zero(type.item, around), { content: naturalItemsType(type.item), hasNoSum: true });
    const items = builder.bind(newCell(zeros));
    if (itemAt && numberIn(length) !== 0n)
      builder.repeat(length, (index) => builder.run(writeItem(items, [index], itemAt(index))));
    const whole = form === 'stored' && type.length !== undefined ? int(type.length) : length;
    return builder.bind(tuple([whole, form === 'stored' ? read(items) : items]));
  }

  /** A deep copy of a value, in another form and perhaps of a wider type. */
  copy(
    value: Code,
    from: readonly [SolidityType, Form],
    to: readonly [SolidityType, Form],
    around: readonly SolidityType[] = [],
  ): Code {
    const { builder } = this;
    const [source, sourceForm] = from;
    const [target, form] = to;
    if (isValueType(source) && isValueType(target)) return widened(value, source, target);
    if (sourceForm === form && form !== 'natural' && typeName(source) === typeName(target)) return value;
    if (isTooDeep(source, around))
      return builder.bind(giveUp(`a struct nested in itself more than ${mostRecursion} deep`));
    if (source.kind === 'array' && target.kind === 'array')
      return this.copyArray(value, [source, sourceForm], [target, form], around);
    const opened = (member: Code): Code => (sourceForm === 'natural' ? builder.bind(read(member)) : member);
    const closed = (member: Code): Code => (form === 'natural' ? builder.bind(newCell(member)) : member);
    if (source.kind !== 'struct' || target.kind !== 'struct') return closed(opened(value));
    const members = source.members();
    const copied = target
      .members()
      .map((member, at) =>
        closed(
          this.copy(
            opened(part(value, at, members.length)),
            [members[at] as SolidityType, sourceForm],
            [member, form],
            [...around, source],
          ),
        ),
      );
    return builder.bind(tuple(copied));
  }

  private copyArray(
    value: Code,
    [source, sourceForm]: readonly [ArrayType, Form],
    [target, form]: readonly [ArrayType, Form],
    around: readonly SolidityType[],
  ): Code {
    const { builder } = this;
    const inside = [...around, source];
    const copyItem = (item: Code): Code =>
      this.copy(builder.bind(item), [source.item, sourceForm], [target.item, form], inside);
    if (sourceForm === 'wire') return this.fromWire(value, source, (item) => copyItem(item), [target, form]);
    const length = source.length === undefined ? builder.bind(first(value)) : int(source.length);
    const items = builder.bind(sourceForm === 'natural' ? read(second(value)) : second(value));
    const itemAt = (index: Code): Code => copyItem(binary(items, '[]', index));
    if (form === 'wire') return this.toWire(target, length, itemAt);
    if (isReference(source.item) || widened(items, source.item as ValueType, target.item as ValueType) !== items)
      return this.array(target, form, length, itemAt, around);
    // A map is a value, so items that are numbers need no loop.
    return builder.bind(
      tuple([target.length === undefined ? length : int(target.length), form === 'natural' ? newCell(items) : items]),
    );
  }

  private fromWire(
    value: Code,
    source: ArrayType,
    copyItem: (item: Code) => Code,
    [target, form]: readonly [ArrayType, Form],
  ): Code {
    const parts = fixedPartsOf(source);
    if (parts)
      return this.written(
        target,
        form,
        parts.map((_, at) => copyItem(part(value, at, parts.length))),
      );
    const length = this.builder.bind(unary('len', value));
    const itemAt = (index: Code): Code => {
      const item = this.builder.bind(foreign(itemOfList(wireType(source.item)), value, index));
      // The prover takes the item for any value.
      if (isValueType(source.item)) this.builder.run(given(within(item, rangeOf(source.item))));
      return copyItem(item);
    };
    return form === 'wire' ? this.toWire(target, length, itemAt) : this.array(target, form, length, itemAt);
  }

  /** An array of just these items. */
  written(type: ArrayType, form: Form, items: readonly Code[]): Code {
    if (form === 'wire') return tuple(items);
    const { builder } = this;
    const empty = this.array(type, form, int(items.length));
    const cell = builder.bind(form === 'natural' ? second(empty) : newCell(second(empty)));
    for (const [at, item] of items.entries()) builder.run(writeItem(cell, [int(at)], item));
    return form === 'natural' ? empty : builder.bind(tuple([first(empty), read(cell)]));
  }

  private toWire(type: ArrayType, length: Code, itemAt: (index: Code) => Code): Code {
    const { builder } = this;
    const parts = fixedPartsOf(type);
    if (parts) return builder.bind(tuple(parts.map((_, at) => itemAt(int(at)))));
    const items = builder.bind(newCell({ kind: 'nil', type: listType(wireType(type.item)) }));
    builder.repeat(length, (index) => {
      const item = itemAt(index);
      builder.run(write(items, binary(read(items), 'append', item)));
    });
    return builder.bind(read(items));
  }
}

/** An implicit conversion changes the number only where `bytesN` grows to the right. */
function widened(value: Code, from: ValueType, to: ValueType): Code {
  return from.kind === 'fixedBytes' && to.kind === 'fixedBytes'
    ? op(value, '*', int(scaleOf(to.size - from.size)))
    : value;
}

export function writeItem(cell: Code, keys: readonly Code[], item: Code): Code {
  return binary(cell, '[]:=', tuple([tuple([noValue, ...keys]), item]));
}
