import { type Formula, formulaKey, gcd, type Relation, type Summand } from './integer.js';
import { lowersMost, raisesLeast, readAsRange, type SumRange } from './sum-range.js';

/** All that some relations say about one sum: it lies between `least` and `most`, and is none of the `holes`. */
interface AllowedValues {
  readonly summands: readonly Summand[];
  least?: bigint;
  most?: bigint;
  holes: bigint[];
}

/** A conjunction in a normal form, in which many implications can be seen at a glance. */
export class Ranges {
  private readonly ranges = new Map<string, AllowedValues>();
  private readonly others = new Map<string, Formula>();

  constructor(formulas: readonly Formula[]) {
    for (const formula of formulas) this.add(formula);
    for (const range of this.ranges.values()) absorbEndHoles(range);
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
    if (formula.kind === 'relation') this.addRelation(formula);
    else if (formula.kind === 'and') for (const part of formula.parts) this.add(part);
    // A formula that is kept whole loses nothing, whatever its kind.
    else this.others.set(formulaKey(formula), formula);
  }

  private addRelation(formula: Relation): void {
    const { operator, difference } = formula;
    const divisor = difference.summands.reduce((common, { coefficient }) => gcd(common, coefficient), 0n);
    // Among integers `2x != 1` always holds. `2x == 1` never does, which no range can say, so it is kept as it is.
    const canBeEqual = difference.constant % divisor === 0n;
    if (operator === '!=' && !canBeEqual) return;
    if (operator === '==' && !canBeEqual) this.others.set(formulaKey(formula), formula);
    else this.narrow(readAsRange(formula, divisor));
  }

  private narrow({ key, summands, least, most, isGap }: SumRange): void {
    const range = this.ranges.get(key) ?? { summands, least: undefined, most: undefined, holes: [] };
    this.ranges.set(key, range);
    if (isGap && least !== undefined) {
      range.holes.push(least);
      return;
    }
    if (raisesLeast(least, range.least)) range.least = least;
    if (lowersMost(most, range.most)) range.most = most;
  }
}

function spans({ least, most }: AllowedValues, value: bigint): boolean {
  return (least === undefined || least <= value) && (most === undefined || value <= most);
}

/** A hole at an end moves the end: `x >= 0` and `x != 0` become `x >= 1`. Holes outside the ends say nothing. */
function absorbEndHoles(range: AllowedValues): void {
  if (range.holes.length === 0) return;
  const holes = new Set(range.holes);
  while (range.least !== undefined && holes.has(range.least)) range.least++;
  while (range.most !== undefined && holes.has(range.most)) range.most--;
  range.holes = [...holes].filter((hole) => spans(range, hole)).sort((a, b) => (a < b ? -1 : 1));
}

function isWithin(inner: AllowedValues | undefined, { least, most, holes }: AllowedValues): boolean {
  if (!inner) return false;
  if (raisesLeast(least, inner.least) || lowersMost(most, inner.most)) return false;
  return holes.every((hole) => !spans(inner, hole) || inner.holes.includes(hole));
}

function relationsOf({ summands, least, most, holes }: AllowedValues): Relation[] {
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
