import { connected } from '../arithmetic/components.js';
import type { Formula, Relation } from '../arithmetic/integer.js';
import { holdsIn, type Model, symbolsOf, valueIn } from '../arithmetic/model.js';
import { tighten } from '../arithmetic/tighten.js';
import { withinLimit } from '../machine/result.js';
import { quickXplain } from './quick-xplain.js';
import { type Answer, type Solver, unknown, unsat } from './solver.js';

export const emptyModel: Model = new Map();

/**
 * A model of the formulas, as close to `hint` as is easy. Only the formulas connected to one that the hint
 * breaks go to the solver, and only when no model next to the hint will do.
 * With `suspects`, the hint is taken to satisfy all the other formulas.
 */
export function satisfy(solver: Solver, formulas: readonly Formula[], hint = emptyModel, suspects = formulas): Answer {
  let model = hint;
  const undecided = new Set<Formula>();
  for (const formula of suspects) {
    if (undecided.has(formula) || holdsIn(model, formula)) continue;
    const linked = connected(formulas, symbolsOf(formula));
    const component = tighten(linked);
    if (!component || linked.length === 0) return unsat;
    const near = neighbours(formula, model).find((candidate) => component.every((part) => holdsIn(candidate, part)));
    if (near) {
      model = near;
      continue;
    }
    const answer = solver.check(component);
    if (answer.status === 'unsat') return answer;
    if (answer.status === 'sat') model = new Map([...model, ...answer.model]);
    else for (const part of linked) undecided.add(part);
  }
  return undecided.size > 0 ? unknown : { status: 'sat', model };
}

const mostNeighbours = 4;

/** The values of a difference that only just satisfy `difference operator 0`. */
const nearestSatisfying: Readonly<Record<Relation['operator'], readonly bigint[]>> = {
  '<': [-1n],
  '<=': [0n],
  '==': [0n],
  '!=': [1n, -1n],
};

/** The model with one symbol moved just far enough to mend `formula`, the newest symbols first. */
function neighbours(formula: Formula, model: Model): Model[] {
  if (formula.kind !== 'relation')
    return formula.parts.slice(0, mostNeighbours).flatMap((part) => neighbours(part, model));
  const { operator, difference } = formula;
  const current = valueIn(model, difference);
  const movable = difference.summands.filter(({ atom }) => atom.kind === 'symbol');
  const newestThenOldest = new Set([...movable.slice(-mostNeighbours).reverse(), ...movable.slice(0, 1)]);
  const models: Model[] = [];
  for (const { coefficient, atom } of newestThenOldest) {
    for (const target of nearestSatisfying[operator]) {
      const value = (model.get(atom.key) ?? 0n) + (target - current) / coefficient;
      if (withinLimit(value)) models.push(new Map(model).set(atom.key, value));
    }
  }
  return models;
}

/** The positions of a few formulas that cannot hold together, none of which can be left out. */
export function conflict(solver: Solver, formulas: readonly Formula[]): number[] {
  const cannotHold = (positions: readonly number[]): boolean => {
    const chosen = positions.flatMap((at) => formulas[at] ?? []);
    return satisfy(solver, chosen).status === 'unsat';
  };
  return quickXplain([], [...formulas.keys()], { suffice: cannotHold, prefer: 'late' });
}
