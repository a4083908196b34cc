import { type Declaration, subterms, type Term } from './term.js';

/** The global that a term names. */
export function declarationOf(term: Term): Declaration | undefined {
  return term.kind === 'name' && term.binding.kind !== 'local' ? term.binding : undefined;
}

/** The subterms of a term, with those of every method that it names, directly or not. */
export function termsRunBy(root: Term): Term[] {
  const roots = new Set([root]);
  for (const each of roots)
    for (const declaration of subterms([each]).map(declarationOf))
      if (declaration?.kind === 'method') roots.add(declaration.lambda);
  return subterms([...roots]);
}
