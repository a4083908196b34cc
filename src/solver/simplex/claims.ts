// Formulas as the simplex method needs them: bounds on sums of variables, joined by `and` and `or`.

import type { Atom, Formula, Integer, Relation } from '../../arithmetic/integer.js';
import {
  add,
  compare,
  constant,
  gcd,
  isConcrete,
  join,
  negate,
  one,
  symbol,
  truth,
  zero,
} from '../../arithmetic/integer.js';
import type { Model } from '../../arithmetic/model.js';
import { holdsIn } from '../../arithmetic/model.js';
import { factorsOf, factsAbout, factsAboutShare } from '../../arithmetic/products.js';
import type { SumRange } from '../../arithmetic/sum-range.js';
import { readAsRange } from '../../arithmetic/sum-range.js';
import { unreachable } from '../../core/unreachable.js';
import type { Bound, Coefficients, Side, Tableau } from './tableau.js';

export interface Sum {
  readonly coefficients: Coefficients;
  /** The tableau's variable for it. A sum gets one only when it first gets a bound, as most in a long `or` never do. */
  variable?: number;
  /** The values that it has been taken not to have. */
  readonly holes: Bound[];
}

export type Claim =
  | { readonly kind: Side | 'equal' | 'unequal'; readonly sum: Sum; readonly value: bigint }
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Claim[] };

/** Gives each atom a variable. An atom that is no symbol also gets a claim that says what it is. */
export class Translator {
  readonly definitions: Claim[] = [];
  readonly symbols = new Map<string, number>();
  /** Those of all atoms, by key. Each must end up with an integer. */
  readonly variables = new Map<string, number>();
  /** Those of tests and quotients. Where several have fractions, these are the cause. */
  readonly steps = new Set<number>();
  private readonly sums = new Map<string, Sum>();

  constructor(
    private readonly tableau: Tableau,
    private readonly start: Model | undefined,
  ) {}

  claim(formula: Formula): Claim {
    if (formula.kind !== 'relation')
      return { kind: formula.kind, parts: formula.parts.map((part) => this.claim(part)) };
    const range = rangeOf(formula);
    if (typeof range === 'boolean') return { kind: range ? 'and' : 'or', parts: [] };
    const { least, most, isGap } = range;
    const sum = this.sum(range);
    if (least === undefined) return { kind: 'upper', sum, value: most ?? 0n };
    if (most === undefined) return { kind: 'lower', sum, value: least };
    return { kind: isGap ? 'unequal' : 'equal', sum, value: least };
  }

  private sum({ key, summands }: SumRange): Sum {
    const known = this.sums.get(key);
    if (known) return known;
    const coefficients = new Map(summands.map(({ coefficient, atom }) => [this.variable(atom), coefficient]));
    // A lone summand has the coefficient 1, so the sum is its variable.
    const made = {
      coefficients,
      holes: [],
      variable: coefficients.size === 1 ? [...coefficients.keys()][0] : undefined,
    };
    // Defining an atom may have met this very sum.
    const sum = this.sums.get(key) ?? made;
    this.sums.set(key, sum);
    return sum;
  }

  private variable(atom: Atom): number {
    const known = this.variables.get(atom.key);
    if (known !== undefined) return known;
    const variable = this.tableau.newVariable(this.start?.get(atom.key));
    this.variables.set(atom.key, variable);
    if (atom.kind === 'test' || atom.key.startsWith('quotient') || (atom.kind === 'operation' && atom.operator === '/'))
      this.steps.add(variable);
    if (atom.kind === 'symbol') this.symbols.set(atom.key, variable);
    else this.definitions.push(this.claim(meaningOf(atom)));
    return variable;
  }
}

const ranges = new WeakMap<Relation, SumRange | boolean>();

/** Most relations bound one symbol, and are quicker to read again than to remember. */
function rangeOf(formula: Relation): SumRange | boolean {
  if (formula.difference.summands.length <= 1) return readRange(formula);
  const range = ranges.get(formula) ?? readRange(formula);
  ranges.set(formula, range);
  return range;
}

/** True or false where no integers could make it otherwise, as with `2x == 1`. */
function readRange(formula: Relation): SumRange | boolean {
  const { operator, difference } = formula;
  const divisor = difference.summands.reduce((common, { coefficient }) => gcd(common, coefficient), 0n);
  if (divisor === 0n) return holdsIn(new Map(), formula);
  const isEquation = operator === '==' || operator === '!=';
  return isEquation && difference.constant % divisor !== 0n ? operator === '!=' : readAsRange(formula, divisor);
}

const meanings = new WeakMap<Atom, Formula>();

function meaningOf(atom: Atom): Formula {
  const meaning =
    meanings.get(atom) ?? define(atom, { kind: 'int', constant: 0n, summands: [{ coefficient: 1n, atom }] });
  meanings.set(atom, meaning);
  return meaning;
}

/** Exact, but for a product or a quotient of unknowns, of which it says only what is linear and true. */
function define(atom: Atom, self: Integer): Formula {
  // Built by hand, since `compare` would see through a test and say nothing of its variable.
  const equals = (value: Integer): Formula => ({ kind: 'relation', operator: '==', difference: add(self, value, -1n) });
  const atMost = (less: Integer, more: Integer): Formula => ({
    kind: 'relation',
    operator: '<=',
    difference: add(less, more, -1n),
  });
  const either = (condition: Formula, yes: Formula, no: Formula): Formula => ({
    kind: 'or',
    parts: [join('and', [condition, yes]), join('and', [negate(condition), no])],
  });
  switch (atom.kind) {
    case 'test':
      return join('and', [atMost(zero, self), atMost(self, one), either(atom.formula, equals(one), equals(zero))]);
    case 'choice':
      return either(atom.formula, equals(atom.yes), equals(atom.no));
    case 'operation': {
      const { operator, left, right } = atom;
      const factors = operator === '/' ? factorsOf(left) : undefined;
      if (operator === '*' || !isConcrete(right) || right.constant === 0n)
        return join('and', [
          ...factsAbout(operator, left, right, self),
          ...(factors ? factsAboutShare(factors, right, self) : []),
        ]);
      const quotient = operator === '/' ? self : symbol(`quotient of ${atom.key}`);
      const rest = add(left, quotient, -right.constant);
      const most = (right.constant < 0n ? -right.constant : right.constant) - 1n;
      const within = (least: bigint, greatest: bigint): Formula =>
        join('and', [compare('>=', rest, constant(least)), compare('<=', rest, constant(greatest))]);
      return join('and', [
        either(compare('>=', left, zero), within(0n, most), within(-most, 0n)),
        operator === '%' ? equals(rest) : truth,
      ]);
    }
    case 'symbol':
    case 'entry':
      return truth;
    default:
      return unreachable(atom);
  }
}
