import { initialConfiguration } from '../machine/build.js';
import { reportPlay } from '../trace/outcome.js';
import { chooseTrace, nothingFails } from './choose-trace.js';
import { hasTerminal, launch } from './debug.js';
import { Exit } from './exit.js';
import type { Flags } from './flags.js';
import { open } from './load.js';
import { printDiagnostics, printJson, warn } from './output.js';
import { presentPlay } from './show-play.js';

export async function replay([file = '', trace]: readonly string[], flags: Flags): Promise<Exit> {
  const opened = open(flags, file);
  const played = await chooseTrace(opened.program, trace, flags);
  if (played && !flags.print && !flags.json && hasTerminal()) return launch(flags, opened, played);
  printDiagnostics(opened.warnings);
  if (played) return presentPlay(reportPlay(played.end, played.model, played.doubt), flags);
  warn(nothingFails(opened.program, flags));
  if (flags.json) printJson(reportPlay(initialConfiguration(opened.program), new Map()));
  return Exit.ok;
}
