// What the text settles is worked out while lowering.

import { constant } from '../../arithmetic/integer.js';
import type { ForeignOperation } from '../../machine/foreign.js';
import type { Value } from '../../machine/value.js';
import { pair, unit } from '../../machine/value.js';
import { hexOf } from '../data/bytes.js';
import { onNumbers } from '../data/on-numbers.js';
import type { Hex } from '../play/contract-play.js';
import type { Builder } from './builder.js';
import type { Code } from './code.js';
import { binary, first, foreign, int, noValue, numberIn, second, tuple } from './code.js';

export function literalOf(value: Value): Code {
  if (value.kind === 'int') return int(value.constant);
  if (value.kind === 'pair') return tuple([literalOf(value.left), literalOf(value.right)]);
  if (value.kind !== 'list') return noValue;
  return value.items.reduce<Code>((items, item) => binary(items, 'append', literalOf(item)), {
    kind: 'nil',
    type: value.type,
  });
}

function valueOfLiteral(code: Code): Value | undefined {
  if (code.kind === 'int') return constant(code.value);
  if (code.kind === 'unit') return unit;
  if (code.kind !== 'binary' || code.operator !== ',') return undefined;
  const left = valueOfLiteral(code.left);
  const right = left && valueOfLiteral(code.right);
  return left && right && pair(left, right);
}

/** Undefined unless the bytes are a literal. */
export function hexIn(bytes: Code): Hex | undefined {
  const length = numberIn(first(bytes));
  const content = numberIn(second(bytes));
  return length === undefined || content === undefined ? undefined : hexOf(length, content);
}

/** The result of an operation, as a literal if its operands are. */
export function computed(builder: Builder, operation: ForeignOperation, ...operands: readonly Code[]): Code {
  const operand = valueOfLiteral(tuple(operands));
  const result = operand && onNumbers(operation, operand);
  return result ? literalOf(result) : builder.bind(foreign(operation, ...operands));
}
