import { runLinked } from '../trace/replay/run.js';
import { launch, requireTerminal } from './debug.js';
import type { ExitCode } from './exit.js';
import type { Flags } from './flags.js';
import { open } from './load.js';
import { printDiagnostics } from './output.js';
import { presentPlay } from './show-play.js';

export async function run([library = '', client = '']: readonly string[], flags: Flags): Promise<ExitCode> {
  const opened = open(flags, library, client);
  if (flags.debug) {
    requireTerminal();
    return launch(flags, opened);
  }
  printDiagnostics(opened.warnings);
  const deadline = performance.now() + 1000 * (flags.timeout || Number.POSITIVE_INFINITY);
  return presentPlay(
    runLinked(opened.program, () => performance.now() > deadline),
    flags,
  );
}
