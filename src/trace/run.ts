import type { Program } from '../language/program.js';
import { unbounded } from '../language/syntax.js';
import { initialConfiguration } from '../machine/build.js';
import { run } from '../machine/step.js';
import { type PlayReport, reportPlay } from './outcome.js';

/** Runs a linked program's `main` to its end, or to a limit. */
export function runLinked(program: Program): PlayReport {
  const [end] = run(initialConfiguration(program), unbounded);
  return reportPlay(end, new Map());
}
