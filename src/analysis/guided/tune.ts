import type { Model } from '../../arithmetic/model.js';
import { type ComparisonAim, distanceIn, isCloser } from './climb.js';
import type { MoveSampler, UnvaluedMove } from './move-sampler.js';
import type { Gaps } from './trial.js';

/** A result may stay the same over a few neighbouring arguments, so the first step is tried in several sizes. */
const firstSteps = [1n, -1n, 2n, -2n, 5n, -5n, 16n, -16n];

/**
 * Korel's alternating variable method, for a failure that lies deep in the recursion of one call: moves one argument
 * at a time, in steps that double for as long as the aim gets closer.
 */
export function tune(sampler: MoveSampler, move: UnvaluedMove, aim: ComparisonAim, until: number): void {
  const measure = (values: Model): bigint | undefined => {
    const gaps: Gaps = new Map();
    sampler.trial(move, values, gaps);
    return distanceIn(gaps.get(aim.comparison), aim.kind);
  };
  if (sampler.spent >= until) return;
  let best: Model = new Map();
  let record = measure(best);
  const isOver = (): boolean => record === 0n || sampler.spent >= until;
  const shift = (name: string, by: bigint): boolean => {
    if (isOver()) return false;
    const values = new Map(best).set(name, (best.get(name) ?? 0n) + by);
    const distance = measure(values);
    if (!isCloser(distance, record)) return false;
    best = values;
    record = distance;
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

const mostScanned = 3;
/** One trial may take only this part of a scan, as some arguments make a recursion run for ever. */
const longestTrial = 1 / 32;

/** Tries all small arguments, the smallest first, for the results that do not grow steadily with them. */
export function scan(sampler: MoveSampler, moves: readonly UnvaluedMove[], units: number): void {
  const until = sampler.spent + units;
  const scanned = moves.filter(({ symbols }) => symbols.length > 0 && symbols.length <= mostScanned);
  for (let total = 1; scanned.length > 0; total++) {
    for (const move of scanned) {
      for (const values of sharesOf(total, move.symbols)) {
        if (sampler.spent >= until) return;
        sampler.trial(move, new Map(values), new Map(), units * longestTrial);
      }
    }
  }
}

/** Every way to share a total among symbols. */
function sharesOf(total: number, [first = '', ...others]: readonly string[]): (readonly [string, bigint])[][] {
  if (others.length === 0) return [[[first, BigInt(total)]]];
  return Array.from({ length: total + 1 }, (_, own) =>
    sharesOf(total - own, others).map((rest) => [[first, BigInt(own)] as const, ...rest]),
  ).flat();
}
