// A small solver for linear arithmetic, for the queries on which Z3 is slow only because their numbers are large.
// A model is checked against the formulas before it is believed.

import type { Formula } from '../../arithmetic/integer.js';
import { isHuge, join, negate } from '../../arithmetic/integer.js';
import type { Model } from '../../arithmetic/model.js';
import { holdsIn } from '../../arithmetic/model.js';
import type { Answer } from '../solver.js';
import type { Meter } from './case-search.js';
import { searchCases } from './case-search.js';
import { heldAt, operationsIn } from './products.js';

/** About the time that Z3 takes over a query this hard. */
export const mostWork = 1_000_000;
const mostRounds = 5;

/** Whether to try it before Z3, which takes ten times as long where a number is as large as the bounds of Solidity's types. */
export function suitsSimplex(formulas: readonly Formula[]): boolean {
  return formulas.some((formula) =>
    formula.kind === 'relation' ? isHuge(formula.difference.constant) : suitsSimplex(formula.parts),
  );
}

/** What a query costs, where one of Z3's is 1. */
export function costOfQuery(formulas: readonly Formula[]): number {
  return suitsSimplex(formulas) ? 1 / 6 : 1;
}

/** Undefined if it gives up. A model keeps the values of `start` where it easily can. */
export function decideLinear(
  formulas: readonly Formula[],
  start?: Model,
  meter: Meter = { work: 0, most: mostWork },
): Answer | undefined {
  const lemmas: Formula[] = [];
  let near = start;
  for (let round = 0; round < mostRounds; round++) {
    const found = searchCases([...formulas, ...lemmas], near, meter);
    if (found?.status !== 'sat' || isModel(found.model, formulas)) return found;
    // Products of unknowns were left almost free. With one factor of each held where it is, they are exact.
    near = found.model;
    const holds = operationsIn(formulas).flatMap((atom) => heldAt(atom, found.model));
    lemmas.push(...holds.map(({ pin, exact }) => join('or', [negate(pin), exact])));
    const pinned = searchCases(
      [...formulas, ...lemmas, ...holds.flatMap(({ pin, isRight }) => (isRight ? [pin] : []))],
      near,
      meter,
    );
    if (pinned?.status === 'sat' && isModel(pinned.model, formulas)) return pinned;
  }
  return undefined;
}

function isModel(model: Model, formulas: readonly Formula[]): boolean {
  return formulas.every((formula) => holdsIn(model, formula));
}
