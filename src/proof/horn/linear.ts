import {
  type Atom,
  add,
  calculate,
  choice,
  compare,
  constant,
  type Formula,
  type Integer,
  isConcrete,
  join,
  negate,
  relation,
  scale,
  symbol,
  test,
  zero,
} from '../../arithmetic/integer.js';
import type { Application, HornRule } from './system.js';

// Spacer cannot reason about products and quotients of unknowns, and ordinary queries about them may not end. So each
// gets a symbol of its own, with the linear facts that are true of it.

type Operator = '*' | '/' | '%';

export function linearRule(body: readonly Application[], formulas: readonly Formula[], head?: Application): HornRule {
  const linear = new Linearizer();
  const application = ({ relation, values }: Application): Application => ({
    relation,
    values: values.map((value) => linear.integer(value)),
  });
  const parts = { body: body.map(application), head: head && application(head) };
  const constraints = formulas.map((formula) => linear.formula(formula));
  const condition = head ? undefined : constraints.at(-1);
  return { ...parts, condition, constraints: [...constraints, ...linear.facts], definitions: linear.definitions };
}

class Linearizer {
  readonly facts: Formula[] = [];
  readonly definitions: Formula[] = [];
  private readonly symbols = new Map<string, Integer>();

  formula(formula: Formula): Formula {
    if (formula.kind === 'relation') return relation(formula.operator, this.integer(formula.difference));
    return join(
      formula.kind,
      formula.parts.map((part) => this.formula(part)),
    );
  }

  integer(integer: Integer): Integer {
    if (integer.summands.every(({ atom }) => atom.kind === 'symbol')) return integer;
    return integer.summands.reduce(
      (sum, { coefficient, atom }) => add(sum, this.atom(atom), coefficient),
      constant(integer.constant),
    );
  }

  private atom(atom: Atom): Integer {
    if (atom.kind === 'symbol') return symbol(atom.key);
    if (atom.kind === 'test') return test(this.formula(atom.formula));
    if (atom.kind === 'choice')
      return choice(this.formula(atom.formula), this.integer(atom.yes), this.integer(atom.no));
    if (atom.kind === 'entry') throw new Error("a table's entry was not given a symbol");
    const known = this.symbols.get(atom.key);
    if (known) return known;
    const left = this.integer(atom.left);
    const right = this.integer(atom.right);
    const exact = calculate(atom.operator, left, right);
    if (isConcrete(right)) return exact;
    const result = symbol(`n${this.symbols.size}`);
    this.symbols.set(atom.key, result);
    this.facts.push(...factsAbout(atom.operator, left, right, result));
    this.definitions.push(compare('==', result, exact));
    return result;
  }
}

function implies(conditions: readonly Formula[], ...conclusions: readonly Formula[]): Formula {
  return join('or', [...conditions.map(negate), join('and', conclusions)]);
}

/** What is true of `result`, which is `left operator right`. Nothing is said about a divisor of 0. */
export function factsAbout(operator: Operator, left: Integer, right: Integer, result: Integer): Formula[] {
  const bySigns = [1n, -1n].flatMap((leftSign) =>
    [1n, -1n].flatMap((rightSign) => {
      const sign = operator === '%' ? leftSign : leftSign * rightSign;
      const a = scale(left, leftSign);
      const b = scale(right, rightSign);
      const c = scale(result, sign);
      return aboutMagnitudes(operator, a, b, c).map((fact) =>
        implies([compare('>=', a, zero), compare('>', b, zero)], fact),
      );
    }),
  );
  return operator === '*' ? [...bySigns, implies([compare('==', right, zero)], compare('==', result, zero))] : bySigns;
}

/** For a ≥ 0 and b > 0. */
function aboutMagnitudes(operator: Operator, a: Integer, b: Integer, c: Integer): Formula[] {
  const isSmall = compare('<', a, b);
  const unit = constant(1n);
  if (operator === '*') {
    return [
      implies([compare('==', a, zero)], compare('==', c, zero)),
      implies([compare('>', a, zero)], compare('>=', c, add(add(a, b), unit, -1n))),
      implies([compare('==', a, unit)], compare('==', c, b)),
      implies([compare('==', b, unit)], compare('==', c, a)),
    ];
  }
  const bounded = [compare('>=', c, zero), compare('<=', c, a)];
  if (operator === '%') return [...bounded, compare('<', c, b), implies([isSmall], compare('==', c, a))];
  return [
    ...bounded,
    implies([isSmall], compare('==', c, zero)),
    implies([negate(isSmall)], compare('>', c, zero)),
    implies([compare('==', b, unit)], compare('==', c, a)),
  ];
}
