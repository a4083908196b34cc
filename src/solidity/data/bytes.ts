import type { Formula } from '../../arithmetic/integer.js';
import {
  add,
  calculate,
  choice,
  compare,
  constant,
  type Integer,
  isConcrete,
  join,
  scale,
  zero,
} from '../../arithmetic/integer.js';
import { intType, pairType, type Type, unitType } from '../../core/type.js';
import type { ForeignContext, ForeignOperation } from '../../machine/foreign.js';
import { pair, unit, type Value } from '../../machine/value.js';
import { asInteger, partsOfTuple } from './tuples.js';

// On the machine, `bytes` is a pair: its length, and the one number that has its bytes as digits. So a string that is
// only stored, compared or hashed is two integers, whatever its length. To look inside one, its length must be a number.

export const bytesType: Type = pairType(intType, intType);

/** Some bytes in a row. */
export interface Chunk {
  readonly size: number;
  readonly value: Integer;
}

/** How a content was put together, so that taking it apart again needs no division of symbols. */
const chunkings = new WeakMap<Integer, readonly Chunk[]>();

export function scaleOf(size: number): bigint {
  return 1n << BigInt(8 * size);
}

export function sizeOfChunks(chunks: readonly Chunk[]): number {
  return chunks.reduce((sum, { size }) => sum + size, 0);
}

export function numberOf(chunks: readonly Chunk[]): Integer {
  return chunks.reduce((sum, { size, value }) => add(scale(sum, scaleOf(size)), value), zero);
}

export function bytesOf(chunks: readonly Chunk[]): Value {
  const content = { ...numberOf(chunks) };
  if (!isConcrete(content)) chunkings.set(content, chunks);
  return pair(constant(BigInt(sizeOfChunks(chunks))), content);
}

export function lengthAndContent(bytes: Value): [length: Integer, content: Integer] {
  const [length, content] = partsOfTuple(bytes, 2);
  return [asInteger(length), asInteger(content)];
}

export function bytesFromHex(hex: string): Value {
  return pair(constant(BigInt(hex.length / 2)), constant(BigInt(`0x0${hex}`)));
}

export function hexOf(length: bigint, content: bigint): string {
  return length <= 0n
    ? ''
    : BigInt.asUintN(8 * Number(length), content)
        .toString(16)
        .padStart(2 * Number(length), '0');
}

/** The lengths that are followed where O chooses one: the shortest, and whole words with and without a selector. */
export const usualSizes: readonly number[] = [0, 1, 2, 3, 4, 32, 36, 64, 68, 96, 100];
/** No transaction could pay for more. */
const mostSize = 1_000_000n;

/** The number that an integer is on this path. For a symbol, each candidate is a case, and the path is cut for any other. */
export function settled(integer: Integer, candidates: readonly number[], context: ForeignContext): number {
  if (isConcrete(integer))
    return integer.constant > mostSize
      ? context.getStuck('data of more than a million bytes or items is out of scope')
      : Number(integer.constant);
  return (
    candidates.find((candidate) => context.decide(compare('==', integer, constant(BigInt(candidate))))) ?? context.cut()
  );
}

export function upTo(count: number): number[] {
  return Array.from({ length: Math.max(0, count) }, (_, at) => at);
}

export function chunksOf(bytes: Value, context: ForeignContext, sizes?: readonly number[]): readonly Chunk[] {
  const [length, content] = lengthAndContent(bytes);
  const size = settled(length, sizes ?? [...new Set([...usualSizes, ...context.lengths])], context);
  const known = chunkings.get(content);
  if (known && sizeOfChunks(known) === size) return known;
  if (!isConcrete(length)) context.given(compare('<', content, constant(scaleOf(size))));
  return size === 0 ? [] : [{ size, value: content }];
}

/** Bytes past the end are zeros. */
export function slice(chunks: readonly Chunk[], from: number, size: number): Chunk[] {
  const parts: Chunk[] = [];
  let start = 0;
  for (const chunk of chunks) {
    const before = Math.max(0, from - start);
    const after = Math.max(0, start + chunk.size - (from + size));
    const kept = chunk.size - before - after;
    start += chunk.size;
    if (kept <= 0) continue;
    const shifted = calculate('/', chunk.value, constant(scaleOf(after)));
    parts.push({ size: kept, value: before > 0 ? calculate('%', shifted, constant(scaleOf(kept))) : shifted });
  }
  return padded(parts, size);
}

export function padded(chunks: readonly Chunk[], size: number): Chunk[] {
  const missing = size - sizeOfChunks(chunks);
  return missing > 0 ? [...chunks, { size: missing, value: zero }] : [...chunks];
}

// The operations. Each index has been checked against the length.

export const byteAt: ForeignOperation = {
  name: 'byteAt',
  result: intType,
  apply(operand, context) {
    const [bytes, index] = partsOfTuple(operand, 2) as [Value, Value];
    const chunks = chunksOf(bytes, context);
    return numberOf(slice(chunks, settled(asInteger(index), upTo(sizeOfChunks(chunks)), context), 1));
  },
};

export const withByte: ForeignOperation = {
  name: 'withByte',
  result: bytesType,
  apply(operand, context) {
    const [bytes, index, byte] = partsOfTuple(operand, 3) as [Value, Value, Value];
    const chunks = chunksOf(bytes, context);
    const size = sizeOfChunks(chunks);
    const at = settled(asInteger(index), upTo(size), context);
    return bytesOf([
      ...slice(chunks, 0, at),
      { size: 1, value: asInteger(byte) },
      ...slice(chunks, at + 1, size - at - 1),
    ]);
  },
};

/** Takes the bytes, a start and an end. */
export const sliceOfBytes: ForeignOperation = {
  name: 'slice',
  result: bytesType,
  apply(operand, context) {
    const [bytes, start, end] = partsOfTuple(operand, 3) as [Value, Value, Value];
    const chunks = chunksOf(bytes, context);
    const [from = 0, to = 0] = [start, end].map((place) =>
      settled(asInteger(place), upTo(sizeOfChunks(chunks) + 1), context),
    );
    return bytesOf(slice(chunks, from, to - from));
  },
};

/** Takes the bytes and a count. Gives the first so many as a number. */
export const leadingBytes: ForeignOperation = {
  name: 'leadingBytes',
  result: intType,
  apply(operand, context) {
    const [bytes, count] = partsOfTuple(operand, 2) as [Value, Value];
    return numberOf(slice(chunksOf(bytes, context), 0, Number(asInteger(count).constant)));
  },
};

/**
 * Takes the data that a call gave, and `size` bytes of memory, which are `from` bytes into the `room` for that data.
 * Gives what they hold once the data is copied in. Unless `isOldKnown`, they may have held anything.
 */
export function writtenOver(room: number, from: number, size: number, isOldKnown: boolean): ForeignOperation {
  return {
    name: 'returned word',
    result: intType,
    isArbitrary: !isOldKnown,
    apply(operand, context) {
      const [data, old] = partsOfTuple(operand, 2) as [Value, Value];
      const chunks = chunksOf(data, context, [room, 0, 1]);
      const covered = Math.max(0, Math.min(size, sizeOfChunks(chunks) - from));
      const front = slice(chunks, from, covered);
      if (covered === size) return numberOf(front);
      if (isOldKnown) return covered === 0 ? old : numberOf([...front, lastBytes(asInteger(old), size - covered)]);
      const junk = context.draw([]);
      context.given(join('and', [compare('>=', junk, zero), compare('<', junk, constant(scaleOf(size - covered)))]));
      return numberOf([...front, { size: size - covered, value: junk }]);
    },
  };
}

/** Of a word. It is most often a selector and then an address, and the case for that spares the solver a remainder. */
function lastBytes(word: Integer, size: number): Chunk {
  const modulus = scaleOf(size);
  const rest = add(word, constant(word.constant - (word.constant % modulus)), -1n);
  const fits = join('and', [compare('>=', rest, zero), compare('<', rest, constant(modulus))]);
  return { size, value: choice(fits, rest, calculate('%', word, constant(modulus))) };
}

/** A content must fit its length. That is said for these lengths, which is enough to keep small models right. */
const checkedSizes = [0, 1, 2, 3, 4, 20, 32];

/** Takes bytes that O chose. */
export const fitsItsLength: ForeignOperation = {
  name: 'bytes',
  result: unitType,
  apply(bytes, context) {
    const [length, content] = lengthAndContent(bytes);
    const fits = (size: number): Formula =>
      join('or', [compare('>', length, constant(BigInt(size))), compare('<', content, constant(scaleOf(size)))]);
    context.given(join('and', checkedSizes.map(fits)));
    return unit;
  },
};
