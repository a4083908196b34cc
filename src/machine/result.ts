import { compare, type Integer, sizeOf, symbol } from '../arithmetic/integer.js';
import { definitionName } from '../arithmetic/symbols.js';
import { append } from '../core/chain.js';
import { limits, showCount } from '../core/limits.js';
import type { Term } from '../core/term.js';
import type { Configuration } from './configuration.js';
import { plug } from './context.js';
import { limit, next, type Outcome } from './outcome.js';

const largest = 10n ** BigInt(limits.digits);
const smallest = -largest;

export function withinLimit(value: bigint): boolean {
  return value < largest && value > smallest;
}

/** The paper names every result with a fresh κ. Doing so only past this size keeps values readable and their cost bounded. */
const largestUnnamed = 120;

export function result(from: Configuration, term: Term, value: Integer): Outcome {
  if (!withinLimit(value.constant) || !value.summands.every(({ coefficient }) => withinLimit(coefficient))) {
    return limit(term, `an integer has more than ${showCount(limits.digits)} digits`);
  }
  if (sizeOf(value) <= largestUnnamed) return next('INT operation', plug(from, value, from.frames));
  const name = definitionName(from.definitions + 1);
  const origin = { kind: 'definition', term, name, value } as const;
  const pc = append(from.pc, { formula: compare('==', symbol(name), value), step: from.steps, origin });
  return next('INT operation', plug({ ...from, pc, definitions: from.definitions + 1 }, symbol(name), from.frames));
}
