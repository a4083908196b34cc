import { clip, joined, type StyledLine, widthOf } from '../drawing/text.js';

export interface RankedText {
  /** The highest rank is left out first. */
  readonly rank: number;
  readonly text: StyledLine | undefined;
}

/** As many of the parts as fit, in their order. */
export function fitted(parts: readonly RankedText[], width: number): StyledLine {
  const upTo = (most: number, gap: string): StyledLine => {
    const kept = parts.filter(({ rank }) => rank <= most).map(({ text }) => text);
    return joined(kept, gap);
  };
  const ranks = [...new Set(parts.map(({ rank }) => rank))].sort((a, b) => b - a);
  const tries = ranks.flatMap((rank) => [upTo(rank, '   '), upTo(rank, '  ')]);
  return tries.find((text) => widthOf(text) <= width) ?? clip(tries.at(-1) ?? [], width);
}

export function fitsWhole(parts: readonly RankedText[], width: number): boolean {
  const texts = parts.map(({ text }) => text);
  return widthOf(joined(texts, '  ')) <= width;
}
