import { analyse, shortestCounterexample } from '../engine/analyse.js';
import { Engine } from '../engine/engine.js';
import { type PlayedTrace, playTrace } from '../engine/play-trace.js';
import { readTextFile } from '../files/read.js';
import type { Program, TextFile } from '../language/program.js';
import { showBounds } from '../language/syntax.js';
import { Interrupted } from '../solver/solver.js';
import { UsageError } from './exit.js';
import type { Flags } from './flags.js';

/** The given trace, or else the shortest counterexample, played to its end. Undefined if nothing fails. */
export async function chooseTrace(
  program: Program,
  path: string | undefined,
  flags: Flags,
): Promise<PlayedTrace | undefined> {
  if (path !== undefined && flags.at)
    throw new UsageError('--at picks a counterexample, so it cannot go with a TRACE.');
  const engine = new Engine();
  try {
    const trace = path === undefined ? await counterexample(engine, program, flags) : readTextFile(path);
    return trace && (await playTrace(engine, program, trace, { seconds: flags.timeout }));
  } finally {
    engine.close();
  }
}

async function counterexample(
  engine: Engine,
  program: Program,
  { at, ...flags }: Flags,
): Promise<TextFile | undefined> {
  const report = await analyse(
    engine,
    program,
    { bounds: { ...program.bounds, ...flags.bounds } },
    { seconds: flags.timeout },
  );
  const wanted = report.assertions.filter(
    ({ line, column }) => !at || (line === at.line && column === (at.column ?? column)),
  );
  if (at && wanted.length === 0)
    throw new UsageError(`There is no assertion at ${at.line}${at.column ? `:${at.column}` : ''}.`);
  const found = shortestCounterexample(wanted);
  if (found) return { name: 'counterexample', text: found.trace };
  const undecided = wanted.find(({ verdict }) => verdict === 'unknown');
  if (undecided) throw new Interrupted(`no counterexample was found: ${undecided.reason}`);
  if (!at && report.verdict === 'unknown') throw new Interrupted('no counterexample was found, but a path gets stuck');
  return undefined;
}

export function nothingFails(program: Program, flags: Flags): string {
  return `There is no counterexample for ${showBounds({ ...program.bounds, ...flags.bounds })}. Give a TRACE, or raise -k or -l.`;
}
