import type { Comparison } from '../../core/primitives.js';
import { bitwiseAnd, power } from '../data/bits.js';
import { upTo } from '../data/bytes.js';
import { bitsOf, isSigned, rangeOf, type ValueType } from '../types.js';
import type { Builder } from './builder.js';
import { all, type Code, int, no, numberIn, op, yes } from './code.js';
import { wrapped } from './convert.js';
import { noteDirt } from './dirt.js';
import { computed } from './literals.js';
import { ensure, panic } from './reverts.js';
import type { Scope } from './scope.js';

// The operators on value types. Integers on the machine have no size, so each result is checked or wrapped here.

type Range = readonly [least: bigint, most: bigint];

/** The result of an operation whose exact value lies in `known`. */
function fitted(scope: Scope, exact: Code, type: ValueType, known: Range): Code {
  const { builder, isUnchecked } = scope;
  if (isUnchecked) return wrapped(builder, exact, type, known);
  const [least, most] = rangeOf(type);
  const value = builder.bind(exact);
  const checks = [
    known[0] < least ? op(value, '>=', int(least)) : yes,
    known[1] > most ? op(value, '<=', int(most)) : yes,
  ];
  builder.run(ensure(all(checks), panic('overflow')));
  return value;
}

function anyProduct(type: ValueType): Range {
  const huge = 1n << 600n;
  return [isSigned(type) ? -huge : 0n, huge];
}

/** Both operands have the type already, but for the right one of a shift or a power. */
export function arithmetic(scope: Scope, operator: string, type: ValueType, left: Code, right: Code): Code {
  const { builder } = scope;
  const [least, most] = rangeOf(type);
  switch (operator) {
    case '+':
      return fitted(scope, op(left, '+', right), type, [2n * least, 2n * most]);
    case '-':
      return fitted(scope, op(left, '-', right), type, [least - most, most - least]);
    case '*':
      return fitted(scope, op(left, '*', right), type, anyProduct(type));
    case '/':
    case '%':
      builder.run(ensure(op(right, '!=', no), panic('divisionByZero')));
      return fitted(scope, op(left, operator, right), type, [least, operator === '/' && least < 0n ? most + 1n : most]);
    case '**':
      return fitted(
        scope,
        raised(builder, left, right, scope.isUnchecked),
        type,
        scope.isUnchecked ? [-(1n << 600n), 1n << 600n] : anyProduct(type),
      );
    case '<<':
      noteDirt(scope, type);
      return wrapped(builder, op(left, '*', powerOfTwo(builder, right, true)), type, anyProduct(type));
    case '>>':
      if (type.kind === 'fixedBytes') noteDirt(scope, type);
      return shiftedRight(builder, left, powerOfTwo(builder, right, false), type);
    case '&':
    case '|':
    case '^':
      return bitwise(builder, operator, type, left, right);
    default:
      return op(left, operator as Comparison, right);
  }
}

/** A power up to this one is written out as a product, which the prover can reason about. */
const mostFactors = 4n;

function raised(builder: Builder, base: Code, exponent: Code, wraps: boolean): Code {
  const count = numberIn(exponent);
  if (count === undefined || count > mostFactors) return computed(builder, power(wraps), base, exponent);
  return upTo(Number(count)).reduce<Code>((product) => op(base, '*', product), yes);
}

/** Past 256 places every shift gives the same. */
function powerOfTwo(builder: Builder, places: Code, wraps: boolean): Code {
  const count = numberIn(places);
  return count === undefined
    ? computed(builder, power(wraps), int(2), places)
    : int(1n << (count > 256n ? 256n : count));
}

/** The machine's `/` rounds toward zero, and a shift rounds down. */
function shiftedRight(builder: Builder, value: Code, divisor: Code, type: ValueType): Code {
  const quotient = op(value, '/', divisor);
  return builder.bind(isSigned(type) ? op(quotient, '-', op(op(value, '%', divisor), '<', no)) : quotient);
}

function bitwise(builder: Builder, operator: '&' | '|' | '^', type: ValueType, left: Code, right: Code): Code {
  const bits = { kind: 'integer', bits: bitsOf(type), isSigned: false } as const;
  const [a, b] = [left, right].map((value) => wrapped(builder, value, bits, rangeOf(type))) as [Code, Code];
  const both = conjunction(builder, a, b, bits.bits);
  const result = operator === '&' ? both : op(op(a, '+', b), '-', op(both, '*', int(operator === '|' ? 1 : 2)));
  return wrapped(builder, result, type, rangeOf(bits));
}

function conjunction(builder: Builder, left: Code, right: Code, bits: number): Code {
  const [value, mask] = numberIn(left) === undefined ? [left, numberIn(right)] : [right, numberIn(left)];
  const isLowMask = mask !== undefined && (mask & (mask + 1n)) === 0n;
  return isLowMask ? builder.bind(op(value, '%', int(mask + 1n))) : computed(builder, bitwiseAnd(bits), left, right);
}

export function complement(value: Code, type: ValueType): Code {
  return op(int(isSigned(type) ? -1n : rangeOf(type)[1]), '-', value);
}
