import { boundRule, parseBound } from '../core/bounds.js';
import { type Diagnostic, InputError, plainDiagnostic, showDiagnostic } from '../core/diagnostic.js';
import { contractOptions, type Program, type ProgramFiles } from '../core/program.js';
import { loadProgram } from '../front-ends.js';
import { HoliError } from './holi-error.js';
import type { Bounds, Library, ParseOptions } from './types.js';

// Between what a caller holds and what the rest of the program works on. Callers may have no compiler, so their
// arguments are checked here.

const programs = new WeakMap<Library, Program>();

/** Throws a `HoliError`. */
export function libraryOf(files: ProgramFiles, warnings: readonly Diagnostic[] = []): Library {
  const { program, diagnostics: own } = loadProgram(files);
  const diagnostics = [...warnings, ...own];
  if (!program) throw publicError(new InputError(diagnostics));
  const { name: contract, ...options } = program.files.contract ?? {};
  const said = contract === undefined ? {} : { contract, ...options };
  const library = {
    ...files.library,
    ...said,
    bounds: { ...program.bounds },
    warnings: diagnostics.map(plainDiagnostic),
  };
  programs.set(Object.freeze(library), program);
  return library;
}

/** A library is plain data, so one that has been copied or sent to another thread is loaded again. */
export function programOf(library: Library): Program {
  if (typeof library?.text !== 'string') throw new TypeError('Expected a library, as `parse` gives.');
  return programs.get(library) ?? programOf(libraryOf(filesOf(library.name, library.text, library)));
}

export function filesOf(name: string, text: string, options: ParseOptions): ProgramFiles {
  const { strict, contract, deploy, invariants, assumptions, evmVersion } = options;
  const isText = (value: unknown): boolean => typeof value === 'string';
  if (![name, contract ?? '', deploy ?? '', evmVersion ?? ''].every(isText))
    throw new TypeError('name, contract, deploy and evmVersion must be strings.');
  if (![invariants ?? [], assumptions ?? []].every((list) => Array.isArray(list) && list.every(isText)))
    throw new TypeError('invariants and assumptions must be lists of strings.');
  const given = {
    name: contract,
    deploy,
    invariants: invariants?.slice(),
    assumptions: assumptions?.slice(),
    evmVersion,
  };
  return { library: { name, text }, strict, contract: contractOptions(given) };
}

export function boundsOf(own: Bounds, given: Partial<Bounds>): Bounds {
  const bounds = { ...own };
  for (const name of ['k', 'l', 'loops', 'moves'] as const) {
    const bound = given[name];
    if (bound === undefined) continue;
    if (parseBound(String(bound)) !== bound) throw new RangeError(`${name} must be ${boundRule}.`);
    bounds[name] = bound;
  }
  return bounds;
}

/** A fault of the input, as the caller should see it. Anything else stays as it is. */
export function publicError(thrown: unknown): unknown {
  if (!(thrown instanceof InputError)) return thrown;
  const first = thrown.diagnostics.find(({ severity }) => severity === 'error');
  return new HoliError(first ? showDiagnostic(first) : thrown.message, thrown.diagnostics.map(plainDiagnostic));
}

/** An error with no place in any text. */
export function refusal(code: string, message: string): HoliError {
  return new HoliError(message, [{ severity: 'error', code, line: 1, column: 1, message }]);
}
