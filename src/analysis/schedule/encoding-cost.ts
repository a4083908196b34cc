import { type Module, topLevelTerms } from '../../core/program.js';
import { isAssertion, subterms, type Term } from '../../core/term.js';

/** Roughly, as a budget. It is quadratic in a method's branches, so a method that is long and not hard is searched first. */
export function costOfEncoding(library: Module): number {
  const branches = (root: Term): number =>
    subterms([root]).filter((term) => term.kind === 'if' || isAssertion(term)).length;
  return (
    topLevelTerms(library).reduce((most, root) => Math.max(most, branches(root)), 0) ** 2 / 4 / (library.weight ?? 1)
  );
}
