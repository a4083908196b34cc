import { type Diagnostic, error } from '../core/diagnostic.js';
import type { Program, ProgramFiles } from '../core/program.js';
import { makeSource, type Source, wholeOf } from '../core/source.js';
import type { Dialect } from './dialect.js';
import type { DebugInfo, Expression, FrontEnd } from './front-end.js';
import { highlightWith } from './highlight.js';
import type { SourceView } from './source-view.js';

/** `program` is there unless a diagnostic is an error. */
export interface Loaded {
  readonly program?: Program;
  readonly diagnostics: readonly Diagnostic[];
}

interface Provenance {
  readonly frontEnd: FrontEnd;
  readonly debug: DebugInfo;
}

/** Kept beside each program and not in it, so that the machine has no way to its front end. */
const provenances = new WeakMap<Program, Provenance>();

export function loadWith(frontEnd: FrontEnd, files: ProgramFiles): Loaded {
  const misfit = misfitOf(frontEnd, files);
  if (misfit) return { diagnostics: [misfit] };
  const { output, diagnostics } = frontEnd.compile(files);
  if (!output) return { diagnostics };
  const { program, debug } = output;
  provenances.set(program, { frontEnd, debug });
  for (const source of sourcesOf(program)) highlightWith(frontEnd, source);
  return { program, diagnostics };
}

/** What has been asked of a language that does not have it, and would otherwise be ignored in silence. */
function misfitOf(
  { choices, isClient }: FrontEnd,
  { library, contract, client }: ProgramFiles,
): Diagnostic | undefined {
  const span = wholeOf(makeSource(library.name, ''));
  if (client && !isClient)
    return error('not-a-client', span, 'No client can be linked with this file. Play a trace with `holi replay`.');
  const flags = '--contract, --deploy, --invariant, --assume and --evm-version';
  return contract && !choices ? error('contract', span, `${flags} are only for Solidity, in a .sol file.`) : undefined;
}

function provenanceOf(program: Program): Provenance {
  const provenance = provenances.get(program);
  if (!provenance) throw new Error('a program was made without `loadWith`');
  return provenance;
}

/** Each file that has code of the program's. */
export function sourcesOf(program: Program): readonly Source[] {
  return sourceViewOf(program)?.sources ?? [program.library, program.client ?? []].flat().map(({ source }) => source);
}

export function frontEndOf(program: Program): FrontEnd {
  return provenanceOf(program).frontEnd;
}

/** Undefined for a language whose moves are written as the paper writes them. */
export function dialectOf(program: Program): Dialect | undefined {
  const { notation } = frontEndOf(program);
  return 'kind' in notation ? notation : undefined;
}

export function debugInfoOf(program: Program): DebugInfo {
  return provenanceOf(program).debug;
}

export function sourceViewOf(program: Program): SourceView | undefined {
  return debugInfoOf(program).view;
}

/** An expression that the user has typed, in the program's language. Throws an `InputError`. */
export function parseTyped(text: string, program: Program): Expression {
  return frontEndOf(program).parseExpression(wholeOf(makeSource('input', text)));
}
