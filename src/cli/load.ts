import { readTextFile } from '../files/read.js';
import { type Diagnostic, InputError } from '../language/diagnostic.js';
import { loadProgram, type Program } from '../language/program.js';
import type { Flags } from './flags.js';

export interface Opened {
  readonly program: Program;
  readonly warnings: readonly Diagnostic[];
}

/** Reads and loads a library, and a client if one is named. Throws a `FileError` or an `InputError`. */
export function open({ strict }: Flags, library: string, client?: string): Opened {
  const files = {
    library: readTextFile(library),
    client: client === undefined ? undefined : readTextFile(client),
    strict,
  };
  const { program, diagnostics } = loadProgram(files);
  if (!program) throw new InputError(diagnostics);
  return { program, warnings: diagnostics };
}
