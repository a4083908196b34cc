import { keccak_256 } from '@noble/hashes/sha3.js';
import { compare, constant, decided, type Integer, isConcrete, join, negate, zero } from '../../arithmetic/integer.js';
import { intType, type ListType, listType, pairType, type Type } from '../../core/type.js';
import type { ForeignContext, ForeignOperation } from '../../machine/foreign.js';
import { integersOf, sameKeys } from '../../machine/maps.js';
import { type ListValue, list, pair, type Value } from '../../machine/value.js';
import { hexOf } from './bytes.js';
import { partsOfTuple, tupleOf, tupleType } from './tuples.js';

// A hash of known bytes is computed. A hash of symbols is a new symbol, which equals an earlier hash just when their
// data are equal. The earlier ones are kept in a global, so that two positions with different records are not merged.

export function keccakOfHex(hex: string): bigint {
  return BigInt(`0x${Buffer.from(keccak_256(Buffer.from(hex, 'hex'))).toString('hex')}`);
}

export function selectorOf(signature: string): bigint {
  return keccakOfHex(Buffer.from(signature).toString('hex')) >> 224n;
}

/** A list of operands, each with its result. */
export function recordType(operands: number): ListType {
  return listType(tupleType(Array<Type>(operands + 1).fill(intType)));
}

/** Past this many, hashes of known bytes are not recorded. A later hash of symbols may then seem to collide with one. */
const mostRecorded = 100;
/** No hash is as small as a number that a contract would compare it with. */
const leastHash = constant(1n << 192n);

function remembering(
  name: string,
  operands: number,
  work: (inputs: Integer[], record: Integer[][], context: ForeignContext) => Integer,
): ForeignOperation {
  return {
    name,
    remembers: true,
    result: pairType(recordType(operands), intType),
    apply(operand, context) {
      const [record, data] = partsOfTuple(operand, 2) as [ListValue, Value];
      const inputs = integersOf(data);
      const earlier = record.items.map(integersOf);
      const result = work(inputs, earlier, context);
      const isNews =
        !earlier.some((entry) => decided(sameKeys(inputs, entry))) &&
        (earlier.length < mostRecorded || !isConcrete(result));
      return pair(isNews ? list(record.type, [...record.items, tupleOf([...inputs, result])]) : record, result);
    },
  };
}

/** No transaction could pay to hash more. */
const longestHashed = 1n << 22n;

export const keccak256 = remembering('keccak256', 2, (inputs, earlier, context) => {
  const compute = ([length = 0n, content = 0n]: readonly bigint[]): bigint =>
    length > longestHashed ? 0n : keccakOfHex(hexOf(length, content));
  const isKnown = inputs.every(isConcrete);
  const again = earlier.find((entry) => decided(sameKeys(inputs, entry)))?.at(-1);
  if (again) return again;
  const hash = isKnown ? constant(compute(inputs.map((input) => input.constant))) : context.draw(inputs, compute);
  if (!isKnown) context.given(join('and', [compare('>=', hash, leastHash), compare('<', hash, constant(1n << 256n))]));
  for (const entry of earlier) {
    const sameData = sameKeys(inputs, entry);
    const sameHash = compare('==', hash, entry.at(-1) as Integer);
    context.given(join('and', [join('or', [negate(sameData), sameHash]), join('or', [sameData, negate(sameHash)])]));
  }
  return hash;
});

/** Any address, but the same for the same signature. */
export const ecrecover = remembering('ecrecover', 4, (inputs, earlier, context) => {
  const signer = context.draw(inputs);
  context.given(join('and', [compare('>=', signer, zero), compare('<', signer, constant(1n << 160n))]));
  for (const entry of earlier)
    context.given(join('or', [negate(sameKeys(inputs, entry)), compare('==', signer, entry.at(-1) as Integer)]));
  return signer;
});
