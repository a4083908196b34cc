import { InputError } from '../core/diagnostic.js';
import { describeError, describeReplay, describeWarnings, showReplayed } from '../debugger/actions/replaying.js';
import { rescuePath, rescueSetAside } from '../debugger/actions/saving.js';
import { makeEngines } from '../debugger/state/engines.js';
import { reasonOf, Session } from '../debugger/state/session.js';
import type { PlayedTrace } from '../engine/play-trace.js';
import { readTextFile } from '../files/read.js';
import type { WithSignals } from '../tui/launch.js';
import { ExitCode, UsageError } from './exit.js';
import type { Flags } from './flags.js';
import { isLarge, type OpenedProgram, open, openFiles, openUntilCtrlC } from './load.js';
import { shellWord, warn } from './output.js';

export function hasTerminal(): boolean {
  return Boolean(process.stdin.isTTY && process.stdout.isTTY);
}

/** Why the debugger cannot be shown, if it cannot. */
export function terminalFault(): string | undefined {
  if (!hasTerminal()) return 'The debugger needs a terminal.';
  if (process.env.TERM === 'dumb') return 'The debugger needs a terminal that can move its cursor, but TERM is `dumb`.';
  return undefined;
}

export function requireTerminal(): void {
  const fault = terminalFault();
  if (fault) throw new UsageError(`${fault} Without one, use \`holi check FILE\`.`);
}

/** With no file, the user picks one. */
export function debug([file]: readonly string[], flags: Flags): Promise<ExitCode> {
  const opened = file === undefined ? undefined : open(flags, file);
  requireTerminal();
  return launch(flags, opened);
}

/** React and Ink are loaded only here, so that `replay --print` and `run` never pay for them. */
export async function launch(flags: Flags, opened?: OpenedProgram, played?: PlayedTrace): Promise<ExitCode> {
  const { runDebugger } = await import('../tui/launch.js');
  let session = opened && sessionOn(opened, flags, played);
  const pick = (path: string, withSignals: WithSignals): Session | string => {
    try {
      const files = { library: readTextFile(path), strict: flags.strict };
      const picked = isLarge(files.library) ? withSignals(() => openUntilCtrlC(files)) : openFiles(files);
      session = sessionOn(picked, flags);
      return session;
    } catch (thrown) {
      return thrown instanceof InputError ? describeError(thrown.diagnostics) : reasonOf(thrown);
    }
  };
  try {
    await runDebugger(session ?? pick, flags.mouse, () => session && rescue(session));
    return ExitCode.ok;
  } catch (thrown) {
    if (session) rescue(session);
    throw thrown;
  } finally {
    session?.close();
  }
}

function rescue(session: Session): void {
  const saved = rescuePath(session);
  const library = shellWord(session.program.files.library.name);
  if (saved) warn(`holi: Your path is saved. To go on: holi replay ${library} ${shellWord(saved)}`);
  for (const file of rescueSetAside(session)) warn(`holi: A path that was set aside is saved as ${shellWord(file)}`);
}

function sessionOn({ program, warnings }: OpenedProgram, flags: Flags, played?: PlayedTrace): Session {
  const bounds = program.client ? program.bounds : { ...program.bounds, ...flags.bounds };
  const session = new Session(program, bounds, makeEngines(), flags.hints);
  session.warnings = warnings;
  if (played) showReplayed(session, { ...played, bounds: played.bounds && { ...played.bounds, ...flags.bounds } });
  session.say(played ? describeReplay(session, played) : describeWarnings(warnings));
  return session;
}
