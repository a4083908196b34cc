import { type Formula, formulaKey, gcd, type Relation, type Summand } from './integer.js';

/** All that some relations say about one sum: it lies between `least` and `most`, and is none of the `holes`. */
interface Range {
  readonly summands: readonly Summand[];
  least?: bigint;
  most?: bigint;
  holes: bigint[];
}

/** A conjunction in a normal form, in which many implications can be seen at a glance. */
export class Ranges {
  private readonly ranges = new Map<string, Range>();
  private readonly others = new Map<string, Formula>();

  constructor(formulas: readonly Formula[]) {
    for (const formula of formulas) this.add(formula);
    for (const range of this.ranges.values()) tighten(range);
  }

  /** True only if `this` implies `weaker`. It may miss an implication. */
  implies(weaker: Ranges): boolean {
    if (weaker.ranges.size > this.ranges.size) return false;
    for (const [key, range] of weaker.ranges) if (!isWithin(this.ranges.get(key), range)) return false;
    for (const key of weaker.others.keys()) if (!this.others.has(key)) return false;
    return true;
  }

  formulas(): Formula[] {
    return [...[...this.ranges.values()].flatMap(relationsOf), ...this.others.values()];
  }

  /** Equal texts mean equal conjunctions. */
  text(): string {
    const ranges = [...this.ranges].map(
      ([key, { least, most, holes }]) => `${key}:${least ?? ''}:${most ?? ''}:${holes}`,
    );
    return [...ranges, ...this.others.keys()].sort().join(';');
  }

  private add(formula: Formula): void {
    if (formula.kind === 'and') for (const part of formula.parts) this.add(part);
    else if (formula.kind === 'relation') this.addRelation(formula);
    else this.others.set(formulaKey(formula), formula);
  }

  private addRelation(formula: Relation): void {
    const { operator, difference } = formula;
    const sorted = difference.summands.toSorted((a, b) => (a.atom.key < b.atom.key ? -1 : 1));
    const size = sorted.reduce((divisor, { coefficient }) => gcd(divisor, coefficient), 0n);
    const factor = (sorted[0]?.coefficient ?? 0n) < 0n ? -size : size;
    // The relation now reads `factor * sum operator target`.
    const target = -difference.constant - (operator === '<' ? 1n : 0n);
    if (operator === '!=' && target % factor !== 0n) return;
    if (operator === '==' && target % factor !== 0n) return void this.others.set(formulaKey(formula), formula);
    const range = this.rangeOf(
      factor === 1n ? sorted : sorted.map(({ coefficient, atom }) => ({ coefficient: coefficient / factor, atom })),
    );
    const edge = factor > 0n ? floor(target, size) : -floor(target, size);
    if (operator === '!=') return void range.holes.push(edge);
    if ((operator === '==' || factor > 0n) && !(range.most !== undefined && range.most <= edge)) range.most = edge;
    if ((operator === '==' || factor < 0n) && !(range.least !== undefined && range.least >= edge)) range.least = edge;
  }

  private rangeOf(summands: readonly Summand[]): Range {
    const key = summands.map(({ coefficient, atom }) => `${coefficient}*${atom.key}`).join();
    const range = this.ranges.get(key) ?? { summands, least: undefined, most: undefined, holes: [] };
    this.ranges.set(key, range);
    return range;
  }
}

function floor(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}

function spans({ least, most }: Range, value: bigint): boolean {
  return (least === undefined || least <= value) && (most === undefined || value <= most);
}

/** A hole at an end moves the end. */
function tighten(range: Range): void {
  if (range.holes.length === 0) return;
  const holes = new Set(range.holes);
  while (range.least !== undefined && holes.has(range.least)) range.least++;
  while (range.most !== undefined && holes.has(range.most)) range.most--;
  range.holes = [...holes].filter((hole) => spans(range, hole)).sort((a, b) => (a < b ? -1 : 1));
}

function isWithin(inner: Range | undefined, { least, most, holes }: Range): boolean {
  if (!inner) return false;
  if (least !== undefined && (inner.least === undefined || inner.least < least)) return false;
  if (most !== undefined && (inner.most === undefined || inner.most > most)) return false;
  return holes.every((hole) => !spans(inner, hole) || inner.holes.includes(hole));
}

function relationsOf({ summands, least, most, holes }: Range): Relation[] {
  const make = (operator: Relation['operator'], parts: readonly Summand[], constant: bigint): Relation => ({
    kind: 'relation',
    operator,
    difference: { kind: 'int', constant, summands: parts },
  });
  if (least !== undefined && least === most) return [make('==', summands, -least)];
  const negated = (): Summand[] => summands.map(({ coefficient, atom }) => ({ coefficient: -coefficient, atom }));
  return [
    ...(least === undefined ? [] : [make('<=', negated(), least)]),
    ...(most === undefined ? [] : [make('<=', summands, -most)]),
    ...holes.map((hole) => make('!=', summands, -hole)),
  ];
}
