import { InputError } from '../core/diagnostic.js';
import type { ProgramFiles } from '../core/program.js';
import { describeError, describeReplay, describeWarnings, showReplayed } from '../debugger/actions/replaying.js';
import { rescuePath, rescueSetAside } from '../debugger/actions/saving.js';
import { makeEngines } from '../debugger/state/engines.js';
import { reasonOf, Session } from '../debugger/state/session.js';
import type { PlayedTrace } from '../engine/play-trace.js';
import { readTextFile } from '../files/read.js';
import type { ContractQuestion, Picking } from '../tui/launch.js';
import { contractWords } from './contract-words.js';
import { ExitCode, UsageError } from './exit.js';
import type { Flags } from './flags.js';
import {
  type Choice,
  choicesIn,
  filesOf,
  isSlow,
  loadUntilCtrlC,
  type OpenedProgram,
  openChoice,
  withSignOfLife,
} from './load.js';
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

/** With no file, the user picks one. Of several contracts, the user picks one too. */
export function debug([file]: readonly string[], flags: Flags): Promise<ExitCode> {
  const files = file === undefined ? undefined : filesOf(readTextFile(file), flags);
  const start = files && withSignOfLife(files, () => openOrAsk(files));
  requireTerminal();
  return launch(flags, start);
}

function openOrAsk(files: ProgramFiles): OpenedProgram | Choice[] {
  const choices = choicesIn(files);
  return choices.length === 1 && choices[0] ? openChoice(choices[0]) : choices;
}

function questionOf(choices: readonly Choice[]): ContractQuestion {
  return {
    path: choices[0]?.files.library.name ?? '',
    contracts: choices.map(({ files }) => files.contract?.name ?? ''),
  };
}

/** React and Ink are loaded only here, so that `replay --print` and `run` never pay for them. */
export async function launch(flags: Flags, start?: OpenedProgram | Choice[], played?: PlayedTrace): Promise<ExitCode> {
  const { runDebugger } = await import('../tui/launch.js');
  let asked = Array.isArray(start) ? start : undefined;
  let session = start && !Array.isArray(start) ? sessionOn(start, flags, played) : undefined;
  const open: Picking['open'] = (path, contract, withSignals) => {
    try {
      const choice = asked?.find(({ files }) => files.contract?.name === contract);
      const files = choice?.files ?? filesOf(readTextFile(path), flags);
      const load = (): OpenedProgram | Choice[] => (choice ? openChoice(choice) : openOrAsk(files));
      const picked = isSlow(files) ? withSignals(() => loadUntilCtrlC(files, load)) : load();
      if (Array.isArray(picked)) {
        asked = picked;
        return questionOf(picked);
      }
      session = sessionOn(picked, flags);
      return session;
    } catch (thrown) {
      return thrown instanceof InputError ? describeError(thrown.diagnostics) : reasonOf(thrown);
    }
  };
  try {
    await runDebugger(
      session ?? { open, question: asked && questionOf(asked) },
      flags.mouse,
      () => session && rescue(session),
    );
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
  const { library, contract } = session.program.files;
  if (saved)
    warn(
      `holi: Your path is saved. To go on: holi replay ${[shellWord(library.name), shellWord(saved), ...contractWords(contract)].join(' ')}`,
    );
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
