import { checksReentrancy } from '../analysis/reentrancy/rules.js';
import { type Report, verdictsIn } from '../analysis/report/report.js';
import { assertionsAt } from '../analysis/report/selection.js';
import { showBounds } from '../core/bounds.js';
import type { Program, TextFile } from '../core/program.js';
import { type AnalysisRequest, analyse, shortestCounterexample } from '../engine/analyse.js';
import { Engine, type JobOptions } from '../engine/engine.js';
import { type PlayedTrace, playTrace } from '../engine/play-trace.js';
import { readTextFile } from '../files/read.js';
import { Interrupted } from '../solver/solver.js';
import { UsageError } from './exit.js';
import type { Flags } from './flags.js';
import { interruption } from './interruption.js';
import { warn } from './output.js';
import { ProgressLine } from './progress.js';

export interface ChosenTrace extends PlayedTrace {
  /** The user stopped the search, and this is the shortest counterexample that it had found. */
  readonly wasStopped: boolean;
}

/** The given trace, or else the shortest counterexample, played to its end. Undefined if nothing fails. */
export async function chooseTrace(
  program: Program,
  path: string | undefined,
  flags: Flags,
): Promise<ChosenTrace | undefined> {
  if (path !== undefined && flags.at)
    throw new UsageError('--at picks a counterexample, so it cannot go with a TRACE.');
  // Reading may wait for a terminal or a pipe, and Ctrl-C could not end that once we listen for it.
  const given = path === undefined ? undefined : readTextFile(path);
  const engine = new Engine();
  const { signal, release } = interruption();
  try {
    const options: JobOptions = { seconds: flags.timeout, signal, isLast: true };
    const trace = given ?? counterexampleIn(await search(engine, program, flags, options), flags);
    const wasStopped = signal.aborted;
    if (!trace) return undefined;
    const played = await playTrace(engine, program, trace, wasStopped ? { seconds: flags.timeout } : options);
    if (wasStopped) warn('holi: The search was stopped. This is the shortest counterexample that it had found.');
    return { ...played, wasStopped };
  } finally {
    release();
    engine.close();
  }
}

async function search(engine: Engine, program: Program, { at, bounds }: Flags, options: JobOptions): Promise<Report> {
  if (at && assertionsAt(program, at).length === 0 && !checksReentrancy(program))
    throw new UsageError(
      `There is no assertion at ${at.file ? `${at.file}:` : ''}${at.line}${at.column ? `:${at.column}` : ''}.`,
    );
  const progress = new ProgressLine();
  const { onProgress } = progress.track(program.files.library.name);
  const analysis: AnalysisRequest = { bounds: { ...program.bounds, ...bounds }, only: at };
  return analyse(engine, program, analysis, { ...options, onProgress }).finally(() => progress.close());
}

function counterexampleIn(report: Report, { at }: Flags): TextFile | undefined {
  const found = shortestCounterexample(verdictsIn(report));
  if (at && verdictsIn(report).length === 0)
    throw new UsageError(`There is no assertion and no call to the client at line ${at.line}.`);
  if (found) return { name: 'counterexample', text: found.trace };
  const undecided = verdictsIn(report).find(({ verdict }) => verdict === 'unknown');
  if (undecided) throw new Interrupted(`no counterexample was found: ${undecided.reason}`);
  if (!at && report.verdict === 'unknown') throw new Interrupted('no counterexample was found, but a path gets stuck');
  return undefined;
}

export function nothingFails(program: Program, flags: Flags): string {
  const bounds = { ...program.bounds, ...flags.bounds };
  const raisable = program.bounds.loops === undefined ? '-k or -l' : '-k, -l or --loops';
  return `There is no counterexample for ${showBounds(bounds)}. Give a TRACE, or raise ${raisable}.`;
}
