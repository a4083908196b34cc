import { compare, type Formula, one, symbol } from '../../arithmetic/integer.js';
import { symbolsOf } from '../../arithmetic/model.js';
import { tighten } from '../../arithmetic/tighten.js';
import type { Parameter } from '../horn/system.js';

// Words for the keys of a fact, given the parameters that it mentions. A list has no item outside its ends, so a fact
// speaks only of the indices at which all its items exist.

export function quantifier(mentioned: readonly Parameter[]): string {
  const names = [...new Set(mentioned.flatMap(({ keys = [] }) => keys))].sort();
  const indices = mentioned.flatMap(({ keys = [], lists }) => keys.filter((_, place) => lists?.[place]));
  const forAll = (areIndices: boolean): string => {
    const some = names.filter((name) => indices.includes(name) === areIndices);
    return some.length > 0 ? `, for all ${some.join(', ')}${areIndices ? ' in range' : ''}` : '';
  };
  return forAll(false) + forAll(true);
}

/** "Or the list is empty" is what "for all a in range" says. */
export function isOutOfRange(literal: Formula, mentioned: readonly Parameter[]): boolean {
  const length = mentioned.find((each) => each.lengthOf && symbolsOf(literal).includes(each.symbol));
  if (!length || !mentioned.some((item) => isItemOf(item, length))) return false;
  return tighten([literal, compare('>=', symbol(length.symbol), one)]) === undefined;
}

function isItemOf({ lists, keys, isLater }: Parameter, length: Parameter): boolean {
  const outer = length.keys ?? [];
  return (
    isLater === length.isLater &&
    lists?.[outer.length] === length.lengthOf &&
    outer.every((key, place) => key === keys?.[place])
  );
}
