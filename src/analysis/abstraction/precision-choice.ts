import { exactOn, type Precision, type Precisions } from './blur.js';
import type { PlainGlobal } from './globals.js';

/**
 * Few and coarse precisions, no coarser than the present ones, at which a script that `allows` tries is stopped. It
 * starts from all the globals that the script reads, and blurs each again if the others will do. Undefined if even all will not.
 */
export function precisionsAgainst(
  read: readonly PlainGlobal[],
  present: Precisions,
  allows: (precisions: Precisions) => boolean,
): Precisions | undefined {
  const candidates = read
    .filter((global) => present.get(global) !== 'exact')
    .sort((a, b) => costOfFollowing(b) - costOfFollowing(a));
  let chosen = exactOn(present, candidates);
  if (allows(chosen)) return undefined;
  for (const global of candidates) {
    const coarser = coarserThanExact(global, present).map((level) => withPrecision(chosen, global, level));
    chosen = coarser.find((precisions) => !allows(precisions)) ?? chosen;
  }
  return chosen;
}

/** Each writer joins the game, but for those of a lock. A map also keeps positions from merging. */
function costOfFollowing({ isLock, writers, blank }: PlainGlobal): number {
  return isLock ? 0 : writers.size * (blank.kind === 'int' ? 1 : 4);
}

/** The coarsest first. */
function coarserThanExact(global: PlainGlobal, present: Precisions): Precision[] {
  if (present.has(global)) return ['summed'];
  return global.blank.kind === 'map' ? ['blurred', 'summed'] : ['blurred'];
}

function withPrecision(precisions: Precisions, global: PlainGlobal, precision: Precision): Precisions {
  const changed = new Map(precisions).set(global, precision);
  if (precision === 'blurred') changed.delete(global);
  return changed;
}
