// In a language that has a `SourceView`, the user goes from statement to statement, and sees no rule between.

import type { Term } from '../../core/term.js';
import type { Configuration } from '../../machine/configuration.js';

/** The statement that is about to begin. */
export function statementAt({ control, build }: Configuration): Term | undefined {
  return control.kind === 'redex' && build.program.origins.of(control.term).isStatement ? control.term : undefined;
}

export function isBetweenStatements(at: Configuration): boolean {
  return at.control.kind === 'opponent' || statementAt(at) !== undefined;
}
