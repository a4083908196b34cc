import { clip, joined, type Line, type Part, widthOf } from '../drawing/text.js';

/** As many of the parts as fit, in their order. Those with the highest rank are left out first. */
export function fitted(
  parts: readonly (readonly [rank: number, part: Line | false | undefined])[],
  width: number,
): Line {
  const upTo = (most: number, gap: string): Line =>
    joined(
      parts.map(([rank, part]): Part => rank <= most && part),
      gap,
    );
  const ranks = [...new Set(parts.map(([rank]) => rank))].sort((a, b) => b - a);
  const tries = ranks.flatMap((rank) => [upTo(rank, '   '), upTo(rank, '  ')]);
  return tries.find((text) => widthOf(text) <= width) ?? clip(tries.at(-1) ?? [], width);
}
