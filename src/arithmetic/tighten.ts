import { type Formula, type Integer, type Relation, scale } from './integer.js';

// A path compares one sum with constants again and again: `x > 0`, `x > 1`, `x ≠ 5`. Only the tightest bounds matter,
// and bounds that cross need no solver. This keeps queries short, however long the path.

/** What a formula says of a sum: that it is within a range, or with `isGap` outside it. */
interface Reading {
  readonly formula: Formula;
  readonly sum: Integer;
  readonly key: string;
  readonly least?: bigint;
  readonly most?: bigint;
  readonly isGap?: boolean;
}

type Gap = Required<Reading>;

const readings = new WeakMap<Formula, Reading>();

function readingOf(formula: Formula): Reading | undefined {
  if (formula.kind === 'relation' && !readings.has(formula)) readings.set(formula, read(formula));
  return readings.get(formula);
}

function read(formula: Relation): Reading {
  const { operator, difference } = formula;
  const summands = difference.summands.toSorted((a, b) => (a.atom.key < b.atom.key ? -1 : 1));
  const isNegated = (summands[0]?.coefficient ?? 0n) < 0n;
  const given: Integer = { kind: 'int', constant: 0n, summands };
  const sum = isNegated ? scale(given, -1n) : given;
  const key = sum.summands.map(({ coefficient, atom }) => `${coefficient}*${atom.key}`).join();
  const edge = (isNegated ? 1n : -1n) * (difference.constant + (operator === '<' ? 1n : 0n));
  const isPoint = operator === '==' || operator === '!=';
  const [least, most] = [isPoint || isNegated ? edge : undefined, isPoint || !isNegated ? edge : undefined];
  return { formula, sum, key, least, most, isGap: operator === '!=' };
}

/** All that is said of one sum. */
interface Range {
  lower?: Reading;
  upper?: Reading;
  readonly gaps: Gap[];
}

/** Formulas with the same models as these, and no more of them. Undefined if two plainly cannot both hold. */
export function tighten(formulas: readonly Formula[]): Formula[] | undefined {
  const needed = new Set<Formula>();
  for (const range of rangesOf(formulas)) {
    const essence = essenceOf(range);
    if (!essence) return undefined;
    for (const { formula } of essence) needed.add(formula);
  }
  const kept = formulas.filter((formula) => needed.delete(formula) || !readings.has(formula));
  return [...needed, ...kept];
}

function rangesOf(formulas: readonly Formula[]): Iterable<Range> {
  const ranges = new Map<string, Range>();
  for (const formula of formulas) {
    const reading = readingOf(formula);
    if (!reading) continue;
    const range = ranges.get(reading.key) ?? { gaps: [] };
    ranges.set(reading.key, range);
    if (reading.isGap) range.gaps.push(reading as Gap);
    else narrow(range, reading);
  }
  return ranges.values();
}

function narrow(range: Range, reading: Reading): void {
  const [least, most] = [range.lower?.least, range.upper?.most];
  if (reading.least !== undefined && (least === undefined || reading.least > least)) range.lower = reading;
  if (reading.most !== undefined && (most === undefined || reading.most < most)) range.upper = reading;
}

/** Fewer gaps than this are left as they are, because other code can do more with a `≠` than with an `or`. */
const fewestJoined = 16;

/** Undefined if the range is plainly empty. */
function essenceOf({ lower, upper, gaps }: Range): Reading[] | undefined {
  const [least, most] = [lower?.least, upper?.most];
  const isEmpty =
    least !== undefined &&
    most !== undefined &&
    (least > most || gaps.some((gap) => gap.least <= least && most <= gap.most));
  if (isEmpty) return undefined;
  const inside = gaps.filter((gap) => gap.most >= (least ?? gap.most) && gap.least <= (most ?? gap.least));
  return [
    ...(lower ? [lower] : []),
    ...(upper ? [upper] : []),
    ...(inside.length < fewestJoined ? inside : joined(inside)),
  ];
}

/** A long chain of `else if x == …` leaves a gap for each case. Those that touch become one. */
function joined(gaps: readonly Gap[]): Gap[] {
  const runs: Gap[] = [];
  for (const gap of gaps.toSorted((a, b) => (a.least < b.least ? -1 : 1))) {
    const last = runs.at(-1);
    if (!last || gap.least > last.most + 1n) runs.push(gap);
    else if (gap.most > last.most) runs[runs.length - 1] = gapBetween(last, gap);
  }
  return runs;
}

function gapBetween(first: Gap, { most }: Gap): Gap {
  const { sum, least } = first;
  const below: Relation = { kind: 'relation', operator: '<', difference: { ...sum, constant: -least } };
  const above: Relation = { kind: 'relation', operator: '<', difference: scale({ ...sum, constant: -most }, -1n) };
  const gap: Gap = { ...first, most, formula: { kind: 'or', parts: [below, above] } };
  readings.set(gap.formula, gap);
  return gap;
}
