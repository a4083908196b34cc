import {
  add,
  type Formula,
  formulaKey,
  type Integer,
  join,
  one,
  relation as relate,
  type Summand,
  scale,
} from '../../arithmetic/integer.js';

// The same lemmas, in the form in which a person would write them.

export function disjuncts(formula: Formula): readonly Formula[] {
  return formula.kind === 'or' ? formula.parts : [formula];
}

/** `x > -1` reads better as `x ≥ 0`, and `x ≤ y - 1` as `x < y`. */
export function tidy(formula: Formula): Formula {
  if (formula.kind !== 'relation') return join(formula.kind, formula.parts.map(tidy));
  const { operator } = formula;
  const inOrder = (a: Summand, b: Summand): number => a.atom.key.localeCompare(b.atom.key, 'en', { numeric: true });
  const difference = { ...formula.difference, summands: formula.difference.summands.toSorted(inOrder) };
  if (operator !== '<' && operator !== '<=') return relate(operator, difference);
  const weak = operator === '<' ? add(difference, one) : difference;
  return weak.constant === 1n ? relate('<', add(weak, one, -1n)) : relate('<=', weak);
}

/** Puts `x ≤ 1` and `x ≥ 1` together as `x = 1`, where all else in the two lemmas is the same. */
export function withEquations(lemmas: readonly Formula[]): Formula[] {
  const merged = new Map<string, Formula>();
  for (const lemma of lemmas) {
    const parts = disjuncts(lemma);
    const changed = (at: number, to: Formula): Formula => join('or', parts.with(at, to));
    const key = (formula: Formula): string => `${disjuncts(tidy(formula)).map(formulaKey).sort()}`;
    const mirror = (at: number): string => {
      const bound = boundOf(parts[at]);
      return bound ? key(changed(at, relate('<=', scale(bound, -1n)))) : '';
    };
    const at = parts.findIndex((_, index) => merged.has(mirror(index)));
    const bound = boundOf(parts[at]);
    merged.set(bound ? mirror(at) : key(lemma), bound ? changed(at, relate('==', bound)) : lemma);
  }
  return [...merged.values()];
}

/** What an inequality says is at most 0. */
function boundOf(formula: Formula | undefined): Integer | undefined {
  if (formula?.kind !== 'relation' || formula.operator === '==' || formula.operator === '!=') return undefined;
  return formula.operator === '<' ? add(formula.difference, one) : formula.difference;
}
