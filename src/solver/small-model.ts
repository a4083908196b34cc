import { compare, constant, decided, type Formula, type Integer, symbol } from '../arithmetic/integer.js';
import { type Model, substituteFormula, symbolsOf } from '../arithmetic/model.js';
import { isInputName, parseSymbol } from '../arithmetic/symbols.js';
import { satisfy } from './satisfy.js';
import type { Solver } from './solver.js';

/** Past this many questions the values found so far will do. */
const mostQuestions = 150;

/** A model with values that a person would pick: each symbol in turn, the last first, as near 0 as the others
 * allow. Before that, each of the `wishes` is granted if it can be. */
export function smallModel(
  solver: Solver,
  formulas: readonly Formula[],
  start: Model,
  wishes: readonly Formula[] = [],
): Model {
  let model = start;
  // The formulas, with the values that have been settled put in.
  let open = formulas;
  let questions = 0;
  for (const wish of wishes.slice(0, mostQuestions)) {
    const answer = satisfy(solver, [...open, wish], model, [wish]);
    if (answer.status === 'sat') [model, open] = [answer.model, [...open, wish]];
  }
  const tryWithin = (name: string, least: bigint, most: bigint): boolean => {
    if (questions++ > mostQuestions) return false;
    const range = [compare('>=', symbol(name), constant(least)), compare('<=', symbol(name), constant(most))];
    const answer = satisfy(solver, [...open, ...range], model, range);
    if (answer.status === 'sat') model = answer.model;
    // A question that the solver cannot decide is slow, and the next would be too.
    if (answer.status === 'unknown') questions = mostQuestions + 1;
    return answer.status === 'sat';
  };
  const numberOf = (name: string): number => parseSymbol(name)?.number ?? 0;
  const names = [...new Set(open.flatMap(symbolsOf))].filter(isInputName);
  for (const name of names.sort((a, b) => numberOf(b) - numberOf(a))) {
    if (questions > mostQuestions) break;
    const value = (): bigint => model.get(name) ?? 0n;
    shrink(value, (least, most) => tryWithin(name, least, most));
    open = withValue(open, name, value());
  }
  return model;
}

/** Those that the value decides are left out. */
function withValue(formulas: readonly Formula[], name: string, value: bigint): Formula[] {
  const replace = (other: string): Integer | undefined => (other === name ? constant(value) : undefined);
  return formulas
    .map((formula) => (symbolsOf(formula).includes(name) ? substituteFormula(formula, replace) : formula))
    .filter((formula) => decided(formula) === undefined);
}

/** `within` asks for a value in a range. If there is one it gives true, and `value` gives that one from then on. */
function shrink(value: () => bigint, within: (least: bigint, most: bigint) => boolean): void {
  const size = (): bigint => (value() < 0n ? -value() : value());
  // Most values are already least, which the first question shows. Otherwise grow from 0, then halve.
  if (size() > 0n && within(1n - size(), size() - 1n)) {
    for (let least = 0n; least < size(); ) {
      const middle = (least + size() - 1n) / 2n;
      const probe = middle < least * 16n ? middle : least * 16n;
      if (!within(-probe, probe)) least = probe + 1n;
    }
  }
  if (value() < 0n) within(size(), size());
}
