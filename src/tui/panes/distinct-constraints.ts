import { type Formula, formulaKey, scale } from '../../arithmetic/integer.js';
import { toArray } from '../../core/chain.js';
import type { Configuration, Constraint } from '../../machine/configuration.js';
import { cached } from '../cached.js';

/** The same for two formulas that say one thing in the same way, such as `x1 = 5` and `5 = x1`. */
function keyOfFormula(formula: Formula): string {
  if (formula.kind !== 'relation') return `${formula.kind}[${formula.parts.map(keyOfFormula).sort()}]`;
  const key = formulaKey(formula);
  if (formula.operator.includes('<')) return key;
  const mirrored = formulaKey({ ...formula, difference: scale(formula.difference, -1n) });
  return [key, mirrored].sort().join();
}

const keyOf = cached(({ formula }: Constraint) => keyOfFormula(formula));

export function isSameConstraint(one: Constraint, other: Constraint): boolean {
  return keyOf(one) === keyOf(other);
}

const distinctIn = cached((pc: NonNullable<Configuration['pc']>): Constraint[] => {
  const firsts = new Map<string, Constraint>();
  for (const constraint of toArray(pc)) if (!firsts.has(keyOf(constraint))) firsts.set(keyOf(constraint), constraint);
  return [...firsts.values()];
});

/** A path that makes one test again gains its constraint again. This has only the first of each. */
export function distinctConstraints({ pc }: Configuration): readonly Constraint[] {
  return pc ? distinctIn(pc) : [];
}
