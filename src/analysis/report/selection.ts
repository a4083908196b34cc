import type { Program } from '../../core/program.js';
import { assertionsOf } from '../../core/program.js';
import type { Term } from '../../core/term.js';

/** A line, or one place on it. */
export interface Selection {
  readonly line: number;
  readonly column?: number;
}

/** The assertions at a place, or with no place all of them. */
export function assertionsAt(program: Program, only: Selection | undefined): Term[] {
  return assertionsOf(program).filter((term) => {
    if (!only) return true;
    const { line, column } = program.origins.position(term);
    return line === only.line && column === (only.column ?? column);
  });
}
