import { unbounded } from '../../core/bounds.js';
import { showCount } from '../../core/limits.js';
import type { Program } from '../../core/program.js';
import { initialConfiguration } from '../../machine/build.js';
import type { Configuration } from '../../machine/configuration.js';
import { step } from '../../machine/step.js';
import { Interrupted, noSolver } from '../../solver/solver.js';
import { brokenInvariant } from './broken-invariant.js';
import { type PlayReport, reportPlay } from './outcome.js';

/** Each move lists every shared cell, so a client that shares ever more of them would fill the memory first. */
export const mostListedCells = 500_000;
const stepsBetweenLooks = 256;

/** Runs a linked program's `main` to its end, to a limit, or until `isOutOfTime` says so. */
export function runLinked(program: Program, isOutOfTime: () => boolean = () => false, solver = noSolver): PlayReport {
  const [end, reason] = runFrom(initialConfiguration(program), isOutOfTime);
  const report = reportPlay(end, new Map(), reason);
  if (end.build.invariants.length === 0 || report.outcome === 'fails') return report;
  try {
    const { broken, doubt } = brokenInvariant(end, { model: new Map() }, solver, () => stopIf(isOutOfTime()));
    return reportPlay(broken?.configuration ?? end, broken?.model ?? new Map(), reason ?? doubt);
  } catch (thrown) {
    if (thrown instanceof Interrupted) return reportPlay(end, new Map(), reason ?? thrown.message);
    throw thrown;
  }
}

function stopIf(isOutOfTime: boolean): void {
  if (isOutOfTime) throw new Interrupted('time ran out');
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
