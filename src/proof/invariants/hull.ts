import {
  add,
  calculate,
  compare,
  constant,
  type Formula,
  gcd,
  type Integer,
  join,
  scale,
  symbol,
  zero,
} from '../../arithmetic/integer.js';
import { holdsIn, type Model, valueIn } from '../../arithmetic/model.js';

/** A sum of parameters, and what is worth trying to say about it. */
export interface Template {
  readonly sum: Integer;
  /** Its bounds are taken from these, which are in order. */
  readonly thresholds: readonly bigint[];
  /** Only the divisors of this are tried as its modulus. */
  readonly modulus: bigint;
  /** Whether to list its values while it has had only two. */
  readonly isListed?: boolean;
}

interface Range {
  readonly template: Template;
  readonly first: bigint;
  least: bigint | undefined;
  most: bigint | undefined;
  /** The greatest common divisor of the differences between its values. */
  stride: bigint;
  /** Its first three different values. */
  readonly values: Set<bigint>;
}

/**
 * The strongest statement of a few kinds that is true of some points: all linear equations, and for each template a
 * bound on either side and a congruence. It can weaken only finitely often.
 */
export class Hull {
  /** Each is 0 at every point. */
  private equations: Integer[];
  private readonly ranges: Range[];
  /** Given no symbols, it finds no equations but those of its templates. */
  private readonly hasEquations: boolean;

  constructor(
    symbols: readonly string[],
    templates: readonly Template[],
    point: Model,
    private hints: readonly Formula[] = [],
  ) {
    this.hasEquations = symbols.length > 0;
    this.hints = hints.filter((hint) => holdsIn(point, hint));
    this.equations = symbols.map((name) => add(symbol(name), constant(point.get(name) ?? 0n), -1n));
    this.ranges = templates.map((template) => {
      const first = valueIn(point, template.sum);
      return { template, first, least: first, most: first, stride: 0n, values: new Set([first]) };
    });
  }

  include(point: Model): void {
    this.hints = this.hints.filter((hint) => holdsIn(point, hint));
    this.eliminate(point);
    for (const range of this.ranges) {
      const { sum, thresholds } = range.template;
      const value = valueIn(point, sum);
      if (range.values.size < 3) range.values.add(value);
      range.stride = gcd(range.stride, value - range.first);
      if (range.most !== undefined && value > range.most) range.most = thresholds.find((bound) => bound >= value);
      if (range.least !== undefined && value < range.least)
        range.least = thresholds.findLast((bound) => bound <= value);
    }
  }

  /** Karr's step: one equation that the point breaks is spent to mend the others. */
  private eliminate(point: Model): void {
    const broken = this.equations.filter((equation) => valueIn(point, equation) !== 0n);
    const [pivot] = broken.sort((a, b) => a.summands.length - b.summands.length);
    if (!pivot) return;
    this.equations = this.equations
      .filter((equation) => equation !== pivot)
      .map((equation) => {
        const error = valueIn(point, equation);
        return error === 0n ? equation : reduced(add(scale(equation, valueIn(point, pivot)), pivot, -error));
      });
  }

  facts(): Formula[] {
    // The equations already fix a sum that has had only one value.
    const varying = this.ranges.filter(({ stride }) => stride > 0n);
    const fixed = this.hasEquations ? [] : this.ranges.filter(({ stride }) => stride === 0n);
    return [
      ...this.equations.map((equation) => compare('==', equation, zero)),
      ...fixed.map(({ template, first }) => compare('==', template.sum, constant(first))),
      ...varying.flatMap(factsOf),
      ...this.hints,
    ];
  }
}

function factsOf({
  template: { sum, modulus, isListed },
  first,
  least,
  most,
  stride: widest,
  values,
}: Range): Formula[] {
  if (isListed)
    return values.size > 2
      ? []
      : [
          join(
            'or',
            [...values].map((value) => compare('==', sum, constant(value))),
          ),
        ];
  const stride = gcd(widest, modulus);
  const offset = add(sum, constant(((first % stride) + stride) % stride), -1n);
  return [
    ...(least === undefined ? [] : [compare('>=', sum, constant(least))]),
    ...(most === undefined ? [] : [compare('<=', sum, constant(most))]),
    ...(stride > 1n ? [compare('==', calculate('%', offset, constant(stride)), zero)] : []),
  ];
}

/** Divided by the common factor, with the first coefficient positive. */
export function reduced({ constant: offset, summands }: Integer): Integer {
  const size = summands.reduce((factor, { coefficient }) => gcd(factor, coefficient), gcd(offset, 0n)) || 1n;
  const factor = (summands[0]?.coefficient ?? 1n) < 0n ? -size : size;
  const divided = summands.map(({ coefficient, atom }) => ({ coefficient: coefficient / factor, atom }));
  return { kind: 'int', constant: offset / factor, summands: divided };
}
