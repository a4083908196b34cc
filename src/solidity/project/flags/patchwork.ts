import type { Place } from '../place.js';
import type { SolcPlace } from '../solc.js';

/** A stretch of code for the compiler, and the place that it stands for. */
export interface Piece {
  readonly text: string;
  readonly place: Place;
  /** Whether it is the text of its place, byte for byte. Otherwise each part of it stands for the whole place. */
  readonly isCopy?: boolean;
}

/** The pieces take the place of these bytes. With `start` equal to `end` they are inserted. */
export interface Edit extends Place {
  readonly pieces: readonly Piece[];
}

/** An edited source, which knows where each of its bytes came from. */
export class Patchwork {
  readonly text: string;
  private readonly laid: (Piece & { readonly from: number; readonly to: number })[] = [];

  constructor(id: number, original: string, edits: readonly Edit[]) {
    const bytes = Buffer.from(original);
    let copied = 0;
    const copyUpTo = (end: number): void =>
      this.lay({ text: bytes.subarray(copied, end).toString(), place: { id, start: copied, end }, isCopy: true });
    for (const { start, end, pieces } of edits.toSorted((a, b) => a.start - b.start)) {
      copyUpTo(start);
      for (const piece of pieces) this.lay(piece);
      copied = end;
    }
    copyUpTo(bytes.length);
    this.text = this.laid.map(({ text }) => text).join('');
  }

  /** What the bytes from `start` to `end` of the edited text stand for. */
  origin({ start, end }: Pick<SolcPlace, 'start' | 'end'>): Place {
    const first = this.originOfByte(start);
    if (end <= start) return { ...first, end: first.start };
    const last = this.originOfByte(end - 1);
    return last.id === first.id && last.end > first.start ? { ...first, end: last.end } : first;
  }

  private originOfByte(at: number): Place {
    const piece = this.laid.find(({ to }) => at < to) ?? this.laid.at(-1);
    if (!piece) throw new Error('a patchwork has no pieces');
    const start = piece.place.start + at - piece.from;
    return piece.isCopy ? { id: piece.place.id, start, end: start + 1 } : piece.place;
  }

  private lay(piece: Piece): void {
    const from = this.laid.at(-1)?.to ?? 0;
    this.laid.push({ ...piece, from, to: from + Buffer.byteLength(piece.text) });
  }
}
