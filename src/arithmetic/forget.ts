import { connected } from './components.js';
import { add, type Formula, type Integer, type Relation, relation, scale, symbol, zero } from './integer.js';
import { substituteFormula, symbolsOf } from './model.js';
import { Ranges } from './ranges.js';

/**
 * What satisfiable formulas say about the live symbols, with as few of the other, dead symbols as can be managed.
 *
 * It is exact: values of the live symbols can be extended to a model of the result just when they can be extended to
 * one of the formulas. A weaker result would let the search play moves that no run has, and a stronger one would lose
 * failures. So a dead symbol goes only by a step that is exact for integers, and stays otherwise. With `x` live,
 * `x == d + 1` and `d > 0` become `x >= 2`. But `x == 2 * d` stays, since it says that `x` is even.
 *
 * Formulas that are not connected to a live symbol are dropped. That is exact only because all are satisfiable.
 */
export function forget(formulas: readonly Formula[], live: ReadonlySet<string>): Formula[] {
  let kept = new Ranges(connected(formulas, live)).formulas();
  for (;;) {
    const fewer = eliminateDead(kept, live);
    if (!fewer) return kept;
    kept = connected(fewer, live);
  }
}

/** Tries each dead symbol once. Undefined if none could go. */
function eliminateDead(formulas: readonly Formula[], live: ReadonlySet<string>): Formula[] | undefined {
  let fewer: Formula[] | undefined;
  for (const name of new Set(formulas.flatMap(symbolsOf))) {
    if (!live.has(name)) fewer = eliminate(name, fewer ?? formulas) ?? fewer;
  }
  return fewer;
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

/** A relation in which the symbol to be eliminated is a plain summand, with this coefficient. */
interface LinearUse {
  readonly formula: Relation;
  readonly coefficient: bigint;
}

/** The formulas without the symbol. Undefined if no exact step removes it. */
function eliminate(name: string, formulas: readonly Formula[]): Formula[] | undefined {
  const uses: LinearUse[] = [];
  const untouched: Formula[] = [];
  for (const formula of formulas) {
    if (!symbolsOf(formula).includes(name)) {
      untouched.push(formula);
      continue;
    }
    if (formula.kind !== 'relation') return undefined;
    const coefficient = linearCoefficient(name, formula.difference);
    if (!coefficient) return undefined;
    uses.push({ formula, coefficient });
  }
  if (uses.length === 0) return undefined;
  const hasEquation = uses.some(({ formula }) => formula.operator === '==');
  const replacements = hasEquation ? bySubstitution(name, uses) : byPairingBounds(uses);
  if (!replacements) return undefined;
  return replacements.length === 0 ? untouched : new Ranges([...untouched, ...replacements]).formulas();
}

/**
 * An equation in which the symbol has the coefficient 1 or -1 gives it exactly one integer value, whatever the others
 * are. So that value can stand in its place: by `x == d + 1`, `d > 0` becomes `x - 1 > 0`.
 */
function bySubstitution(name: string, uses: readonly LinearUse[]): Formula[] | undefined {
  for (const { formula } of uses) {
    const value = formula.operator === '==' ? solveFor(name, formula.difference) : undefined;
    if (!value) continue;
    const replace = (other: string): Integer | undefined => (other === name ? value : undefined);
    return uses.map((use) => substituteFormula(use.formula, replace));
  }
  return undefined;
}

/**
 * Fourier-Motzkin elimination: a symbol has a value between its bounds if each lower bound is at most each upper one.
 *
 * Among integers that is exact if all the bounds on one side have the coefficient 1. The tightest of those is then
 * itself an integer, and will do as the value: `x <= d` and `2d <= y` become `2x <= y`, with `d = x`. Otherwise it is
 * not: `x <= 2d` and `2d <= y` would become `x <= y`, but no `d` fits `x = y = 1`. Nor is it exact beside a hole:
 * `x <= d`, `d <= y` and `d != 0` leave no `d` for `x = y = 0`.
 *
 * With no bound on one side, a value far enough that way meets every bound and misses every hole, so nothing is left.
 */
function byPairingBounds(uses: readonly LinearUse[]): Formula[] | undefined {
  // `Ranges` leaves no `<`, and there is no equation, so the other uses are holes.
  const bounds = uses.filter(({ formula }) => formula.operator === '<=');
  const uppers = bounds.filter(({ coefficient }) => coefficient > 0n);
  const lowers = bounds.filter(({ coefficient }) => coefficient < 0n);
  if (uppers.length === 0 || lowers.length === 0) return [];
  const hasUnitSide =
    uppers.every(({ coefficient }) => coefficient === 1n) || lowers.every(({ coefficient }) => coefficient === -1n);
  const hasHoles = bounds.length < uses.length;
  const wouldGrow = uppers.length * lowers.length > uses.length + 2;
  if (!hasUnitSide || hasHoles || wouldGrow) return undefined;
  return uppers.flatMap((upper) => lowers.map((lower) => cancelSymbol(upper, lower)));
}

/** Adds positive multiples of the two bounds, chosen so that the symbol drops out. */
function cancelSymbol(upper: LinearUse, lower: LinearUse): Formula {
  const scaledUpper = scale(upper.formula.difference, -lower.coefficient);
  return relation('<=', add(scaledUpper, lower.formula.difference, upper.coefficient));
}
