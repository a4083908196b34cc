import {
  add,
  calculate,
  compare,
  constant,
  type Formula,
  type Integer,
  isConcrete,
  join,
  nonZero,
  one,
  sameInteger,
  test,
  zero,
} from '../../arithmetic/integer.js';
import { intType } from '../../core/type.js';
import type { ForeignOperation } from '../../machine/foreign.js';
import { upTo } from './bytes.js';
import { asInteger, partsOfTuple } from './tuples.js';

// The operators that integers of any size have no term for. On numbers they are exact. Where symbols would need too
// many cases, the result is drawn within plain bounds, and a failure counts only once its real value is in the model.

/** `x & mask`, as a sum over the runs of ones in the mask. */
function masked(value: Integer, mask: bigint): Integer {
  let sum = zero;
  for (const { 0: ones, index } of [...mask.toString(2)].reverse().join('').matchAll(/1+/g)) {
    const shifted = calculate('/', value, constant(1n << BigInt(index)));
    sum = add(sum, calculate('%', shifted, constant(1n << BigInt(ones.length))), 1n << BigInt(index));
  }
  return sum;
}

/** Up to this width, two symbols are taken apart into their bits. */
const mostBitsSpelled = 16;

/** Takes two numbers of this many bits, neither of them negative. */
export function bitwiseAnd(bits: number): ForeignOperation {
  return {
    name: 'and',
    result: intType,
    apply(operand, context) {
      const [left, right] = partsOfTuple(operand, 2).map(asInteger) as [Integer, Integer];
      if (isConcrete(left) || isConcrete(right))
        return isConcrete(left) ? masked(right, left.constant) : masked(left, right.constant);
      if (sameInteger(left, right)) return left;
      const hasBit = (value: Integer, place: number): Formula => nonZero(masked(value, 1n << BigInt(place)));
      if (bits <= mostBitsSpelled)
        return upTo(bits).reduce(
          (sum, place) => add(sum, test(join('and', [hasBit(left, place), hasBit(right, place)])), 1n << BigInt(place)),
          zero,
        );
      const both = context.draw([left, right], ([a = 0n, b = 0n]) => a & b);
      const either = add(add(left, right), both, -1n);
      const ifSame = join('or', [compare('!=', left, right), compare('==', both, left)]);
      context.given(
        join('and', [
          compare('>=', both, zero),
          compare('<=', both, left),
          compare('<=', both, right),
          compare('<', either, constant(1n << BigInt(bits))),
          ifSame,
        ]),
      );
      return both;
    },
  };
}

const modulus = 1n << 256n;
/** What a checked power gives in the place of any result that no type can hold. */
const tooLarge = 2n * modulus;
const mostExponentsTried = 8;

function powerOf(base: bigint, exponent: bigint, wraps: boolean): bigint {
  let result = 1n;
  let factor = base;
  const limited = (value: bigint): bigint =>
    wraps ? value % modulus : value > modulus || value < -modulus ? tooLarge : value;
  for (let rest = exponent; rest > 0n; rest >>= 1n) {
    if (rest & 1n) result = limited(result * factor);
    factor = limited(factor * factor);
  }
  return result;
}

/** Takes a base and an exponent. With `wraps` the result is right only modulo 2^256. */
export function power(wraps: boolean): ForeignOperation {
  return {
    name: 'power',
    result: intType,
    apply(operand, context) {
      const [base, exponent] = partsOfTuple(operand, 2).map(asInteger) as [Integer, Integer];
      if (isConcrete(base) && isConcrete(exponent)) return constant(powerOf(base.constant, exponent.constant, wraps));
      const small = upTo(mostExponentsTried + 1).find((count) =>
        context.decide(compare('==', exponent, constant(BigInt(count)))),
      );
      if (small !== undefined) return upTo(small).reduce((product) => calculate('*', product, base), one);
      const drawn = context.draw([base, exponent], ([a = 0n, b = 0n]) => powerOf(a, b, wraps));
      if (!wraps) context.given(join('or', [compare('<', base, zero), compare('>=', drawn, base)]));
      return drawn;
    },
  };
}
