import type { Bounds } from '../../core/bounds.js';
import type { Link } from './relevance.js';

export interface Round {
  /** How many calls O makes, at any depth. */
  readonly calls: number;
  /** Left out if every play is tried. Otherwise only plain calls, and then a suspect with one likely call nested in it. */
  readonly narrow?: Narrowing;
}

export interface Narrowing {
  /** Each plain call must change something that a later one writes, or uses. */
  readonly link: Link;
  /** Whether O's calls are only such as the front end calls usual. */
  readonly isUsual: boolean;
}

/** A judged transaction has at least two calls. */
export const fewestCalls = 2;

const tight: Narrowing = { link: 'writes', isUsual: true };
const loose: Narrowing = { link: 'uses', isUsual: true };
const unusual: Narrowing = { link: 'uses', isUsual: false };

/** Each with the number of plain calls before the suspect's. They go roughly by their cost over their chance. */
const schedule: readonly (readonly [number, Narrowing])[] = [
  [0, tight],
  [1, tight],
  [2, tight],
  [0, unusual],
  [1, loose],
  [2, loose],
  [1, unusual],
  [3, tight],
  [2, unusual],
  [3, loose],
];

/**
 * A play that has begun may need fewer calls than a whole transaction has. Where a front end has nothing to call usual,
 * calls are cheap, and the tighter rounds would mostly repeat work.
 */
export function narrowRounds({ l }: Bounds, hasBegun: boolean, hasUsual: boolean): Round[] {
  const endings = hasBegun ? [0, 1].map((calls) => ({ calls, narrow: unusual })) : [];
  const wanted = schedule.filter(([plain, { isUsual }]) => plain < l && (hasUsual || !isUsual));
  return [...endings, ...wanted.map(([plain, narrow]) => ({ calls: plain + fewestCalls, narrow }))];
}
