import { connected } from './components.js';
import { add, type Formula, type Integer, type Relation, relation, scale, symbol, zero } from './integer.js';
import { substituteFormula, symbolsOf } from './model.js';
import { Ranges } from './ranges.js';

/**
 * What satisfiable formulas say about the live symbols: exactly that, so a dead symbol goes only where the integers
 * allow it, and stays otherwise. A constraint on dead symbols alone may still bind a live one through others.
 */
export function forget(formulas: readonly Formula[], live: ReadonlySet<string>): Formula[] {
  let kept = new Ranges(connected(formulas, live)).formulas();
  for (let shrunk = true; shrunk; ) {
    shrunk = false;
    for (const name of new Set(kept.flatMap(symbolsOf))) {
      const without = live.has(name) ? undefined : eliminate(name, kept);
      if (without) [kept, shrunk] = [without, true];
    }
    if (shrunk) kept = connected(kept, live);
  }
  return kept;
}

/** The coefficient of a symbol that occurs in a sum as a plain summand, and in no other way. */
export function linearCoefficient(name: string, { summands }: Integer): bigint | undefined {
  let found: bigint | undefined;
  for (const summand of summands) {
    if (summand.atom.key === name) found = summand.coefficient;
    else if (summand.atom.kind !== 'symbol' && symbolsOf({ ...zero, summands: [summand] }).includes(name))
      return undefined;
  }
  return found;
}

/** The value of `name` that makes `sum` zero, if its coefficient is 1 or -1. */
export function solveFor(name: string, sum: Integer): Integer | undefined {
  const coefficient = linearCoefficient(name, sum);
  return coefficient === 1n || coefficient === -1n ? add(symbol(name), sum, -coefficient) : undefined;
}

interface Use {
  readonly formula: Relation;
  readonly coefficient: bigint;
}

function eliminate(name: string, formulas: readonly Formula[]): Formula[] | undefined {
  const uses: Use[] = [];
  const rest: Formula[] = [];
  for (const formula of formulas) {
    if (!symbolsOf(formula).includes(name)) rest.push(formula);
    else {
      const coefficient = formula.kind === 'relation' && linearCoefficient(name, formula.difference);
      if (!coefficient) return undefined;
      uses.push({ formula, coefficient });
    }
  }
  if (uses.length === 0) return undefined;
  const left = uses.some(({ formula }) => formula.operator === '==') ? bySubstitution(name, uses) : byShadow(uses);
  if (!left) return undefined;
  return left.length === 0 ? rest : new Ranges([...rest, ...left]).formulas();
}

function bySubstitution(name: string, uses: readonly Use[]): Formula[] | undefined {
  for (const { formula } of uses) {
    const value = formula.operator === '==' && solveFor(name, formula.difference);
    if (value)
      return uses.map((use) => substituteFormula(use.formula, (other) => (other === name ? value : undefined)));
  }
  return undefined;
}

/** Fourier-Motzkin, which is exact for integers when one of each two bounds has the coefficient 1. `Ranges` leaves no `<`. */
function byShadow(uses: readonly Use[]): Formula[] | undefined {
  const bounds = uses.filter(({ formula }) => formula.operator === '<=');
  const uppers = bounds.filter(({ coefficient }) => coefficient > 0n);
  const lowers = bounds.filter(({ coefficient }) => coefficient < 0n);
  // Open on one side, a symbol can step around any number of holes.
  if (uppers.length === 0 || lowers.length === 0) return [];
  const isExact =
    uppers.every(({ coefficient }) => coefficient === 1n) || lowers.every(({ coefficient }) => coefficient === -1n);
  if (!isExact || bounds.length < uses.length || uppers.length * lowers.length > uses.length + 2) return undefined;
  return uppers.flatMap((upper) =>
    lowers.map((lower) =>
      relation(
        '<=',
        add(scale(upper.formula.difference, -lower.coefficient), lower.formula.difference, upper.coefficient),
      ),
    ),
  );
}
