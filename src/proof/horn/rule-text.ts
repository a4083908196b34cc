import type { Formula } from '../../arithmetic/integer.js';
import { canonicalNaming, encodeFormula, encodeInteger } from '../../solver/smtlib.js';
import type { Application, HornRelation, HornRule } from './system.js';

export function relationName({ id }: HornRelation): string {
  return `r${id}`;
}

/** A rule in SMT-LIB, with `extra` among its constraints. Rules that differ only in their symbols have one text. */
export function ruleText({ body, constraints, head }: HornRule, extra: readonly Formula[]): string {
  const { name, symbols } = canonicalNaming();
  const applied = ({ relation, values }: Application): string =>
    values.length === 0
      ? relationName(relation)
      : `(${relationName(relation)} ${values.map((value) => encodeInteger(value, name)).join(' ')})`;
  const premises = [...body.map(applied), ...[...constraints, ...extra].map((formula) => encodeFormula(formula, name))];
  const implication = `(=> (and true ${premises.join(' ')}) ${head ? applied(head) : 'false'})`;
  const bound = [...symbols.values()].map((each) => `(${each} Int)`).join('');
  return bound ? `(forall (${bound}) ${implication})` : implication;
}

export function distinctRules(rules: readonly HornRule[]): HornRule[] {
  return [...new Map(rules.map((rule) => [ruleText(rule, rule.definitions), rule])).values()];
}
