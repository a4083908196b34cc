import { limits, showCount } from './limits.js';

export interface Bounds {
  readonly k: number;
  readonly l: number;
  /** The most moves that a play may have. */
  readonly moves?: number;
  /** The most rounds of a loop that branch or move, and the most items in a list of O's. Left out, it goes with k. */
  readonly loops?: number;
}

export const unbounded: Bounds = { k: Number.POSITIVE_INFINITY, l: Number.POSITIVE_INFINITY };

export const defaultLoops = 4;

export function mostRounds({ k, loops }: Bounds): number {
  return loops ?? k;
}

/** O's lists have to end somewhere, even in a search with no bounds. */
export function longestList({ loops }: Bounds): number {
  return loops !== undefined && Number.isFinite(loops) ? loops : defaultLoops;
}

export function showBounds({ k, l, loops, moves }: Bounds): string {
  const named = Object.entries({ k, l, loops, moves }).filter(([, bound]) => Number.isFinite(bound));
  return named.map(([name, bound]) => `${name} ≤ ${bound}`).join(', ');
}

/** The number in `text` if it can be a bound. */
export function parseBound(text: string): number | undefined {
  return /^[0-9]+$/.test(text) && Number(text) <= limits.bound ? Number(text) : undefined;
}

export const boundRule = `a whole number from 0 to ${showCount(limits.bound)}`;
