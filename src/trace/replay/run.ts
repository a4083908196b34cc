import { unbounded } from '../../core/bounds.js';
import { showCount } from '../../core/limits.js';
import type { Program } from '../../core/program.js';
import { initialConfiguration } from '../../machine/build.js';
import type { Configuration } from '../../machine/configuration.js';
import { step } from '../../machine/step.js';
import { type PlayReport, reportPlay } from './outcome.js';

/** Each move lists every shared cell, so a client that shares ever more of them would fill the memory first. */
export const mostListedCells = 500_000;
const stepsBetweenLooks = 256;

/** Runs a linked program's `main` to its end, to a limit, or until `isOutOfTime` says so. */
export function runLinked(program: Program, isOutOfTime: () => boolean = () => false): PlayReport {
  const [end, reason] = runFrom(initialConfiguration(program), isOutOfTime);
  return reportPlay(end, new Map(), reason);
}

function runFrom(start: Configuration, isOutOfTime: () => boolean): [Configuration, reason?: string] {
  for (let at = start, listed = 0; ; ) {
    const outcome = step(at, unbounded);
    if (outcome.kind !== 'next') return [at];
    if (at.steps % stepsBetweenLooks === 0 && isOutOfTime()) return [at, 'time ran out'];
    const { trace } = outcome.configuration;
    if (trace && trace !== at.trace) listed += trace.last.store.length;
    if (listed > mostListedCells)
      return [at, `the run meets a limit: its moves list more than ${showCount(mostListedCells)} shared cells in all`];
    at = outcome.configuration;
  }
}
