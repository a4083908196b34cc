import { explainReentry } from '../analysis/reentrancy/explain.js';
import { reentryAlong, reentryEndingAt } from '../analysis/reentrancy/replayed.js';
import type { Model } from '../arithmetic/model.js';
import { InputError } from '../core/diagnostic.js';
import type { Program, TextFile } from '../core/program.js';
import { initialConfiguration } from '../machine/build.js';
import type { Configuration } from '../machine/configuration.js';
import { endOf } from '../machine/path.js';
import { writeClient } from '../trace/client.js';
import { type PlayReport, reportPlay } from '../trace/replay/outcome.js';
import type { Engine, JobOptions } from './engine.js';
import type { Replayed } from './jobs.js';

export interface PlayedTrace extends Replayed {
  readonly end: Configuration;
}

/** Plays a trace to its end. Throws an `InputError` if it cannot be read or the library cannot play it. */
export async function playTrace(
  engine: Engine,
  program: Program,
  trace: TextFile,
  options: JobOptions,
): Promise<PlayedTrace> {
  const replayed = await engine.run('replay', { files: program.files, trace }, options);
  if (replayed.mismatch) throw new InputError([replayed.mismatch.diagnostic]);
  return { ...replayed, end: endOf(initialConfiguration(program), replayed.path) };
}

/** A play that has broken an invariant on its way fails there, wherever its trace stops. */
export function reportPlayed({ end, model, doubt, broken, reentrancy }: PlayedTrace): PlayReport {
  const { program } = end.build;
  if (broken) return reportPlay(endOf(initialConfiguration(program), broken.path), broken.model);
  const report = reportPlay(end, model, doubt);
  const reentry = reentrancy && model && report.outcome !== 'fails' ? reentryAlong(end, model) : undefined;
  if (typeof reentry === 'string') return { ...report, outcome: 'unknown', reason: reentry };
  if (!reentry) return report;
  const failure = { ...program.origins.position(reentry.site), file: program.origins.site(reentry.site).source.name };
  return {
    ...report,
    outcome: 'fails',
    failure,
    why: explainReentry(reentry),
    reason: undefined,
    excludedAt: undefined,
  };
}

/** With `reentrancy`, a client whose last transaction no order explains is written to show that. */
export function clientFor(end: Configuration, model: Model, reentrancy: boolean | undefined): string {
  const reentry = reentrancy ? reentryEndingAt(end, model) : undefined;
  if (typeof reentry !== 'object') return writeClient(end, model);
  const { site, closest } = reentry;
  return writeClient(end, model, { site, ordered: closest?.ordered, differences: closest?.differences ?? [] });
}
