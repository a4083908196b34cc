import { clientFor } from '../engine/play-trace.js';
import { Interrupted } from '../solver/solver.js';
import { chooseTrace, nothingFails } from './choose-trace.js';
import { ExitCode, UsageError } from './exit.js';
import type { Flags } from './flags.js';
import { open } from './load.js';
import { printDiagnostics } from './output.js';

export async function client([file = '', trace]: readonly string[], flags: Flags): Promise<ExitCode> {
  const { program, warnings } = open(flags, file);
  printDiagnostics(warnings);
  const played = await chooseTrace(program, trace, flags);
  if (!played) throw new UsageError(nothingFails(program, flags));
  if (!played.model) throw new Interrupted('the solver found no values for the trace');
  process.stdout.write(clientFor(played.end, played.model, played.reentrancy));
  return ExitCode.ok;
}
