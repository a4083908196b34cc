import type { Atom, Formula, Integer } from '../../arithmetic/integer.js';
import { calculate, compare, constant, isConcrete } from '../../arithmetic/integer.js';
import type { Model } from '../../arithmetic/model.js';
import { valueIn } from '../../arithmetic/model.js';

type Operation = Extract<Atom, { kind: 'operation' }>;

/** The products, quotients and remainders in some formulas that are not linear. */
export function operationsIn(formulas: readonly Formula[]): Operation[] {
  const found = new Map<string, Operation>();
  const inFormula = (formula: Formula): void =>
    formula.kind === 'relation' ? inInteger(formula.difference) : formula.parts.forEach(inFormula);
  const inInteger = ({ summands }: Integer): void => {
    for (const { atom } of summands) {
      if (atom.kind === 'test' || atom.kind === 'choice') inFormula(atom.formula);
      if (atom.kind === 'choice') [atom.yes, atom.no].forEach(inInteger);
      if (atom.kind !== 'operation' || found.has(atom.key)) continue;
      if (!isConcrete(atom.right)) found.set(atom.key, atom);
      [atom.left, atom.right].forEach(inInteger);
    }
  };
  formulas.forEach(inFormula);
  return [...found.values()];
}

/** Wherever `pin` is true, so is `exact`, which is linear in the other operand. */
export interface Held {
  readonly pin: Formula;
  readonly exact: Formula;
  readonly isRight: boolean;
}

export function heldAt(atom: Operation, model: Model): Held[] {
  const { operator, left, right } = atom;
  const self: Integer = { kind: 'int', constant: 0n, summands: [{ coefficient: 1n, atom }] };
  const held = (fixed: Integer, other: Integer): Held[] => {
    const value = constant(valueIn(model, fixed));
    if (operator !== '*' && value.constant === 0n) return [];
    return [
      {
        pin: compare('==', fixed, value),
        exact: compare('==', self, calculate(operator, other, value)),
        isRight: fixed === right,
      },
    ];
  };
  return [...held(right, left), ...(operator === '*' ? held(left, right) : [])];
}
