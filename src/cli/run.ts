import { Z3 } from '../solver/z3.js';
import { Z3Solver } from '../solver/z3-solver.js';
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
  // Z3 starts only if an invariant with `forall` needs it.
  const solver = new Z3Solver(new Z3());
  return presentPlay(
    runLinked(opened.program, () => performance.now() > deadline, solver),
    flags,
  );
}
