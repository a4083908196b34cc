import { type Bounds, defaultLoops, unbounded } from '../core/bounds.js';
import type { Diagnostic } from '../core/diagnostic.js';
import { error, hasErrors, InputError } from '../core/diagnostic.js';
import { needsLoopBound } from '../core/features.js';
import { limits } from '../core/limits.js';
import { Origins } from '../core/origins.js';
import type { Program, ProgramFiles, TextFile } from '../core/program.js';
import { tooLarge } from '../core/program.js';
import { makeSource } from '../core/source.js';
import type { Declaration, Import, MethodDeclaration } from '../core/term.js';
import type { Compiled } from '../front-end/front-end.js';
import { plainDebugInfo } from '../front-end/plain-debug-info.js';
import { keepConstants } from './expression.js';
import { settleFirstValues } from './first-values.js';
import { withHabitsNamed } from './habits.js';
import { link } from './link.js';
import { Lowering } from './lower.js';
import { resolveModule } from './resolve.js';
import { misplacedParts } from './restrictions.js';
import { parseModule } from './syntax/parse.js';
import type { DeclarationSyntax, ImportSyntax, MethodSyntax, ModuleSyntax } from './syntax/tree.js';
import { typecheck } from './typecheck.js';

const defaultBounds: Bounds = { k: 4, l: 4 };

/** Parses, resolves, checks and links, and then lowers to the core. */
export function compile(files: ProgramFiles): Compiled {
  const strict = files.strict ?? false;
  const [library, libraryDiagnostics] = loadModule(files.library, 'library', strict);
  const [client, clientDiagnostics] = files.client ? loadModule(files.client, 'client', strict) : [undefined, []];
  const diagnostics = [...libraryDiagnostics, ...clientDiagnostics];
  if (!library || hasErrors(diagnostics)) return { diagnostics };
  const linked = client && link(library, client);
  if (linked?.diagnostics.length) return { diagnostics: [...diagnostics, ...linked.diagnostics] };
  const program = lowerProgram(files, library, client, linked?.links ?? new Map());
  return { output: { program, debug: plainDebugInfo }, diagnostics };
}

function lowerProgram(
  files: ProgramFiles,
  library: ModuleSyntax,
  client: ModuleSyntax | undefined,
  links: ReadonlyMap<ImportSyntax, MethodSyntax>,
): Program {
  const origins = new Origins();
  const lowered = new Map<DeclarationSyntax, Declaration>();
  const modules = {
    library: new Lowering(origins, 'P', lowered).module(library),
    client: client && new Lowering(origins, 'O', lowered).module(client),
  };
  const joined = [...links].map(
    ([wanted, found]) => [lowered.get(wanted) as Import, lowered.get(found) as MethodDeclaration] as const,
  );
  const loops = needsLoopBound(modules.library) ? { loops: defaultLoops } : {};
  const bounds = client ? unbounded : { ...(library.bounds ?? defaultBounds), ...loops };
  return { files, ...modules, links: new Map(joined), bounds, origins };
}

function loadModule(
  file: TextFile,
  role: 'library' | 'client',
  strict: boolean,
): [ModuleSyntax | undefined, Diagnostic[]] {
  if (file.text.length > limits.fileBytes) {
    return [undefined, [error('limit', { source: makeSource(file.name, ''), start: 0, end: 0 }, tooLarge)]];
  }
  const source = makeSource(file.name, file.text);
  try {
    const { module, warnings } = parseModule(source);
    const unresolved = resolveModule(module);
    const unsettled = hasErrors(unresolved) ? [] : settleFirstValues(module);
    const found = [
      ...checkRole(module, role),
      ...unresolved,
      ...unsettled,
      ...typecheck(module, strict),
      ...misplacedParts(module, role),
      ...warnings,
    ];
    keepConstants(module);
    return [
      module,
      withHabitsNamed(
        found.sort((a, b) => a.span.start - b.span.start),
        source,
      ),
    ];
  } catch (thrown) {
    if (thrown instanceof InputError) return [undefined, withHabitsNamed(thrown.diagnostics, source)];
    throw thrown;
  }
}

function checkRole({ main, source }: ModuleSyntax, role: 'library' | 'client'): Diagnostic[] {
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
