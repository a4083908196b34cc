import type { Formula, Relation } from '../machine/integer.js';

// A path compares one sum with constants again and again: `x > 0`, `x > 1`, `x ≤ 0`. Only the tightest bounds matter,
// and bounds that cross need no solver. This keeps queries short, and most small libraries never load Z3 for them.

/** What a relation says of the sum that `key` stands for. */
interface Reading {
  readonly key: string;
  readonly least?: bigint;
  readonly most?: bigint;
  readonly except?: bigint;
}

const readings = new WeakMap<Relation, Reading>();

function readingOf(relation: Relation): Reading {
  let reading = readings.get(relation);
  if (!reading) {
    reading = read(relation);
    readings.set(relation, reading);
  }
  return reading;
}

function read({ operator, difference: { constant, summands } }: Relation): Reading {
  const sorted = summands.toSorted((a, b) => (a.atom.key < b.atom.key ? -1 : 1));
  const sign = (sorted[0]?.coefficient ?? 0n) < 0n ? -1n : 1n;
  const key = sorted.map(({ coefficient, atom }) => `${sign * coefficient}*${atom.key}`).join();
  const edge = sign * (operator === '<' ? -constant - 1n : -constant);
  if (operator === '==') return { key, least: edge, most: edge };
  if (operator === '!=') return { key, except: edge };
  return sign > 0n ? { key, most: edge } : { key, least: edge };
}

/** The tightest bounds on one sum. */
interface Interval {
  lower?: Reading;
  upper?: Reading;
}

/** Some of the formulas, in their order, that say as much as all of them. Undefined if two plainly cannot both hold. */
export function tighten(formulas: readonly Formula[]): Formula[] | undefined {
  const intervals = intervalsOf(formulas);
  const kept: Formula[] = [];
  for (const formula of formulas) {
    const reading = formula.kind === 'relation' ? readingOf(formula) : undefined;
    const interval = reading && intervals.get(reading.key);
    if (interval && isEmpty(interval, reading.except)) return undefined;
    if (!interval || matters(reading, interval)) kept.push(formula);
  }
  return kept;
}

function intervalsOf(formulas: readonly Formula[]): Map<string, Interval> {
  const intervals = new Map<string, Interval>();
  for (const formula of formulas) {
    if (formula.kind !== 'relation') continue;
    const reading = readingOf(formula);
    const interval = intervals.get(reading.key) ?? {};
    const [least, most] = [interval.lower?.least, interval.upper?.most];
    if (reading.least !== undefined && (least === undefined || reading.least > least)) interval.lower = reading;
    if (reading.most !== undefined && (most === undefined || reading.most < most)) interval.upper = reading;
    intervals.set(reading.key, interval);
  }
  return intervals;
}

function isEmpty({ lower, upper }: Interval, except: bigint | undefined): boolean {
  const [least, most] = [lower?.least, upper?.most];
  return least !== undefined && most !== undefined && (least > most || (least === most && least === except));
}

function matters(reading: Reading, { lower, upper }: Interval): boolean {
  const { except } = reading;
  if (except === undefined) return reading === lower || reading === upper;
  return except >= (lower?.least ?? except) && except <= (upper?.most ?? except);
}
