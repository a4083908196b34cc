import { gcd } from '../../arithmetic/integer.js';

// The simplex method as Dutertre and de Moura use it (CAV 2006): each variable has bounds, some variables are sums of
// others, and pivoting looks for rational values within all the bounds. All arithmetic is exact.

/** A set of case splits, with one bit for each depth. A contradiction that rests on none is final. */
export type Reasons = bigint;

/** By variable. */
export type Coefficients = ReadonlyMap<number, bigint>;

export interface Bound {
  readonly value: bigint;
  readonly reasons: Reasons;
}

export type Side = 'lower' | 'upper';

/** `denominator * variable = Σ coefficient * other`. No other has a row, and the value of each is an integer. */
interface Row {
  readonly coefficients: Map<number, bigint>;
  denominator: bigint;
  /** The value of the right side. */
  numerator: bigint;
}

export class Tableau {
  readonly lower: (Bound | undefined)[] = [];
  readonly upper: (Bound | undefined)[] = [];
  private readonly rows = new Map<number, Row>();
  /** Of the variables with no row. */
  private readonly values: bigint[] = [];
  private readonly trail: (readonly [Side, number, Bound | undefined])[] = [];

  constructor(private readonly spend: (work: number) => void) {}

  newVariable(value = 0n): number {
    return this.values.push(value) - 1;
  }

  newSum(sum: Coefficients): number {
    const row: Row = { coefficients: new Map(), denominator: 1n, numerator: 0n };
    for (const [variable, coefficient] of sum) {
      const own = this.rows.get(variable) ?? { coefficients: new Map([[variable, 1n]]), denominator: 1n };
      addMultiple(row, coefficient * row.denominator, own);
    }
    const variable = this.newVariable();
    this.rows.set(variable, this.settled(row));
    return variable;
  }

  /** Rounded down, and whether that changed it. */
  valueOf(variable: number): [value: bigint, isFraction: boolean] {
    const row = this.rows.get(variable);
    if (!row) return [this.values[variable] ?? 0n, false];
    const rest = row.numerator % row.denominator;
    return [row.numerator / row.denominator - (rest < 0n ? 1n : 0n), rest !== 0n];
  }

  /** For `undoTo`. */
  get mark(): number {
    return this.trail.length;
  }

  /** The values may stay: they are within the weaker bounds too. */
  undoTo(mark: number): void {
    for (const [side, variable, bound] of this.trail.splice(mark).reverse()) this[side][variable] = bound;
  }

  /** Gives the reasons for a contradiction, if the bound crosses the other. */
  narrow(variable: number, side: Side, bound: Bound): Reasons | undefined {
    const isTighter = (other: bigint): boolean => (side === 'lower' ? bound.value > other : bound.value < other);
    const same = this[side][variable];
    const opposite = this[side === 'lower' ? 'upper' : 'lower'][variable];
    if (same && !isTighter(same.value)) return undefined;
    if (opposite && isTighter(opposite.value)) return bound.reasons | opposite.reasons;
    this.trail.push([side, variable, same]);
    this[side][variable] = bound;
    if (!this.rows.has(variable) && isTighter(this.values[variable] ?? 0n)) this.move(variable, bound.value);
    return undefined;
  }

  /** Brings every value within its bounds, or gives the reasons why none can be. Taking the least variables ensures an end. */
  solve(): Reasons | undefined {
    for (let broken = this.firstBroken(); broken; broken = this.firstBroken()) {
      const [variable, row, side] = broken;
      const bound = this[side][variable] as Bound;
      let { reasons } = bound;
      let entering = Number.POSITIVE_INFINITY;
      for (const [other, coefficient] of row.coefficients) {
        const limit = this[coefficient > 0n === (side === 'lower') ? 'upper' : 'lower'][other];
        if (limit && limit.value === this.values[other]) reasons |= limit.reasons;
        else entering = Math.min(entering, other);
      }
      if (!Number.isFinite(entering)) return reasons;
      this.pivot(variable, row, entering, bound.value);
    }
    return undefined;
  }

  private firstBroken(): [number, Row, Side] | undefined {
    let first: [number, Row, Side] | undefined;
    this.spend(this.rows.size);
    for (const [variable, row] of this.rows) {
      if (first && first[0] < variable) continue;
      const [lower, upper] = [this.lower[variable], this.upper[variable]];
      if (lower && row.numerator < lower.value * row.denominator) first = [variable, row, 'lower'];
      else if (upper && row.numerator > upper.value * row.denominator) first = [variable, row, 'upper'];
    }
    return first;
  }

  private move(variable: number, value: bigint): void {
    const change = value - (this.values[variable] ?? 0n);
    this.values[variable] = value;
    for (const row of this.rows.values()) row.numerator += (row.coefficients.get(variable) ?? 0n) * change;
  }

  /** `leaving` loses its row and takes this value. `entering` gets a row in its place. */
  private pivot(leaving: number, old: Row, entering: number, value: bigint): void {
    const weight = old.coefficients.get(entering) as bigint;
    const sign = weight < 0n ? -1n : 1n;
    const solved: Row = {
      coefficients: new Map([[leaving, sign * old.denominator]]),
      denominator: sign * weight,
      numerator: 0n,
    };
    for (const [other, coefficient] of old.coefficients)
      if (other !== entering) solved.coefficients.set(other, -sign * coefficient);
    this.rows.delete(leaving);
    this.values[leaving] = value;
    for (const row of this.rows.values()) {
      const coefficient = row.coefficients.get(entering);
      if (coefficient === undefined) continue;
      row.coefficients.delete(entering);
      addMultiple(row, coefficient, solved);
      this.settled(row);
    }
    this.rows.set(entering, this.settled(solved));
  }

  /** In lowest terms, and with its value. */
  private settled(row: Row): Row {
    const { coefficients } = row;
    this.spend(2 * coefficients.size);
    let common = row.denominator;
    if (common > 1n) for (const coefficient of coefficients.values()) common = gcd(common, coefficient);
    row.denominator /= common;
    row.numerator = 0n;
    for (const [other, coefficient] of coefficients) {
      if (common > 1n) coefficients.set(other, coefficient / common);
      row.numerator += (coefficient / common) * (this.values[other] ?? 0n);
    }
    return row;
  }
}

/** Adds `factor` times the variable of `other` to the right side of `row`. */
function addMultiple(row: Row, factor: bigint, other: Pick<Row, 'coefficients' | 'denominator'>): void {
  const { coefficients } = row;
  if (other.denominator !== 1n) {
    for (const [variable, coefficient] of coefficients) coefficients.set(variable, coefficient * other.denominator);
    row.denominator *= other.denominator;
  }
  for (const [variable, coefficient] of other.coefficients) {
    const sum = (coefficients.get(variable) ?? 0n) + factor * coefficient;
    if (sum === 0n) coefficients.delete(variable);
    else coefficients.set(variable, sum);
  }
}
