import {
  compare,
  constant,
  decided,
  type Formula,
  type Integer,
  join,
  negate,
  truth,
  zero,
} from '../../arithmetic/integer.js';
import { showCount } from '../../core/limits.js';
import type { Type } from '../../core/type.js';
import { intType, pairType, unitType } from '../../core/type.js';
import type { ForeignOperation } from '../../machine/foreign.js';
import { integersOf, sameKeys } from '../../machine/maps.js';
import type { ListValue, Value } from '../../machine/value.js';
import { pair, partsOf, unit } from '../../machine/value.js';
import { createdAddress, lastPrecompile, lonePrecompile } from '../addresses.js';
import type { SolidityType } from '../types.js';
import { upTo } from './bytes.js';
import { asInteger, partsOfTuple } from './tuples.js';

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

/**
 * Takes the target of a call. `isNamed` says whether the code makes any address from a number that may be a precompile's,
 * and `isDecoded` whether it makes any from bytes. Those are mostly O's, so to the prover such a target is O's too.
 */
export function refusePrecompile(isNamed: boolean, isDecoded: boolean): ForeignOperation {
  const name = 'a call to a precompile';
  return {
    name,
    result: unitType,
    unsupported: isNamed || isDecoded ? 'sometimes' : undefined,
    mayBeUnsupported: (target) => negate(isNamed ? isNoPrecompile(asInteger(target)) : truth),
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

/**
 * One move forces ether on at most one contract of a kind, while O can force it on them all. This stands for the rest:
 * it is 0 in every play, and any number to the prover.
 */
export const etherForcedAside: ForeignOperation = {
  name: 'other forced ether',
  result: intType,
  isTotal: true,
  isArbitrary: true,
  apply: () => zero,
};

export interface Emission extends ForeignOperation {
  readonly event: { readonly name: string; readonly types: readonly SolidityType[] };
}

/** Takes the event's arguments. Only the debugger looks at them. */
export function emission(name: string, types: readonly SolidityType[]): Emission {
  return { name: `emit ${name}`, event: { name, types }, result: unitType, isTotal: true, apply: () => unit };
}

/** Gives 0 where a false `assert` is to be the failure, and any other number where the play goes on past its panic. */
export const isSwallowed: ForeignOperation = {
  name: 'is the panic swallowed',
  result: intType,
  isArbitrary: true,
  apply: (_, context) => context.draw([]),
};

/** Takes an address and how many contracts of a kind exist. Gives the same, with a case for each of those. */
export function whichContract(kind: number): ForeignOperation {
  return {
    name: 'which contract',
    result: pairType(intType, intType),
    isIdentity: true,
    apply(operand, context) {
      const [address, count] = partsOfTuple(operand, 2).map(asInteger) as [Integer, Integer];
      const addresses = upTo(Number(count.constant)).map((at) => constant(createdAddress(kind, BigInt(at + 1))));
      return pair(addresses.find((each) => context.decide(compare('==', address, each))) ?? address, count);
    },
  };
}

const tooDeep = 'a struct nested in itself this deep';

/** Takes a struct that holds its own kind. Past some depth it has no layout, and is `()`. */
export const withinDepth: ForeignOperation = {
  name: tooDeep,
  result: unitType,
  isIdentity: true,
  unsupported: 'sometimes',
  mayBeUnsupported: (struct) => (struct.kind === 'unit' ? truth : negate(truth)),
  apply: (struct, context) => (struct.kind === 'unit' ? context.getStuck(`${tooDeep} is out of scope`) : struct),
};

/** Takes two values of one type in the wire form. Only a path on which they are equal goes on. */
export const takeAsEqual: ForeignOperation = {
  name: 'equal',
  result: unitType,
  apply(operand, context) {
    const lengths = (value: Value): unknown =>
      value.kind === 'pair' || value.kind === 'list' ? partsOf(value).map(lengths) : 0;
    const [left, right] = partsOfTuple(operand, 2) as [Value, Value];
    const isSameShape = JSON.stringify(lengths(left)) === JSON.stringify(lengths(right));
    context.given(isSameShape ? sameKeys(integersOf(left), integersOf(right)) : negate(truth));
    return unit;
  },
};

/** Filling an array this far takes more gas than several blocks have. */
const mostItemsStored = 20_000;

/** Takes the length of an array in storage that is about to grow. */
export const withinGas: ForeignOperation = {
  name: 'length',
  result: intType,
  isIdentity: true,
  isTotal: true,
  apply: (length, context) =>
    asInteger(length).constant < mostItemsStored
      ? length
      : context.meetLimit(`an array in storage has more than ${showCount(mostItemsStored)} items`),
};

/** Takes a list and an index that is in range. The core's own index into a list is an assertion. */
export function itemOfList(result: Type): ForeignOperation {
  return {
    name: 'item',
    result,
    isTotal: true,
    apply(operand) {
      const [items, index] = partsOfTuple(operand, 2) as [ListValue, Value];
      return items.items[Number(asInteger(index).constant)] as Value;
    },
  };
}

/** Takes a sender, which is no precompile. No proof needs to know that, and the numbers would only mislead its guesses. */
export const canSend: ForeignOperation = {
  name: 'sender',
  result: unitType,
  apply(sender, context) {
    context.given(compare('>', asInteger(sender), constant(lastPrecompile)));
    context.given(compare('!=', asInteger(sender), constant(lonePrecompile)));
    return unit;
  },
};
