import { termsRunBy } from '../../core/named-code.js';
import type { Program } from '../../core/program.js';
import { isUnsupported, type Term } from '../../core/term.js';

const known = new WeakMap<Program, readonly Term[]>();

/**
 * The loops, conditionals and methods of the views that have a construct which is out of scope. The clauses end at that
 * construct and a proof may stand all the same, but on the real machine the view runs on.
 */
export function codePastScope(program: Program): readonly Term[] {
  const code =
    known.get(program) ??
    program.library.declarations
      .map((each) => (each.kind === 'method' && each.isView ? termsRunBy(each.lambda) : []))
      .filter((terms) => terms.some(isUnsupported))
      .flatMap((terms) => terms.filter(({ kind }) => kind === 'loop' || kind === 'if' || kind === 'fun'));
  known.set(program, code);
  return code;
}
