import { compare, constant, decided, type Formula, type Integer, join, zero } from '../../arithmetic/integer.js';
import { intType, unitType } from '../../core/type.js';
import type { ForeignOperation } from '../../machine/foreign.js';
import { unit } from '../../machine/value.js';
import { lastPrecompile, lonePrecompile } from '../addresses.js';
import type { SolidityType } from '../types.js';
import { asInteger } from './tuples.js';

// The operations that compute nothing.

/** Ends the path. `construct` is as in "a path meets …". */
export function outOfScope(construct: string): ForeignOperation {
  return {
    name: construct,
    result: unitType,
    unsupported: 'always',
    apply: (_, context) => context.getStuck(`${construct} is out of scope`),
  };
}

export function isNoPrecompile(target: Integer): Formula {
  const isOutsideRow = join('or', [compare('<=', target, zero), compare('>', target, constant(lastPrecompile))]);
  return join('and', [isOutsideRow, compare('!=', target, constant(lonePrecompile))]);
}

/** Takes the target of a call. `isNamed` says whether the code makes any address from a number that may be a precompile's. */
export function refusePrecompile(isNamed: boolean): ForeignOperation {
  const name = 'a call to a precompile';
  return {
    name,
    result: unitType,
    unsupported: isNamed ? 'sometimes' : undefined,
    apply(target, context) {
      const isAllowed = isNoPrecompile(asInteger(target));
      if (decided(isAllowed) === false) context.getStuck(`${name} is out of scope`);
      context.given(isAllowed);
      return unit;
    },
  };
}

/** Each takes an address of O's, and gives any integer. */
export const readBalance = reading('balance');
export const readCodeSize = reading('code.length');

function reading(name: string): ForeignOperation {
  return { name, result: intType, isArbitrary: true, apply: (account, context) => context.draw([asInteger(account)]) };
}

/**
 * What O did before its call, such as to force ether or let time pass, is not undone if the call reverts. The searches
 * and the prover need not know: O could as well have done it before its next move.
 */
export const commit: ForeignOperation = {
  name: 'commit',
  result: unitType,
  isTotal: true,
  apply(_, context) {
    context.commit();
    return unit;
  },
};

export interface Emission extends ForeignOperation {
  readonly event: { readonly name: string; readonly types: readonly SolidityType[] };
}

/** Takes the event's arguments. Only the debugger looks at them. */
export function emission(name: string, types: readonly SolidityType[]): Emission {
  return { name: `emit ${name}`, event: { name, types }, result: unitType, isTotal: true, apply: () => unit };
}
