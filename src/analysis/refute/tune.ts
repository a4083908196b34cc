import type { Model } from '../../machine/model.js';
import { type Aim, distanceIn, isCloser } from './climb.js';
import type { Move, Terrain } from './terrain.js';
import type { Gaps } from './trial.js';

/** A result may stay the same over a few neighbouring arguments, so the first step is tried in several sizes. */
const firstSteps = [1n, -1n, 2n, -2n, 5n, -5n, 16n, -16n];

/**
 * Korel's alternating variable method, for a failure that lies deep in the recursion of one call: moves one argument
 * at a time, in steps that double for as long as the aim gets closer.
 */
export function tune(terrain: Terrain, move: Move, aim: Extract<Aim, { comparison: unknown }>, until: number): void {
  const measure = (values: Model): bigint | undefined => {
    const gaps: Gaps = new Map();
    terrain.trial(move, values, gaps);
    return distanceIn(gaps.get(aim.comparison), aim.kind);
  };
  let best: Model = new Map();
  let record = measure(best);
  const isOver = (): boolean => record === 0n || terrain.spent >= until;
  const shift = (name: string, by: bigint): boolean => {
    if (isOver()) return false;
    const values = new Map(best).set(name, (best.get(name) ?? 0n) + by);
    const distance = measure(values);
    if (!isCloser(distance, record)) return false;
    [best, record] = [values, distance];
    return true;
  };
  for (let before: Model | undefined; before !== best; ) {
    before = best;
    for (const name of move.symbols) {
      let by = firstSteps.find((size) => shift(name, size));
      while (by !== undefined && shift(name, by)) by *= 2n;
    }
  }
}
