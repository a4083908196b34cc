import { type Module, topLevelTerms } from './program.js';
import { type Raisers, raisersOf } from './raisers.js';
import { subterms, type Term } from './term.js';
import { mentions, type Type } from './type.js';

/** What a library uses beyond the paper's language. One that uses none of it pays for none. */
export interface Features {
  readonly hasLoops: boolean;
  /** Whether O may get to supply a list. */
  readonly takesLists: boolean;
  /** With a `try` open, O may revert. */
  readonly hasTry: boolean;
  /** Whether any write may be undone. */
  readonly mayRevert: boolean;
  readonly comparesMethods: boolean;
  readonly raisers: Raisers;
}

const known = new WeakMap<Module, Features>();

export function featuresOf(library: Module): Features {
  const features = known.get(library) ?? findFeatures(library);
  known.set(library, features);
  return features;
}

function findFeatures(library: Module): Features {
  const terms = subterms(topLevelTerms(library));
  const hasTry = terms.some(({ kind }) => kind === 'try');
  return {
    hasLoops: terms.some(({ kind }) => kind === 'loop'),
    takesLists: interfaceTypes(library).some((type) => mentions(type, 'list')),
    hasTry,
    mayRevert:
      hasTry || terms.some(isRevert) || library.declarations.some((each) => each.kind === 'import' && each.revertsWith),
    comparesMethods: (library.comparedTypes ?? []).length > 0,
    raisers: raisersOf(library),
  };
}

export function isRevert(term: Term): boolean {
  return term.kind === 'unary' && term.operator === 'revert';
}

function interfaceTypes({ declarations }: Module): Type[] {
  return declarations.flatMap((each) => {
    if (each.kind === 'import') return [each.type];
    return each.kind === 'method' && each.isPublic ? [each.lambda.type] : [];
  });
}

/** Whether the bound `loops` can cut any play. */
export function needsLoopBound(library: Module): boolean {
  const { hasLoops, takesLists } = featuresOf(library);
  return hasLoops || takesLists;
}
