import { compare, one, zero } from '../../arithmetic/integer.js';
import { topLevelTerms } from '../../core/program.js';
import { subterms } from '../../core/term.js';
import { mentionsBool, sameType, type Type, typeKey } from '../../core/type.js';
import { type AbstractMethod, partsAtBool, type Value } from '../../machine/value.js';
import type { PathEncoder } from './path-encoder.js';

// O plays only 0 or 1 for a `bool`, and the clauses say so of its arguments and answers. They do not say it of what is
// read from a shared cell, where the library may have put any number.
//
// The clauses let a fresh method stand for one of the library's own that O hands back (see moves.ts). With a `bool` in
// its type that is too little: the library's own method may take or return 5, which O could not pass on. So once such
// a method may have been called, nothing more is assumed of any `bool`.

/** Gives back a value of O's, knowing now that its bools are 0 or 1. */
export function withBoolsNarrowed(path: PathEncoder, value: Value, type: Type): Value {
  if (path.inventory.handedBack.size > 0) return value;
  for (const integer of partsAtBool(value, type)) {
    path.assume(compare('>=', integer, zero));
    path.assume(compare('<=', integer, one));
  }
  return value;
}

/** For each method of O's that the library calls. */
export function noteHandedBack({ inventory }: PathEncoder, { id, type }: AbstractMethod): void {
  const isImport = id < 0;
  if (isImport || !mentionsBool(type)) return;
  const terms = subterms(topLevelTerms(inventory.build.program.library));
  if (terms.some((term) => term.kind === 'fun' && sameType(term.type, type)))
    inventory.include(inventory.handedBack, [typeKey(type)]);
}
