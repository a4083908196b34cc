import { InputError } from './core/diagnostic.js';
import type { Program, ProgramFiles } from './core/program.js';
import type { Choices, FrontEnd } from './front-end/front-end.js';
import { type Loaded, loadWith } from './front-end/load.js';
import { holi } from './holi/front-end.js';
import { solidity } from './solidity/front-end.js';

// The languages that holi comes with. No other module imports one.

const frontEnds: readonly FrontEnd[] = [holi, solidity];

/** The language that a file's name speaks of, if it does. */
export function frontEndByEnding(name: string): FrontEnd | undefined {
  return frontEnds.find(({ extensions }) => extensions.some((ending) => name.endsWith(ending)));
}

/** A file with an unknown ending, and standard input, are HOLi. */
export function frontEndFor(name: string): FrontEnd {
  return frontEndByEnding(name) ?? holi;
}

/** The programs in a file: its contracts, or else just itself. */
export function choicesOf(files: ProgramFiles): Choices {
  return frontEndFor(files.library.name).choices?.(files) ?? { choices: [files], diagnostics: [] };
}

export function loadProgram(files: ProgramFiles): Loaded {
  return loadWith(frontEndFor(files.library.name), files);
}

/** Like `loadProgram`, for callers that have no use for warnings. Throws an `InputError`. */
export function requireProgram(files: ProgramFiles): Program {
  const { program, diagnostics } = loadProgram(files);
  if (!program) throw new InputError(diagnostics.filter(({ severity }) => severity === 'error'));
  return program;
}
