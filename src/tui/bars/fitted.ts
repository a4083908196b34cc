import { clip, joined, type Line, widthOf } from '../drawing/text.js';

interface RankedText {
  /** The highest rank is left out first. */
  readonly rank: number;
  readonly text: Line | undefined;
}

/** As many of the parts as fit, in their order. */
export function fitted(parts: readonly RankedText[], width: number): Line {
  const upTo = (most: number, gap: string): Line => {
    const kept = parts.filter(({ rank }) => rank <= most).map(({ text }) => text);
    return joined(kept, gap);
  };
  const ranks = [...new Set(parts.map(({ rank }) => rank))].sort((a, b) => b - a);
  const tries = ranks.flatMap((rank) => [upTo(rank, '   '), upTo(rank, '  ')]);
  return tries.find((text) => widthOf(text) <= width) ?? clip(tries.at(-1) ?? [], width);
}
