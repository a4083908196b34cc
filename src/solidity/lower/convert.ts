import { constant, decided } from '../../arithmetic/integer.js';
import { leadingBytes, scaleOf } from '../data/bytes.js';
import { isNoPrecompile } from '../data/effects.js';
import { OutOfScope } from '../data/wire.js';
import {
  bytesInMemory,
  isInStorage,
  isReference,
  isValueType,
  located,
  rangeOf,
  type SolidityType,
  stringInMemory,
  typeName,
  uint256,
  type ValueType,
} from '../types.js';
import type { Builder } from './builder.js';
import { type Code, int, no, noValue, numberIn, op, within } from './code.js';
import { noteDirt } from './dirt.js';
import { type Form, newCell } from './layout.js';
import { computed } from './literals.js';
import { type Operand, partsOfResult, placeOf } from './operand.js';
import { ensure, panic } from './reverts.js';
import type { Scope } from './scope.js';

// Conversions between types, and between the forms of layout.ts.

/** The value modulo the size of a type, in its range. `known` is a range that the value is in already. */
export function wrapped(builder: Builder, value: Code, type: ValueType, known: readonly [bigint, bigint]): Code {
  const [least, most] = rangeOf(type);
  const size = most - least + 1n;
  const isNear = known[0] >= least - size && known[1] <= most + size;
  const near = builder.bind(isNear ? value : op(value, '%', int(size)));
  // A comparison is 0 or 1, so this takes no branch.
  const below = known[0] < least ? op(op(near, '<', int(least)), '*', int(size)) : no;
  const above = known[1] > most && (isNear || least < 0n) ? op(op(near, '>', int(most)), '*', int(size)) : no;
  return builder.bind(op(op(near, '+', below), '-', above));
}

/** Any conversion that the compiler allows, written or not. */
export function convert(scope: Scope, operand: Operand, type: SolidityType): Operand {
  const { builder, layouts } = scope;
  const from = operand.type;
  if (type.kind === 'tuple') {
    const parts = partsOfResult(operand).map((each, at) => each && convert(scope, each, type.parts[at] ?? each.type));
    return { type, code: noValue, parts };
  }
  if (isValueType(type)) return { type, code: numberAs(scope, operand, type) };
  if (!isReference(type)) return operand;
  if (from.kind === 'text')
    return { type: isInStorage(type) ? located(type, 'memory') : type, code: builder.bind(newCell(operand.code)) };
  if (!isReference(from) || from.location === type.location || type.location !== 'memory')
    return { ...operand, type: isReference(from) ? located(type, from.location) : type };
  return { type, code: layouts.copy(...contentsOf(scope, operand), [type, 'natural']) };
}

/** The value behind an operand, with its type and its form. */
function contentsOf({ builder }: Scope, operand: Operand): [Code, readonly [SolidityType, Form]] {
  const { type, code } = operand;
  if (type.kind === 'text') return [code, [bytesInMemory, 'stored']];
  return isInStorage(type) ? [builder.bind(placeOf(operand).read), [type, 'stored']] : [code, [type, 'natural']];
}

/** A copy of the operand's value, as one of `type` is held in storage or sent to another contract. */
export function inForm(scope: Scope, operand: Operand, type: SolidityType, form: Form): Code {
  return isValueType(type)
    ? numberAs(scope, operand, type)
    : scope.layouts.copy(...contentsOf(scope, operand), [type, form]);
}

export function bytesIn(scope: Scope, operand: Operand): Code {
  return inForm(scope, operand, bytesInMemory, 'wire');
}

export function fromWire(scope: Scope, value: Code, type: SolidityType): Operand {
  const natural = isInStorage(type) ? located(type, 'memory') : type;
  return { type: natural, code: scope.layouts.copy(value, [natural, 'wire'], [natural, 'natural']) };
}

/** The type that a literal gets where nothing else asks for one. */
export function mobileType(type: SolidityType): SolidityType {
  if (type.kind === 'text') return stringInMemory;
  return type.kind === 'rational' ? { ...uint256, isSigned: type.numerator < 0n } : type;
}

export function numberAs(scope: Scope, operand: Operand, type: ValueType): Code {
  const { builder } = scope;
  const { type: from, code } = operand;
  if (type.kind === 'address' && from.kind !== 'address' && mayBePrecompile(code)) scope.lowering.use('precompiles');
  if (from.kind === 'rational') return code;
  if (type.kind === 'fixedBytes' && (from.kind === 'text' || from.kind === 'bytes'))
    return computed(builder, leadingBytes, bytesIn(scope, operand), int(type.size));
  if (!isValueType(from)) throw new OutOfScope(`a conversion to \`${typeName(type)}\``);
  if (type.kind === 'fixedBytes' && from.kind === 'fixedBytes' && type.size < from.size) noteDirt(scope, type);
  if (type.kind === 'fixedBytes' && from.kind === 'fixedBytes')
    return builder.bind(
      type.size >= from.size
        ? op(code, '*', int(scaleOf(type.size - from.size)))
        : op(code, '/', int(scaleOf(from.size - type.size))),
    );
  const [least, most] = rangeOf(type);
  const known = rangeOf(from);
  if (known[0] >= least && known[1] <= most) return code;
  if (type.kind !== 'enum') noteDirt(scope, type);
  if (type.kind !== 'enum') return wrapped(builder, code, type, known);
  builder.run(ensure(within(code, [least, most]), panic('badEnum')));
  return code;
}

export function mayBePrecompile(code: Code): boolean {
  const number = numberIn(code);
  return number === undefined || decided(isNoPrecompile(constant(number))) === false;
}
