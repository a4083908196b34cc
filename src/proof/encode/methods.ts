import { constant, type Integer } from '../../arithmetic/integer.js';
import { sameType } from '../../core/type.js';
import { type Method, typeOfNamed } from '../../machine/value.js';
import type { PathEncoder } from './path-encoder.js';

// Where a library compares methods, each has one more integer: its identity. Take for it the id that the method has in
// the real run, and every comparison comes out as it really does. Nothing else is assumed of it, so a method of O's may
// turn out to be any other, as it does when O hands one back.
//
// Say `require(f == !owner); log(); assert(f == !owner)`. The first comparison equates two identities, and `across` says
// that the identity of `owner` does not change. A method that has lost its identity, in a shared cell or as a folded
// closure, gets a new unknown one.

/** Whether the clauses keep this method's identity wherever it goes. */
export function isCompared({ at }: PathEncoder, method: Method): boolean {
  return (at.build.program.library.comparedTypes ?? []).some((type) => sameType(type, typeOfNamed(method)));
}

export function identityOf(path: PathEncoder, { id }: Method): Integer {
  if (id < 0) return constant(BigInt(id));
  const identity = path.methodIdentities.get(id) ?? path.freshInteger();
  path.methodIdentities.set(id, identity);
  return identity;
}

/** What to compare in the place of two methods that may be the same one under two names. */
export function identitiesOfMethods(path: PathEncoder, a: Method, b: Method): readonly [Integer, Integer] | undefined {
  if (a.id === b.id || (a.id < 0 && b.id < 0)) return undefined;
  const mayBeOne = a.kind === 'abstract' || b.kind === 'abstract' || a.lambda === b.lambda;
  return mayBeOne ? [identityOf(path, a), identityOf(path, b)] : undefined;
}
