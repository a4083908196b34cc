import { limits, showCount } from './limits.js';

export interface Bounds {
  readonly k: number;
  readonly l: number;
  /** The most moves that a play may have. */
  readonly moves?: number;
}

export const unbounded: Bounds = { k: Number.POSITIVE_INFINITY, l: Number.POSITIVE_INFINITY };

export function showBounds({ k, l, moves }: Bounds): string {
  const named = Object.entries({ k, l, moves }).filter(([, bound]) => Number.isFinite(bound));
  return named.map(([name, bound]) => `${name} ≤ ${bound}`).join(', ');
}

/** The number in `text` if it can be a bound. */
export function parseBound(text: string): number | undefined {
  return /^[0-9]+$/.test(text) && Number(text) <= limits.bound ? Number(text) : undefined;
}

export const boundRule = `a whole number from 0 to ${showCount(limits.bound)}`;
