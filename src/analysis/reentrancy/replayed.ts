import type { Model } from '../../arithmetic/model.js';
import { unbounded } from '../../core/bounds.js';
import { toArray } from '../../core/chain.js';
import type { Configuration } from '../../machine/configuration.js';
import type { SolverServices } from '../../solver/services.js';
import { confirm, type Reentry, reentryOn } from './finding.js';
import { Undecidable } from './serial-run.js';
import { strandTo, turnEnds } from './strand.js';

// Re-entrancy in a play that is given. Where a function here gives a text, that is why it cannot tell.

const mostEnds = 400;

function orDoubt<Result>(work: () => Result): Result | string {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Undecidable) return thrown.message;
    throw thrown;
  }
}

/** The configurations of a play at which a transaction with a nested call has just ended. */
function reenteredEnds(end: Configuration): Configuration[] {
  let calls = 0;
  return toArray(strandTo(end).log).flatMap((moment) => {
    if (moment.kind !== 'move') return [];
    const { move, before, at } = moment;
    if (move.player === 'O' && move.kind === 'call') calls = before.frames ? calls + 1 : 1;
    return !at.frames && calls > 1 ? [at] : [];
  });
}

/** The transaction that has just ended, if no order explains it with these numbers. */
export function reentryEndingAt(end: Configuration, model: Model): Reentry | string | undefined {
  return orDoubt(() => confirm(end, model));
}

/** The first such transaction of a play. */
export function reentryAlong(end: Configuration, model: Model): Reentry | string | undefined {
  const results = reenteredEnds(end).map((at) => reentryEndingAt(at, model));
  return results.find((result) => typeof result === 'object') ?? results.find((result) => result !== undefined);
}

/**
 * Takes a play on to P's next move, and gives a way for that to end a transaction that no order explains. The numbers are
 * those of `given`, or else any that fail.
 */
export function reentryAfter(
  end: Configuration,
  given: Model | undefined,
  services: SolverServices,
): Reentry | string | undefined {
  return orDoubt(() => {
    let left = mostEnds;
    for (const { strand, stop } of turnEnds(strandTo(end), unbounded, services)) {
      if (left-- === 0) throw new Undecidable('the trace leaves too many paths open');
      if (stop || strand.at.frames || !strand.at.trace) continue;
      const found = given ? confirm(strand.at, given, services.checkTime) : reentryOn(strand, services);
      if (found) return found;
    }
    return undefined;
  });
}
