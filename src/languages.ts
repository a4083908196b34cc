import { InputError } from './core/diagnostic.js';
import type { Program, ProgramFiles } from './core/program.js';
import type { Choices, FrontEnd } from './front-end/front-end.js';
import { type Loaded, loadWith } from './front-end/load.js';
import { holi } from './holi/front-end.js';

// The languages that holi comes with. Only HOLi's code is loaded at the start, so that it pays for no other.

interface Language {
  readonly ending: string;
  /** Whether its files hold contracts, which another compiler must read first. */
  readonly hasContracts: boolean;
  readonly load: () => Promise<FrontEnd>;
}

const languages: readonly Language[] = [
  { ending: '.holi', hasContracts: false, load: async () => holi },
  { ending: '.sol', hasContracts: true, load: async () => (await import('./solidity/front-end.js')).solidity },
];

const loaded = new Set([holi]);

export function addFrontEnd(frontEnd: FrontEnd): void {
  loaded.add(frontEnd);
}

/** Must come before any use of these files. With no names, it loads every language. */
export async function loadFrontEnds(names?: readonly string[]): Promise<void> {
  for (const language of names?.map(languageOf) ?? languages) if (language) addFrontEnd(await language.load());
}

/** The language that a file's name speaks of, if it does. */
export function languageOf(name: string): Language | undefined {
  return languages.find(({ ending }) => name.endsWith(ending));
}

/** A file with an unknown ending, and standard input, are HOLi. */
export function frontEndFor(name: string): FrontEnd {
  const found = [...loaded].find(({ extensions }) => extensions.some((ending) => name.endsWith(ending)));
  if (!found && languageOf(name)) throw new Error(`the front end for ${name} has not been loaded`);
  return found ?? holi;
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
