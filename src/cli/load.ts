import { setImmediate } from 'node:timers/promises';
import { type Diagnostic, InputError } from '../core/diagnostic.js';
import type { Program, ProgramFiles, TextFile } from '../core/program.js';
import { readTextFile } from '../files/read.js';
import { choicesOf, languageOf, loadProgram } from '../languages.js';
import { Interrupted } from '../solver/solver.js';
import type { Flags } from './flags.js';
import { untilCtrlC } from './interruption.js';
import { whileCompiling } from './progress.js';

export interface OpenedProgram {
  readonly program: Program;
  readonly warnings: readonly Diagnostic[];
}

/** One of the programs of a file, which has been compiled but not yet loaded. */
export interface Choice {
  readonly files: ProgramFiles;
  readonly warnings?: readonly Diagnostic[];
}

export function filesOf(library: TextFile, { strict, contract, reentrancy }: Flags): ProgramFiles {
  return { library, strict, contract, reentrancy: reentrancy || undefined };
}

/** Reads and loads a library, and a client if one is named. Throws a `FileError` or an `InputError`. */
export function open(flags: Flags, library: string, client?: string): OpenedProgram {
  const files = {
    ...filesOf(readTextFile(library), flags),
    client: client === undefined ? undefined : readTextFile(client),
  };
  return withSignOfLife(files, () => openChoice({ files }));
}

/** Whether it goes through another language's compiler, which takes a second to start. */
export function needsCompiler({ library, prepared }: ProgramFiles): boolean {
  return prepared === undefined && languageOf(library.name)?.hasContracts === true;
}

export function withSignOfLife<T>(files: ProgramFiles, load: () => T): T {
  return needsCompiler(files) ? whileCompiling(files.library.name, load) : load();
}

/** Whether loading it takes long enough for someone to press Ctrl-C. */
export function isSlow(files: ProgramFiles): boolean {
  return files.library.text.length > 65_536 || needsCompiler(files);
}

function notLoaded({ library }: ProgramFiles): string {
  return `loading ${library.name} was stopped`;
}

/** For a command that listens for Ctrl-C, and so is not simply ended by it. May throw `Interrupted`. */
export function loadUntilCtrlC<T>(files: ProgramFiles, load: () => T): T {
  return untilCtrlC(load, notLoaded(files));
}

/** Once the signal has aborted, a small file is still loaded, so that its report can list its assertions. */
export async function loadUnlessStopped<T>(files: ProgramFiles, signal: AbortSignal, load: () => T): Promise<T> {
  if (!isSlow(files)) return load();
  // A signal that has come already is heard between two turns of the event loop.
  await setImmediate();
  await setImmediate();
  if (signal.aborted) throw new Interrupted(notLoaded(files));
  return withSignOfLife(files, () => loadUntilCtrlC(files, load));
}

/** A choice for each contract of the file, or else just one. Throws an `InputError`. */
export function choicesIn(files: ProgramFiles): Choice[] {
  const { choices, diagnostics } = choicesOf(files);
  if (choices.length === 0) throw new InputError(diagnostics);
  return choices.map((each) => ({ files: each, warnings: diagnostics }));
}

/** Throws an `InputError`. */
export function openChoice({ files, warnings = [] }: Choice): OpenedProgram {
  const { program, diagnostics } = loadProgram(files);
  if (!program) throw new InputError([...warnings, ...diagnostics]);
  return { program, warnings: [...warnings, ...diagnostics] };
}
