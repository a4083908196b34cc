import type { Program } from '../../core/program.js';
import { assertionsOf } from '../../core/program.js';
import type { Term } from '../../core/term.js';

/** A line, or one place on it. */
export interface Selection {
  /** The name of an imported file, or the end of it. */
  readonly file?: string;
  readonly line: number;
  readonly column?: number;
}

/** The assertions at a place, or with no place all of them. */
export function assertionsAt(program: Program, only: Selection | undefined): Term[] {
  return assertionsOf(program).filter((term) => isSelected(program, term, only));
}

export function isSelected(program: Program, term: Term, only: Selection | undefined): boolean {
  if (!only) return true;
  const { file, line, column } = program.origins.position(term);
  const isInFile =
    only.file === undefined ? file === undefined : `/${file ?? program.library.source.name}`.endsWith(`/${only.file}`);
  return isInFile && line === only.line && column === (only.column ?? column);
}
