import type { Report as InnerReport } from '../analysis/report/report.js';
import { defaultSeconds } from '../core/limits.js';
import { type AnalysisRequest, analyse } from '../engine/analyse.js';
import { Engine, type JobOptions } from '../engine/engine.js';
import { clientFor, type PlayedTrace, playTrace, reportPlayed } from '../engine/play-trace.js';
import { Interrupted } from '../solver/solver.js';
import type { PlayReport } from '../trace/replay/outcome.js';
import { boundsOf, libraryOf, programOf, publicError, refusal } from './border.js';
import type { SameAsJson } from './same-as-json.js';
import type { CheckOptions, Library, Play, Report, StopOptions } from './types.js';

/** One for all calls, so that Z3 is loaded once. They take turns, and each one's time starts with its turn. */
let engine: Engine | undefined;

function sharedEngine(): Engine {
  engine ??= new Engine();
  return engine;
}

function jobOptions({ timeout = defaultSeconds, signal }: StopOptions): JobOptions {
  if (typeof timeout !== 'number' || !(timeout >= 0)) throw new RangeError('timeout must be seconds, or 0 for none.');
  return { seconds: timeout, signal };
}

/** Gives each assertion a verdict within the bounds. Stopped early, it reports what is left as `unknown`. */
export async function check(library: Library, options: CheckOptions = {}): Promise<Report> {
  const bounds = boundsOf(programOf(library).bounds, options);
  const search = options.allTraces ? 'all-traces' : undefined;
  const { reentrancy } = options;
  if (reentrancy !== undefined && typeof reentrancy !== 'boolean')
    throw new TypeError('reentrancy must be true or false.');
  const program = programOf(
    reentrancy === undefined ? library : libraryOf({ ...programOf(library).files, reentrancy }),
  );
  return report(library, { bounds, search, beyond: options.beyond ?? true }, options, program);
}

/** Gives each assertion a verdict for every client, with no bounds. */
export function prove(library: Library, options: StopOptions = {}): Promise<Report> {
  return report(library, { bounds: null }, options);
}

async function report(
  library: Library,
  analysis: AnalysisRequest,
  options: StopOptions,
  program = programOf(library),
): Promise<SameAsJson<Report, InnerReport>> {
  const found = await analyse(sharedEngine(), program, analysis, jobOptions(options));
  if (found.verdict === 'error') throw new Error('a library that had loaded was refused');
  return { ...found, verdict: found.verdict, diagnostics: [...library.warnings, ...found.diagnostics] };
}

/** Plays a trace in any spelling that `holi replay` reads. Rejects with a `HoliError` if the library cannot play it. */
export async function replay(library: Library, trace: string, options: StopOptions = {}): Promise<Play> {
  const played = await play(library, trace, options);
  if (typeof played !== 'string') return reportPlayed(played) satisfies SameAsJson<Play, PlayReport>;
  return { version: 1, file: library.name, outcome: 'unknown', failure: null, moves: [], reason: played };
}

/** The text of a client that makes the library play the trace. Rejects with a `HoliError` if none can be written. */
export async function makeClient(library: Library, trace: string, options: StopOptions = {}): Promise<string> {
  const played = await play(library, trace, options);
  if (typeof played !== 'string' && played.model) return clientFor(played.end, played.model, played.reentrancy);
  const reason = typeof played === 'string' ? played : 'the solver found no values for the trace';
  throw refusal('undecided', `No client was written: ${reason}.`);
}

/** The played trace, or why the work was cut short. */
async function play(library: Library, trace: string, options: StopOptions): Promise<PlayedTrace | string> {
  if (typeof trace !== 'string') throw new TypeError("Expected a trace's text, such as a counterexample's `trace`.");
  try {
    return await playTrace(sharedEngine(), programOf(library), { name: 'trace', text: trace }, jobOptions(options));
  } catch (thrown) {
    if (thrown instanceof Interrupted) return thrown.message;
    throw publicError(thrown);
  }
}
