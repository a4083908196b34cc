import { setImmediate } from 'node:timers/promises';
import { type Diagnostic, InputError } from '../core/diagnostic.js';
import type { Program, ProgramFiles, TextFile } from '../core/program.js';
import { readTextFile } from '../files/read.js';
import { loadProgram } from '../front-ends.js';
import { Interrupted } from '../solver/solver.js';
import type { Flags } from './flags.js';
import { untilCtrlC } from './interruption.js';

export interface OpenedProgram {
  readonly program: Program;
  readonly warnings: readonly Diagnostic[];
}

/** Reads and loads a library, and a client if one is named. Throws a `FileError` or an `InputError`. */
export function open({ strict }: Flags, library: string, client?: string): OpenedProgram {
  return openFiles({
    library: readTextFile(library),
    client: client === undefined ? undefined : readTextFile(client),
    strict,
  });
}

/** Whether loading it takes long enough for someone to press Ctrl-C. */
export function isLarge({ text }: TextFile): boolean {
  return text.length > 65_536;
}

function notLoaded({ library }: ProgramFiles): string {
  return `loading ${library.name} was stopped`;
}

/** `openFiles` for a command that listens for Ctrl-C, and so is not simply ended by it. May throw `Interrupted`. */
export function openUntilCtrlC(files: ProgramFiles): OpenedProgram {
  return untilCtrlC(() => openFiles(files), notLoaded(files));
}

/** Once the signal has aborted, a small file is still loaded, so that its report can list its assertions. */
export async function openUnlessStopped(files: ProgramFiles, signal: AbortSignal): Promise<OpenedProgram> {
  if (!isLarge(files.library)) return openFiles(files);
  // A signal that has come already is heard between two turns of the event loop.
  await setImmediate();
  await setImmediate();
  if (signal.aborted) throw new Interrupted(notLoaded(files));
  return openUntilCtrlC(files);
}

/** Throws an `InputError`. */
export function openFiles(files: ProgramFiles): OpenedProgram {
  const { program, diagnostics } = loadProgram(files);
  if (!program) throw new InputError(diagnostics);
  return { program, warnings: diagnostics };
}
