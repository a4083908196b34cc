import { InputError } from '../core/diagnostic.js';
import type { Program, TextFile } from '../core/program.js';
import { initialConfiguration } from '../machine/build.js';
import type { Configuration } from '../machine/configuration.js';
import { endOf } from '../machine/path.js';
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
export function reportPlayed({ end, model, doubt, broken }: PlayedTrace): PlayReport {
  if (!broken) return reportPlay(end, model, doubt);
  return reportPlay(endOf(initialConfiguration(end.build.program), broken.path), broken.model);
}
