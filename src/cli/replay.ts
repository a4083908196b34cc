import { checksReentrancy } from '../analysis/reentrancy/rules.js';
import { type PlayedTrace, reportPlayed } from '../engine/play-trace.js';
import { initialConfiguration } from '../machine/build.js';
import { Interrupted } from '../solver/solver.js';
import { type PlayReport, reportPlay } from '../trace/replay/outcome.js';
import { chooseTrace, nothingFails } from './choose-trace.js';
import { hasTerminal, launch, terminalFault } from './debug.js';
import { ExitCode } from './exit.js';
import type { Flags } from './flags.js';
import { type OpenedProgram, open, openChoice } from './load.js';
import { printDiagnostics, printJson, warn } from './output.js';
import { presentPlay } from './show-play.js';

export async function replay([file = '', trace]: readonly string[], flags: Flags): Promise<ExitCode> {
  const opened = open(flags, file);
  const played = await chooseTrace(opened.program, trace, flags).catch((thrown: unknown) => {
    if (flags.json && thrown instanceof Interrupted) printJson(undecided(file, thrown.message));
    throw thrown;
  });
  if (played && !played.wasStopped && !flags.print && !flags.json && hasTerminal()) {
    const fault = terminalFault();
    if (!fault) return launch(flags, asTraceAsks(opened, played), played);
    warn(`holi: ${fault} The trace is printed instead.`);
  }
  printDiagnostics(opened.warnings);
  if (played) return presentPlay(reportPlayed(played), flags);
  warn(nothingFails(opened.program, flags));
  if (flags.json) printJson(reportPlay(initialConfiguration(opened.program), new Map()));
  return ExitCode.ok;
}

/** A trace of re-entrancy turns that check on. */
function asTraceAsks(opened: OpenedProgram, { reentrancy }: PlayedTrace): OpenedProgram {
  if (!reentrancy || checksReentrancy(opened.program)) return opened;
  return { ...opened, program: openChoice({ files: { ...opened.program.files, reentrancy } }).program };
}

function undecided(file: string, reason: string): PlayReport {
  return { version: 1, file, outcome: 'unknown', failure: null, moves: [], reason };
}
