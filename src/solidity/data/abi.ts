import {
  add,
  compare,
  constant,
  type Formula,
  type Integer,
  isConcrete,
  join,
  negate,
  test,
  truth,
  zero,
} from '../../arithmetic/integer.js';
import { intType, listType, pairType } from '../../core/type.js';
import type { ForeignContext, ForeignOperation } from '../../machine/foreign.js';
import { list, pair, type Value } from '../../machine/value.js';
import { bitsOf, isSigned, isValueType, rangeOf, type SolidityType, type ValueType } from '../types.js';
import {
  bytesOf,
  bytesType,
  type Chunk,
  chunksOf,
  lengthAndContent,
  numberOf,
  padded,
  scaleOf,
  settled,
  sizeOfChunks,
  slice,
  upTo,
  usualSizes,
} from './bytes.js';
import { asInteger, tupleOf, tupleType } from './tuples.js';
import { fixedPartsOf, isDynamic, wireParts, wireType, withTypes, zeroOnWire } from './wire.js';

// The ABI's encodings, on values whose integers may be symbolic.

const word = 32;

function wordOf(value: number): Chunk {
  return { size: word, value: constant(BigInt(value)) };
}

function isLeftAligned({ kind }: ValueType): boolean {
  return kind === 'fixedBytes' || kind === 'function';
}

/** A negative number as its two's complement. */
function unsigned(value: Integer, type: ValueType, size: number): Chunk {
  return { size, value: isSigned(type) ? add(value, test(compare('<', value, zero)), scaleOf(size)) : value };
}

/** Gives the chunks of some bytes. For symbols that takes a `ForeignContext`. */
export type Opener = (bytes: Value) => readonly Chunk[];

export function encodeAll(parts: readonly (readonly [Value, SolidityType])[], open: Opener): Chunk[] {
  const encoded = parts.map(([value, type]) => ({ chunks: encodeOne(value, type, open), isDynamic: isDynamic(type) }));
  let offset = encoded.reduce((sum, part) => sum + (part.isDynamic ? word : sizeOfChunks(part.chunks)), 0);
  const heads = encoded.flatMap((part) => {
    if (!part.isDynamic) return part.chunks;
    offset += sizeOfChunks(part.chunks);
    return [wordOf(offset - sizeOfChunks(part.chunks))];
  });
  return [...heads, ...encoded.flatMap((part) => (part.isDynamic ? part.chunks : []))];
}

function encodeOne(value: Value, type: SolidityType, open: Opener): Chunk[] {
  if (isValueType(type)) {
    const size = isLeftAligned(type) ? bitsOf(type) / 8 : word;
    return padded([unsigned(asInteger(value), type, size)], word);
  }
  const parts = wireParts(value, type);
  if (parts) return [...(fixedPartsOf(type) ? [] : [wordOf(parts.length)]), ...encodeAll(parts, open)];
  const chunks = open(value);
  const size = sizeOfChunks(chunks);
  return [wordOf(size), ...padded(chunks, word * Math.ceil(size / word))];
}

function encodePacked(value: Value, type: SolidityType, open: Opener): readonly Chunk[] {
  if (isValueType(type)) return [unsigned(asInteger(value), type, bitsOf(type) / 8)];
  return wireParts(value, type)?.flatMap(([item, itemType]) => encodeOne(item, itemType, open)) ?? open(value);
}

/** `selector` takes a selector as its first operand, and puts it before the encoding of the others. */
export type Layout = 'padded' | 'packed' | 'selector';

export function encoder(types: readonly SolidityType[], layout: Layout): ForeignOperation {
  const all = layout === 'selector' ? [selectorType, ...types] : types;
  return {
    name: { padded: 'abi.encode', packed: 'abi.encodePacked', selector: 'abi.encodeWithSelector' }[layout],
    result: bytesType,
    isTotal: !types.some(isDynamic),
    apply(operand, context) {
      const open: Opener = (bytes) => chunksOf(bytes, context);
      const parts = withTypes(operand, all);
      const packed = layout === 'packed' ? parts.length : Number(layout === 'selector');
      const front = parts.slice(0, packed).flatMap(([value, type]) => encodePacked(value, type, open));
      return bytesOf([...front, ...encodeAll(parts.slice(packed), open)]);
    },
  };
}

export const selectorType = { kind: 'fixedBytes', size: 4 } as const;

function headSizeOf(types: readonly SolidityType[]): number {
  return types.reduce(
    (sum, type) => sum + (isDynamic(type) || isValueType(type) ? word : headSizeOf(fixedPartsOf(type) ?? [])),
    0,
  );
}

/** Where O chooses the data: how many more words than the least are followed, and how many items of an array. */
const mostExtraWords = 8;
const mostItems = 4;

/**
 * Takes bytes, and gives whether they decode after the first `skipped`, and then the values. With `tellsPanic`, -1 stands
 * for a length that the decoder panics at, as it allocates before it looks whether the data is there.
 */
export function decoder(types: readonly SolidityType[], skipped = 0, tellsPanic = false): ForeignOperation {
  const least = skipped + headSizeOf(types);
  const zeros = tupleOf(types.map(zeroOnWire));
  const failed = pair(zero, zeros);
  const sizes = upTo(types.some(isDynamic) ? mostExtraWords + 1 : 2).map((extra) => least + word * extra);
  return {
    name: 'abi.decode',
    result: pairType(intType, tupleType(types.map(wireType))),
    apply(operand, context) {
      if (context.decide(compare('<', lengthAndContent(operand)[0], constant(BigInt(least))))) return failed;
      const chunks = types.length === 0 ? [] : chunksOf(operand, context, sizes);
      const reader = new Decoder(slice(chunks, skipped, Math.max(0, sizeOfChunks(chunks) - skipped)), context);
      try {
        const values = reader.all(types, 0);
        // As for values of a fixed size, O adds at most one word that is not read.
        if (!isConcrete(lengthAndContent(operand)[0]) && reader.unread > word) context.cut();
        return pair(test(join('and', reader.checks)), tupleOf(values));
      } catch (thrown) {
        if (!(thrown instanceof Malformed)) throw thrown;
        const panics = join('and', [...reader.checks, thrown.isTooLarge]);
        return tellsPanic ? pair(add(zero, test(panics), -1n), zeros) : failed;
      }
    },
  };
}

class Malformed {
  constructor(readonly isTooLarge: Formula = negate(truth)) {}
}

/** In bytes. */
const mostMemory = 1n << 64n;

class Decoder {
  /** That each value is in the range of its type. */
  readonly checks: Formula[] = [];
  private readonly size: number;
  /** How far it has read, which is where an encoder would put the next part. */
  private end = 0;

  constructor(
    private readonly chunks: readonly Chunk[],
    private readonly context: ForeignContext,
  ) {
    this.size = sizeOfChunks(chunks);
  }

  get unread(): number {
    return this.size - this.end;
  }

  all(types: readonly SolidityType[], start: number): Value[] {
    if (start + headSizeOf(types) > this.size) throw new Malformed();
    this.end = Math.max(this.end, start + headSizeOf(types));
    let head = start;
    return types.map((type) => {
      const at = head;
      head += headSizeOf([type]);
      return this.one(type, isDynamic(type) ? start + this.offset(at, start) : at);
    });
  }

  private one(type: SolidityType, at: number): Value {
    if (isValueType(type)) return this.value(type, at);
    const parts = fixedPartsOf(type);
    if (parts) return tupleOf(this.all(parts, at));
    const room = this.size - at - word;
    if (type.kind !== 'array') {
      const size = this.count(at, room, usualSizes, mostMemory);
      this.end = Math.max(this.end, at + word + word * Math.ceil(size / word));
      return bytesOf(slice(this.chunks, at + word, size));
    }
    const most = Math.floor(room / headSizeOf([type.item]));
    const length = this.count(at, most, upTo(mostItems + 1), mostMemory / BigInt(word));
    return list(listType(wireType(type.item)), this.all(Array<SolidityType>(length).fill(type.item), at + word));
  }

  /** Where O chooses it, the encoder's own is followed, and the one that the same data has with one more value. */
  private offset(at: number, start: number): number {
    return this.count(at, this.size - start - word, [this.end - start, this.end - start + word]);
  }

  private count(at: number, most: number, candidates: readonly number[], tooLarge?: bigint): number {
    const value = numberOf(slice(this.chunks, at, word));
    if (most < 0 || this.context.decide(compare('>', value, constant(BigInt(most)))))
      throw new Malformed(tooLarge === undefined ? undefined : compare('>=', value, constant(tooLarge)));
    return settled(
      value,
      candidates.filter((candidate) => candidate <= most),
      this.context,
    );
  }

  private value(type: ValueType, at: number): Integer {
    const size = isLeftAligned(type) ? bitsOf(type) / 8 : word;
    const raw = numberOf(slice(this.chunks, at, size));
    const value = isSigned(type)
      ? add(raw, test(compare('>=', raw, constant(scaleOf(word) / 2n))), -scaleOf(word))
      : raw;
    const [least, most] = rangeOf(type);
    this.checks.push(compare('==', numberOf(slice(this.chunks, at + size, word - size)), zero));
    if (bitsOf(type) < 256 && !isLeftAligned(type))
      this.checks.push(compare('>=', value, constant(least)), compare('<=', value, constant(most)));
    return value;
  }
}
