// Memory as one block of assembly sees it: only what the block itself has written, at constant offsets from 0 or from
// where free memory began, and the whole of a `bytes` of Solidity's. To read anything else is out of scope.

import { encoder } from '../../data/abi.js';
import { scaleOf, upTo } from '../../data/bytes.js';
import { OutOfScope } from '../../data/wire.js';
import { bitsOf } from '../../types.js';
import type { Builder } from '../builder.js';
import type { Code } from '../code.js';
import { int, no, numberIn, op } from '../code.js';
import { computed } from '../literals.js';
import { noBytes } from '../reverts.js';
import type { Word } from './words.js';
import { lengthWord, literalIn, literalWord, plain, wordOf, wordSize } from './words.js';

/** A word that was stored, or a way to work it out, which is used only if the word is read. */
export type Content = Word | ((memory: Memory) => Word);

interface Byte {
  readonly content: Content;
  /** Its place in that word, from the left. */
  readonly at: number;
}

interface Region {
  readonly bytes: (Byte | undefined)[];
  /** Bytes whose length is not constant. `bytes` ends where they start. */
  tail?: { readonly start: number; readonly data: Code };
}

const freePointerAt = 0x40;
const zeroAt = 0x60;
/** Where Solidity's own data begins. */
const heapAt = 0x80;
const mostOffset = 4096n;

export class Memory {
  private constructor(
    private readonly builder: Builder,
    private readonly low: Region,
    private readonly free: Region,
    private readonly workedOut: Map<Content, Word>,
  ) {}

  static atStart(builder: Builder): Memory {
    const memory = new Memory(builder, { bytes: [] }, { bytes: [] }, new Map());
    memory.store(literalWord(freePointerAt), { ...literalWord(0), base: 'free' });
    memory.store(literalWord(zeroAt), literalWord(0));
    return memory;
  }

  copy(): Memory {
    const copied = (region: Region): Region => ({ ...region, bytes: [...region.bytes] });
    return new Memory(this.builder, copied(this.low), copied(this.free), new Map(this.workedOut));
  }

  store(address: Word, word: Word): void {
    const { dirtyAs: type } = word;
    if (type?.kind === 'bool') plain(word);
    const used = type ? bitsOf(type) / 8 : wordSize;
    const isUsed = (at: number): boolean => (type?.kind === 'fixedBytes' ? at < used : at >= wordSize - used);
    const content = { ...word, dirtyAs: undefined };
    this.write(
      address,
      upTo(wordSize).map((at) => (isUsed(at) ? { content, at } : undefined)),
    );
  }

  /**
   * Writes over `size` bytes. `wordAt` makes each word of them from its offset and its size, and from what was there
   * before if that is known.
   */
  storeLazily(address: Word, size: number, wordAt: (from: number, size: number, old?: Word) => Word): void {
    const [region, start] = this.locate(address);
    const bytes = upTo(Math.ceil(size / wordSize)).flatMap((index) => {
      const from = index * wordSize;
      const count = Math.min(wordSize, size - from);
      const old = upTo(count).map((at) => region.bytes[start + from + at]);
      const isKnown = old.every((byte) => byte && !('base' in byte.content && byte.content.base));
      const content: Content = (memory) => wordAt(from, count, isKnown ? memory.joined(old) : undefined);
      return upTo(count).map((at) => ({ content, at: wordSize - count + at }));
    });
    this.write(address, bytes);
  }

  storeBytes(address: Word, data: Code): void {
    const [region, start] = this.locate(address);
    if (region === this.low) Object.assign(this.free, { bytes: [], tail: undefined });
    region.bytes.length = Math.min(start, region.bytes.length);
    region.tail = { start, data };
  }

  load(address: Word, size = wordSize): Word {
    const { base, code } = address;
    if (typeof base === 'object' && numberIn(code) === 0n && size === wordSize) return lengthWord(base.bytes);
    const [region, start] = this.locate(address);
    return this.joined(upTo(size).map((at) => region.bytes[start + at]));
  }

  bytesAt(address: Word, size: Word): Code {
    const { base, code } = address;
    if (numberIn(plain(size).code) === 0n) return noBytes;
    if (typeof base === 'object' && numberIn(code) === BigInt(wordSize) && size.measures === base.bytes)
      return base.bytes;
    const [region, start] = this.locate(address);
    if (region.tail?.start === start && region.tail.data === size.measures) return region.tail.data;
    const runs = runsIn(upTo(offsetIn(size, 'a size')).map((at) => region.bytes[start + at]));
    const types = runs.map(({ size }) => ({ kind: 'fixedBytes', size }) as const);
    return computed(this.builder, encoder(types, 'packed'), ...runs.map((run) => plain(this.wordOfRun(run)).code));
  }

  /** A `bytes` that the block has laid out in free memory, and has moved the free pointer past. */
  allocatedAt(address: Word): Code {
    const size = this.load(address);
    const data = this.bytesAt(after(address, wordSize), size);
    const [end, terms] = termsOf(this.load(literalWord(freePointerAt)).code);
    const [needed, neededTerms] = termsOf(op(after(address, wordSize).code, '+', size.code));
    if (address.base !== 'free' || end < needed || !neededTerms.every((term) => terms.includes(term)))
      throw new OutOfScope('assembly that makes `bytes` in memory that it does not allocate');
    return data;
  }

  /** For where Solidity's code goes on. */
  ensureTidy(): void {
    const isTidy =
      !this.low.tail &&
      this.load(literalWord(freePointerAt)).base === 'free' &&
      numberIn(plain(this.load(literalWord(zeroAt))).code) === 0n;
    if (!isTidy) throw new OutOfScope("assembly that writes over Solidity's memory");
  }

  private write(address: Word, bytes: readonly (Byte | undefined)[]): void {
    const [region, start] = this.locate(address);
    const end = start + bytes.length;
    if (end > (region.tail?.start ?? end) || (region === this.low ? end > heapAt : this.low.tail))
      throw new OutOfScope("assembly that writes over Solidity's memory");
    for (const [at, byte] of bytes.entries()) region.bytes[start + at] = byte;
  }

  private locate(address: Word): [Region, number] {
    if (typeof address.base === 'object') throw new OutOfScope('assembly that reaches into `bytes`');
    return [address.base ? this.free : this.low, offsetIn({ ...address, base: undefined }, 'an address in memory')];
  }

  private joined(bytes: readonly (Byte | undefined)[]): Word {
    return runsIn(bytes).reduce((left, run) => {
      const right = this.wordOfRun(run);
      if (run.size === bytes.length) return right;
      const scale = scaleOf(run.size);
      return wordOf(op(op(left.code, '*', int(scale)), '+', right.code), left.most * scale + right.most);
    }, literalWord(0));
  }

  private wordOfRun({ content, at, size }: Run): Word {
    const word = this.workedOut.get(content) ?? (typeof content === 'function' ? content(this) : content);
    this.workedOut.set(content, word);
    if (size === wordSize) return word;
    const scale = scaleOf(wordSize - at - size);
    const most = plain(word).most / scale;
    const shifted = most === 0n ? no : op(word.code, '/', int(scale));
    return most < scaleOf(size)
      ? wordOf(shifted, most)
      : wordOf(op(shifted, '%', int(scaleOf(size))), scaleOf(size) - 1n);
  }
}

export function after(address: Word, count: number): Word {
  return { ...address, code: op(address.code, '+', int(count)) };
}

export function offsetIn(word: Word, what: string): number {
  const offset = literalIn(word, what);
  if (offset > mostOffset) throw new OutOfScope(`assembly with ${what} above ${mostOffset}`);
  return Number(offset);
}

/** Bytes in a row of one word. */
type Run = Byte & { size: number };

function runsIn(bytes: readonly (Byte | undefined)[]): Run[] {
  const runs: Run[] = [];
  for (const byte of bytes) {
    if (!byte) throw new OutOfScope('assembly that reads memory which it did not write');
    const last = runs.at(-1);
    if (last?.content === byte.content && last.at + last.size === byte.at) last.size++;
    else runs.push({ ...byte, size: 1 });
  }
  return runs;
}

/** Of a sum: its constant, and its other terms. A length stands for its bytes, as each mention of it is new code. */
function termsOf(code: Code): [bigint, Code[]] {
  if (code.kind === 'int') return [code.value, []];
  if (code.kind === 'unary' && code.operator === 'fst') return [0n, [code.operand]];
  if (code.kind !== 'binary' || code.operator !== '+') return [0n, [code]];
  const [left, right] = [termsOf(code.left), termsOf(code.right)];
  return [left[0] + right[0], [...left[1], ...right[1]]];
}
