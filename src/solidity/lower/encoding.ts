// `abi.encode…`, `abi.decode` and hashes.

import { constant } from '../../arithmetic/integer.js';
import type { ForeignOperation } from '../../machine/foreign.js';
import type { Value } from '../../machine/value.js';
import { list, pair } from '../../machine/value.js';
import { decoder, encoder } from '../data/abi.js';
import { bytesFromHex } from '../data/bytes.js';
import { ecrecover, keccak256, keccakOfHex, recordType } from '../data/hashes.js';
import type { SolidityType } from '../types.js';
import { isValueType, rangeOf } from '../types.js';
import type { Code } from './code.js';
import {
  first,
  foreign,
  given,
  int,
  named,
  no,
  not,
  numberIn,
  op,
  part,
  read,
  second,
  some,
  tuple,
  within,
  write,
} from './code.js';
import { bytesIn, fromWire, inForm, mobileType } from './convert.js';
import { computed, hexIn, literalOf } from './literals.js';
import type { Lowering } from './lowering.js';
import type { Operand } from './operand.js';
import { textOperand } from './operand.js';
import { keepReturnData } from './return-data.js';
import { ensure, panic } from './reverts.js';
import type { Scope } from './scope.js';

/** An operand in the wire form. With no type given, it has its own. */
export function onWire(scope: Scope, operand: Operand, type = mobileType(operand.type)): Code {
  return inForm(scope, operand, type, 'wire');
}

export function allOnWire(scope: Scope, operands: readonly Operand[], types: readonly SolidityType[]): Code[] {
  return operands.map((operand, at) => onWire(scope, operand, types[at]));
}

export function encoded(scope: Scope, operands: readonly Operand[], layout: 'padded' | 'packed'): Code {
  const types = operands.map(({ type }) => mobileType(type));
  const [only] = operands;
  // Packed alone, bytes are themselves, whatever their length.
  if (only && operands.length === 1 && layout === 'packed' && types[0]?.kind === 'bytes') return bytesIn(scope, only);
  return computed(scope.builder, encoder(types, layout), ...allOnWire(scope, operands, types));
}

export function encodedCall(
  scope: Scope,
  selector: Code,
  operands: readonly Operand[],
  types: readonly SolidityType[] = operands.map(({ type }) => mobileType(type)),
): Operand {
  const data = computed(scope.builder, encoder(types, 'selector'), selector, ...allOnWire(scope, operands, types));
  return { ...textOperand(data), selector: numberIn(selector) };
}

/** Whether the data decodes after the first `skipped` bytes, and the values in the wire form. */
export function decoded(
  scope: Scope,
  data: Code,
  types: readonly SolidityType[],
  skipped = 0,
  mayPanic = false,
): [isValid: Code, values: Code] {
  const { builder } = scope;
  const outcome = computed(builder, decoder(types, skipped, mayPanic), data);
  const [isValid, values] = [builder.bind(first(outcome)), builder.bind(second(outcome))];
  if (mayPanic) builder.run(ensure(op(isValid, '>=', no), panic('tooMuchMemory')));
  // The prover does not look into the decoder.
  for (const [at, type] of types.entries())
    if (isValueType(type))
      builder.run(given(some([not(isValid), within(part(values, at, types.length), rangeOf(type))])));
  return [isValid, values];
}

export function allFromWire(scope: Scope, values: Code, types: readonly SolidityType[]): Operand[] {
  return types.map((type, at) => fromWire(scope, scope.builder.bind(part(values, at, types.length)), type));
}

export function hashOf(scope: Scope, data: Code): Code {
  const { lowering } = scope;
  const hex = hexIn(data);
  if (hex === undefined) return remember(scope, keccak256, [data], 2, () => hashesInText(lowering));
  lowering.hashed.add(hex);
  return int(keccakOfHex(hex));
}

/** A hash of symbols may equal one of these, if its data does. */
function hashesInText({ hashed }: Lowering): Value[] {
  return [...hashed].map((hex) => pair(bytesFromHex(hex), constant(keccakOfHex(hex))));
}

export function signerOf(scope: Scope, signature: readonly Code[]): Code {
  keepReturnData(scope);
  return remember(scope, ecrecover, signature, 4, () => []);
}

/** Applies an operation that keeps a record. `first` is asked for its first entries once all code is lowered. */
function remember(
  scope: Scope,
  operation: ForeignOperation,
  operands: readonly Code[],
  width: number,
  firstEntries: () => Value[],
): Code {
  const { builder, lowering, unit } = scope;
  const content = recordType(width);
  const record = named(
    lowering.global(`record of ${operation.name}`, `record of ${operation.name}`, (name) => ({
      kind: 'cell',
      name,
      span: lowering.span(unit.contract),
      content,
      get initial(): Code {
        return literalOf(list(content, firstEntries()));
      },
    })),
  );
  const outcome = builder.bind(foreign(operation, read(record), tuple(operands)));
  builder.run(write(record, first(outcome)));
  return builder.bind(second(outcome));
}
