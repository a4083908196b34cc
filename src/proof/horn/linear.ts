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
  relation,
  symbol,
  test,
} from '../../arithmetic/integer.js';
import { factorsOf, factsAbout, factsAboutShare } from '../../arithmetic/products.js';
import type { Application, HornRule } from './system.js';

// Spacer cannot reason about products and quotients of unknowns, and ordinary queries about them may not end. So each
// gets a symbol of its own, with the linear facts that are true of it.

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
    const [first, second] = (atom.operator === '/' && factorsOf(atom.left)) || [];
    if (first && second)
      this.facts.push(...factsAboutShare([this.integer(first), this.integer(second)], right, result));
    this.definitions.push(compare('==', result, exact));
    return result;
  }
}
