import { positionOf } from '../../core/source.js';
import { assertionsOf, type Module, siteOf, type Term } from '../../core/term.js';

/** A line, or one place on it. */
export interface Selection {
  readonly line: number;
  readonly column?: number;
}

/** The assertions at a place, or with no place all of them. */
export function assertionsAt(library: Module, only: Selection | undefined): Term[] {
  return assertionsOf(library).filter((term) => {
    if (!only) return true;
    const { line, column } = positionOf(siteOf(term));
    return line === only.line && column === (only.column ?? column);
  });
}
