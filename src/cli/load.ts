import { readTextFile } from '../files/read.js';
import { type Diagnostic, InputError } from '../language/diagnostic.js';
import { loadProgram, type Program, type ProgramFiles } from '../language/program.js';
import type { Flags } from './flags.js';

export interface Opened {
  readonly program: Program;
  readonly warnings: readonly Diagnostic[];
}

/** Reads and loads a library, and a client if one is named. Throws a `FileError` or an `InputError`. */
export function open({ strict }: Flags, library: string, client?: string): Opened {
  return openFiles({
    library: readTextFile(library),
    client: client === undefined ? undefined : readTextFile(client),
    strict,
  });
}

/** Throws an `InputError`. */
export function openFiles(files: ProgramFiles): Opened {
  const { program, diagnostics } = loadProgram(files);
  if (!program) throw new InputError(diagnostics);
  return { program, warnings: diagnostics };
}
