import { type Formula, type Integer, type Relation, scale } from './integer.js';
import { lowersMost, raisesLeast, readAsRange, type SumRange } from './sum-range.js';

// A path compares one sum with constants again and again. Only the tightest bounds matter, and bounds that cross need
// no solver. This keeps queries short, however long the path.
//
// Why it is exact: a formula is dropped only when one that is kept implies it. Take `x > 0`, `x > 3`, `x != 2`,
// `x != 5` and `x < 9`. The highest lower bound `x > 3` implies `x > 0`, and also `x != 2`, whose gap lies below it.
// So `x > 3`, `x != 5` and `x < 9` have the same models as all five. Formulas that are not about one sum are kept.
// With `x < 4` as well, the least value 4 would be above the most, 3, so there would be no model.

/** A formula, and the range that it gives its sum. */
interface RangeFormula extends SumRange {
  readonly formula: Formula;
}

/** Says that the sum is outside a range, which has both ends. */
interface GapFormula extends RangeFormula {
  readonly least: bigint;
  readonly most: bigint;
}

/** The formulas about one sum that may matter. */
interface SumConstraints {
  lower?: RangeFormula;
  upper?: RangeFormula;
  readonly gaps: GapFormula[];
}

/** Holds each relation that has been read, and each `or` that `widenGap` has made. */
const readings = new WeakMap<Formula, RangeFormula>();

function readingOf(formula: Formula): RangeFormula | undefined {
  if (formula.kind === 'relation' && !readings.has(formula)) {
    const { summands, key, least, most, isGap } = readAsRange(formula);
    readings.set(formula, { formula, summands, key, least, most, isGap });
  }
  return readings.get(formula);
}

/** Formulas with the same models as these, and no more of them. Undefined if two plainly cannot both hold. */
export function tighten(formulas: readonly Formula[]): Formula[] | undefined {
  const needed = new Set<Formula>();
  for (const constraints of groupBySum(formulas)) {
    if (isPlainlyEmpty(constraints)) return undefined;
    for (const { formula } of withoutImplied(constraints)) needed.add(formula);
  }
  const kept: Formula[] = [];
  for (const formula of formulas) {
    const wasNeeded = needed.delete(formula);
    if (wasNeeded || !readings.has(formula)) kept.push(formula);
  }
  // What is left in `needed` was not given: it is the gaps that have been joined.
  return [...needed, ...kept];
}

function groupBySum(formulas: readonly Formula[]): Iterable<SumConstraints> {
  const bySum = new Map<string, SumConstraints>();
  for (const formula of formulas) {
    const reading = readingOf(formula);
    if (!reading) continue;
    const constraints = bySum.get(reading.key) ?? { gaps: [] };
    bySum.set(reading.key, constraints);
    if (reading.isGap) constraints.gaps.push(reading as GapFormula);
    else narrow(constraints, reading);
  }
  return bySum.values();
}

function narrow(constraints: SumConstraints, reading: RangeFormula): void {
  if (raisesLeast(reading.least, constraints.lower?.least)) constraints.lower = reading;
  if (lowersMost(reading.most, constraints.upper?.most)) constraints.upper = reading;
}

/** Whether the bounds cross, or one gap covers all that lies between them. */
function isPlainlyEmpty({ lower, upper, gaps }: SumConstraints): boolean {
  const least = lower?.least;
  const most = upper?.most;
  if (least === undefined || most === undefined) return false;
  return least > most || gaps.some((gap) => gap.least <= least && most <= gap.most);
}

/** Fewer gaps than this are left as they are, because other code can do more with a `≠` than with an `or`. */
const fewestJoined = 16;

function withoutImplied({ lower, upper, gaps }: SumConstraints): RangeFormula[] {
  const bounds = [lower, upper].filter((bound) => bound !== undefined);
  const inside = gaps.filter((gap) => !raisesLeast(lower?.least, gap.most) && !lowersMost(upper?.most, gap.least));
  return [...bounds, ...(inside.length < fewestJoined ? inside : joinTouching(inside))];
}

/**
 * A long chain of `else if x == …` leaves a gap for each case. Those that touch become one, which is exact because no
 * integer lies between them: `x != 1`, `x != 2` and `x != 3` say the same as `x < 1 or x > 3`.
 */
function joinTouching(gaps: readonly GapFormula[]): GapFormula[] {
  const joined: GapFormula[] = [];
  for (const gap of gaps.toSorted((a, b) => (a.least < b.least ? -1 : 1))) {
    const last = joined.at(-1);
    if (!last || gap.least > last.most + 1n) joined.push(gap);
    else if (gap.most > last.most) joined[joined.length - 1] = widenGap(last, gap.most);
  }
  return joined;
}

function widenGap(gap: GapFormula, most: bigint): GapFormula {
  const sumMinus = (value: bigint): Integer => ({ kind: 'int', constant: -value, summands: gap.summands });
  const below: Relation = { kind: 'relation', operator: '<', difference: sumMinus(gap.least) };
  const above: Relation = { kind: 'relation', operator: '<', difference: scale(sumMinus(most), -1n) };
  const wider: GapFormula = { ...gap, most, formula: { kind: 'or', parts: [below, above] } };
  readings.set(wider.formula, wider);
  return wider;
}
