import { importedSource, makeSource, type Source, type Span } from '../../core/source.js';
import type { Compilation } from './compilation.js';
import { placeOf } from './place.js';

/** Turns the compiler's places, which count UTF-8 bytes, into spans. */
export class Spans {
  /** In the order of the compilation's. */
  readonly sources: Source[];
  private readonly byId = new Map<number, ByteOffsets>();

  constructor(compilation: Compilation) {
    this.sources = compilation.sources.map(({ id, name, text }, at) => {
      const source = at === 0 ? makeSource(name, text) : importedSource(name, text);
      this.byId.set(id, new ByteOffsets(source));
      return source;
    });
  }

  of(src: string): Span {
    const { id, start, end } = placeOf({ src });
    const offsets = this.byId.get(id);
    if (!offsets) throw new Error(`the place ${src} is in no source`);
    return offsets.span(start, end);
  }
}

export class ByteOffsets {
  /** The offset in the text of each byte. ASCII needs none. */
  private readonly table: Uint32Array | undefined;

  constructor(private readonly source: Source) {
    const bytes = Buffer.from(source.text);
    this.table = bytes.length === source.text.length ? undefined : offsetTable(bytes);
  }

  span(start: number, end: number): Span {
    return { source: this.source, start: this.offset(start), end: this.offset(end) };
  }

  private offset(byte: number): number {
    const { length } = this.source.text;
    if (byte <= 0) return 0;
    return this.table ? (this.table[byte] ?? length) : Math.min(byte, length);
  }
}

function offsetTable(bytes: Uint8Array): Uint32Array {
  const table = new Uint32Array(bytes.length);
  let offset = 0;
  bytes.forEach((byte, at) => {
    table[at] = offset;
    const continues = byte >> 6 === 0b10;
    if (!continues) offset += byte >= 0xf0 ? 2 : 1;
  });
  return table;
}
