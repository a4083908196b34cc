import { type Formula, formulaKey, join, negate } from '../../arithmetic/integer.js';
import { symbolsOf } from '../../arithmetic/model.js';
import { quickXplain } from '../../solver/quick-xplain.js';
import { satisfy } from '../../solver/satisfy.js';
import type { Solver } from '../../solver/solver.js';
import {
  type HornRelation,
  type HornRule,
  hypotheses,
  type Invariant,
  instantiate,
  lemmasAt,
  type System,
} from '../horn/system.js';

function isImpossible(solver: Solver, rule: HornRule, formulas: readonly Formula[]): boolean {
  if (satisfy(solver, formulas).status === 'unsat') return true;
  const isExact = rule.definitions.length === 0 || rule.head !== undefined;
  return !isExact && satisfy(solver, [...formulas, ...rule.definitions]).status === 'unsat';
}

function holds(solver: Solver, rule: HornRule, invariant: Invariant): boolean {
  const broken = rule.head ? [negate(join('and', lemmasAt(invariant, rule.head)))] : [];
  return isImpossible(solver, rule, [...broken, ...hypotheses(rule, invariant)]);
}

/** Whether every rule keeps the invariant and none reaches the goal, by ordinary queries. Only this makes a proof. */
export function recheck(solver: Solver, { rules }: System, invariant: Invariant): boolean {
  const goalsFirst = rules.toSorted((a, b) => Number(a.head !== undefined) - Number(b.head !== undefined));
  return goalsFirst.every((rule) => holds(solver, rule, invariant));
}

interface Lemma {
  readonly relation: HornRelation;
  readonly formula: Formula;
}

/** The lemmas that the proof needs, the simplest where there is a choice. */
export function trim(solver: Solver, { rules }: System, invariant: Invariant): Invariant {
  const all = [...invariant].flatMap(([relation, lemmas]) => lemmas.map((formula) => ({ relation, formula })));
  all.sort((a, b) => weight(a) - weight(b));
  const needed = new Set<Lemma>();
  const support = (rule: HornRule, broken: readonly Formula[]): void => {
    const suffice = (lemmas: readonly Lemma[]): boolean =>
      isImpossible(solver, rule, [...broken, ...hypotheses(rule, invariantOf(lemmas))]);
    const others = all.filter(
      (lemma) => !needed.has(lemma) && rule.body.some((each) => each.relation === lemma.relation),
    );
    const kept = [...needed];
    if (others.length === 0 || suffice(kept)) return;
    for (const lemma of quickXplain(kept, others, { suffice, prefer: 'early' })) needed.add(lemma);
  };
  for (const rule of rules) if (!rule.head) support(rule, []);
  for (const { relation, formula } of needed)
    for (const rule of rules)
      if (rule.head?.relation === relation) support(rule, [negate(instantiate(formula, rule.head))]);
  return invariantOf([...needed]);
}

function invariantOf(lemmas: readonly Lemma[]): Invariant {
  const invariant = new Map<HornRelation, Formula[]>();
  for (const { relation, formula } of lemmas) invariant.set(relation, [...(invariant.get(relation) ?? []), formula]);
  return invariant;
}

/** Facts about one moment come before facts about two, and equations before the inequalities that they imply. */
function weight({ relation, formula }: Lemma): number {
  const isBetweenMoments = relation.predicate.role.kind === 'across';
  const literals = formula.kind === 'relation' ? 1 : formula.parts.length;
  const isEquation = formulaKey(formula).includes('==');
  return (isBetweenMoments ? 1000 : 0) + 100 * literals + 10 * symbolsOf(formula).length + (isEquation ? 0 : 1);
}
