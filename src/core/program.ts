import { link } from '../holi/link.js';
import { resolveModule } from '../holi/resolve.js';
import { parseModule } from '../holi/syntax/parse.js';
import { typecheck } from '../holi/typecheck.js';
import { type Diagnostic, error, hasErrors, InputError } from './diagnostic.js';
import { limits, showCount } from './limits.js';
import { makeSource } from './source.js';
import { type Bounds, defaultBounds, type Import, type MethodDeclaration, type Module, unbounded } from './term.js';

/** A named text. Plain data, so that it can go to another thread. */
export interface TextFile {
  readonly name: string;
  readonly text: string;
}

/** All that is needed to load the same program again. */
export interface ProgramFiles {
  readonly library: TextFile;
  readonly client?: TextFile;
  readonly strict?: boolean;
}

/** A library that is ready to run: open, or linked with a client. */
export interface Program {
  readonly files: ProgramFiles;
  readonly library: Module;
  readonly client?: Module;
  readonly links: ReadonlyMap<Import, MethodDeclaration>;
  /** The file's own bounds. A linked program has none. */
  readonly bounds: Bounds;
}

/** `program` is there unless a diagnostic is an error. */
export interface Loaded {
  readonly program?: Program;
  readonly diagnostics: readonly Diagnostic[];
}

export function loadProgram(files: ProgramFiles): Loaded {
  const strict = files.strict ?? false;
  const [library, libraryDiagnostics] = loadModule(files.library, 'library', strict);
  const [client, clientDiagnostics] = files.client ? loadModule(files.client, 'client', strict) : [undefined, []];
  const diagnostics = [...libraryDiagnostics, ...clientDiagnostics];
  if (!library || hasErrors(diagnostics)) return { diagnostics };
  if (!client) {
    return { program: { files, library, links: new Map(), bounds: library.bounds ?? defaultBounds }, diagnostics };
  }
  const { links, diagnostics: mismatches } = link(library, client);
  if (mismatches.length > 0) return { diagnostics: [...diagnostics, ...mismatches] };
  return { program: { files, library, client, links, bounds: unbounded }, diagnostics };
}

/** Like `loadProgram`, for callers that have no use for warnings. Throws an `InputError`. */
export function requireProgram(files: ProgramFiles): Program {
  const { program, diagnostics } = loadProgram(files);
  if (!program) throw new InputError(diagnostics.filter(({ severity }) => severity === 'error'));
  return program;
}

export const tooLarge = `The file is past the limit of ${showCount(limits.fileBytes)} bytes.`;

function loadModule(file: TextFile, role: 'library' | 'client', strict: boolean): [Module | undefined, Diagnostic[]] {
  if (file.text.length > limits.fileBytes) {
    return [undefined, [error('limit', { source: makeSource(file.name, ''), start: 0, end: 0 }, tooLarge)]];
  }
  try {
    const { module, warnings } = parseModule(makeSource(file.name, file.text));
    const found = [...checkRole(module, role), ...resolveModule(module), ...typecheck(module, strict), ...warnings];
    return [module, found.sort((a, b) => a.span.start - b.span.start)];
  } catch (thrown) {
    if (thrown instanceof InputError) return [undefined, [...thrown.diagnostics]];
    throw thrown;
  }
}

function checkRole({ main, source }: Module, role: 'library' | 'client'): Diagnostic[] {
  if (role === 'library' && main) {
    const message =
      'This file has a `main`, so it is a client, but a library is expected. Use `holi run LIBRARY CLIENT`.';
    return [error('not-a-library', main.span, message)];
  }
  if (role === 'client' && !main) {
    const message = 'This file has no `main`, so it is a library, but a client is expected. Add `main = { ... }`.';
    return [error('not-a-client', { source, start: 0, end: 0 }, message)];
  }
  return [];
}
