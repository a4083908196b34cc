import { connected } from '../arithmetic/components.js';
import type { Formula } from '../arithmetic/integer.js';
import { holdsIn, type Model, symbolsOf, valueIn } from '../arithmetic/model.js';
import { tighten } from '../arithmetic/tighten.js';
import { withinLimit } from '../machine/reductions.js';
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
    const answer: Answer = near ? { status: 'sat', model: near } : solver.check(component);
    if (answer.status === 'unsat') return answer;
    if (answer.status === 'sat') model = near ?? new Map([...model, ...answer.model]);
    else for (const part of linked) undecided.add(part);
  }
  return undecided.size > 0 ? unknown : { status: 'sat', model };
}

const mostNeighbours = 4;

/** The model with one symbol moved just far enough to mend `formula`, the newest symbols first. */
function neighbours(formula: Formula, model: Model): Model[] {
  if (formula.kind !== 'relation')
    return formula.parts.slice(0, mostNeighbours).flatMap((part) => neighbours(part, model));
  const { operator, difference } = formula;
  const gap = valueIn(model, difference);
  const targets = operator === '!=' ? [1n, -1n] : [operator === '<' ? -1n : 0n];
  const movable = difference.summands.filter(({ atom }) => atom.kind === 'symbol');
  return [...new Set([...movable.slice(-mostNeighbours).reverse(), ...movable.slice(0, 1)])].flatMap(
    ({ coefficient, atom }) =>
      targets
        .map((target) => (model.get(atom.key) ?? 0n) + (target - gap) / coefficient)
        .filter(withinLimit)
        .map((value) => new Map(model).set(atom.key, value)),
  );
}

/** The positions of a few formulas that cannot hold together, none of which can be left out. */
export function conflict(solver: Solver, formulas: readonly Formula[]): number[] {
  const isUnsat = (positions: readonly number[]): boolean =>
    satisfy(
      solver,
      positions.flatMap((at) => formulas[at] ?? []),
    ).status === 'unsat';
  // QuickXplain: the part of `candidates` that is needed beside `kept`, found by halving.
  const needed = (kept: readonly number[], candidates: readonly number[], grew: boolean): number[] => {
    if (grew && isUnsat(kept)) return [];
    if (candidates.length <= 1) return [...candidates];
    const [older, newer] = [candidates.slice(0, candidates.length >> 1), candidates.slice(candidates.length >> 1)];
    const fromOlder = needed([...kept, ...newer], older, true);
    return [...fromOlder, ...needed([...kept, ...fromOlder], newer, fromOlder.length > 0)];
  };
  return needed([], [...formulas.keys()], false);
}
