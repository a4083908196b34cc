import { asSymbol, constant } from '../../src/arithmetic/integer.js';
import { holdsIn, symbolsOf, valueIn } from '../../src/arithmetic/model.js';
import { freeVariables } from '../../src/core/free-variables.js';
import { read } from '../../src/machine/configuration.js';
import { lookUp } from '../../src/machine/environment.js';
import { integersOf } from '../../src/machine/maps.js';
import { isMethod } from '../../src/machine/value.js';
import { originOf } from '../../src/proof/encode/clause.js';
import { isFolded, keptOf } from '../../src/proof/encode/links.js';
import { keyCount, knownView } from '../../src/proof/encode/views.js';
import { arityOf, Table } from './table.js';

/** Numbers for the symbols of one use of a clause, learnt by comparing what it says with a concrete run. */
export class Bindings {
  constructor(
    private readonly variables,
    readonly numbers = new Map(),
    /** The concrete cell that each of the clause's cells stands for, by id. */
    private readonly cells = new Map(),
    /** The constraints that still have a symbol with no number. */
    private waiting = [],
    /** The tables that a premise has given. Those of O's lists get their entries one by one, among the numbers. */
    private readonly tables = new Map(),
  ) {}

  private readonly model = {
    get: (name) => {
      if (this.numbers.has(name) || !name.endsWith(']')) return this.numbers.get(name);
      const [table, ...keys] = name.slice(0, -1).split(/[[,]/);
      return this.tables.get(table)?.at(keys.map(BigInt));
    },
  };

  copy() {
    return new Bindings(this.variables, new Map(this.numbers), new Map(this.cells), this.waiting, new Map(this.tables));
  }

  /** Whether an integer can be this number, or this table. A bare symbol or entry then is. */
  equate(integer, wanted) {
    const atom = integer.summands[0]?.atom;
    const isBare = integer.constant === 0n && integer.summands.length === 1 && integer.summands[0].coefficient === 1n;
    if (isBare && atom.kind === 'entry') this.bindEntry(atom, wanted);
    // The clauses guess the result of comparing two methods, as a test of a symbol that is used nowhere else.
    const isGuess = isBare && atom.kind === 'test' && symbolsOf(integer).length === 1;
    const name = isGuess ? symbolsOf(integer)[0] : asSymbol(integer);
    if (name && !this.numbers.has(name) && arityOf(integer) === 0 && !(wanted instanceof Table))
      this.numbers.set(name, wanted);
    const found = this.valueOf(integer);
    return found === wanted || Table.of(found).equals(Table.of(wanted));
  }

  private bindEntry({ table, keys }, wanted) {
    if (keys.every((key, place) => asSymbol(key) === `k${place}`)) {
      if (!this.numbers.has(table)) this.tables.set(table, Table.of(wanted));
    } else if (!this.tables.has(table) && keys.every((key) => arityOf(key) === 0)) {
      const name = `${table}[${keys.map((key) => this.valueOf(key))}]`;
      if (!this.numbers.has(name)) this.numbers.set(name, wanted);
    }
  }

  /** A symbol that nothing has fixed may be anything: 0 for a variable not in use, and otherwise a number of its own. */
  valueOf(integer) {
    this.fill(integer);
    const arity = arityOf(integer);
    if (arity === 0) return valueIn(this.model, integer);
    const { model } = this.copy();
    const modelAt = (keys) => ({ get: (name) => (/^k\d+$/.test(name) ? keys[name.slice(1)] : model.get(name)) });
    return new Table(arity, (keys) => valueIn(modelAt(keys), integer));
  }

  private fill(subject) {
    for (const name of symbolsOf(subject)) if (!this.numbers.has(name)) this.numbers.set(name, this.anyNumber(name));
  }

  /** A revert leaves a tally free, and all that is asked of one is that it covers each object's share. */
  private anyNumber(name) {
    const variable = this.variables[originOf(name)];
    if (!variable) return BigInt(1000 + this.numbers.size);
    return variable.tally ? 1_000_000n : 0n;
  }

  sameCell(id, concreteId) {
    this.cells.set(id, concreteId);
  }

  /** Whether a value of the clause's, at one of its steps, can stand for a value of the concrete configuration. */
  match(value, concrete, step, at, seen = new Set()) {
    if (isMethod(value) && isMethod(concrete)) this.sameCell(value.id, concrete.id);
    if (value.kind === 'abstract') return isMethod(concrete);
    if (value.kind !== concrete.kind) return false;
    if (value.kind === 'int') return this.equate(value, concrete.constant);
    const inner = (part, concretePart) => this.match(part, concretePart, step, at, seen);
    if (value.kind === 'pair') return inner(value.left, concrete.left) && inner(value.right, concrete.right);
    if (value.kind === 'list' || value.kind === 'map') return this.matchView(knownView(value), concrete, inner);
    if (value.kind === 'unit' || seen.has(value)) return true;
    seen.add(value);
    if (value.kind === 'closure') {
      if (value.lambda !== concrete.lambda) return false;
      if (!isFolded(value))
        return freeVariables(value.lambda).every((binder) =>
          inner(lookUp(value.environment, binder), lookUp(concrete.environment, binder)),
        );
      const found = new Map(keptOf(concrete).map((kept) => [kept.key, kept.value]));
      return keptOf(value).every((kept) => found.has(kept.key) && inner(kept.value, found.get(kept.key)));
    }
    if (value.id < 0) return value.id === concrete.id;
    this.sameCell(value.id, concrete.id);
    return !step.exact.has(value.id) || inner(read(step.at, value), read(at, concrete));
  }

  /** A collection with no view is one that the machine made. The items of one with no table are matched when read. */
  private matchView({ type, length, total, itemAt } = {}, concrete, match) {
    if (length && !this.equate(length, BigInt(concrete.items.length))) return false;
    if (total && !this.equate(total.sum, concrete.sum.constant)) return false;
    if (!itemAt) return true;
    if (concrete.kind === 'list')
      return concrete.items.every((item, at) => match(itemAt([constant(BigInt(at))]), item));
    const unwritten = Array(keyCount(type)).fill(constant(-99n));
    return (
      match(itemAt(unwritten), concrete.otherwise) &&
      concrete.entries.every(({ key, item }) => match(itemAt(integersOf(key)), item))
    );
  }

  /** The identity of a loose cell or a method is the id of the concrete one. */
  identify({ identities }) {
    return [...identities].every(
      ([id, identity]) => !this.cells.has(id) || this.equate(identity, BigInt(this.cells.get(id))),
    );
  }

  /** Checks the constraints whose symbols all have numbers, and solves those that define their one unknown. */
  constrain(constraints) {
    const waiting = [];
    for (const constraint of [...this.waiting, ...constraints]) {
      const unknown = symbolsOf(constraint.formula).filter((name) => !this.numbers.has(name));
      if (unknown.length === 0 && !holdsIn(this.model, constraint.formula)) return false;
      const isSolved =
        unknown.length === 1 && constraint.origin.kind !== 'branch' && this.solve(constraint.formula, unknown[0]);
      if (unknown.length > 0 && !isSolved) waiting.push(constraint);
    }
    this.waiting = waiting;
    return true;
  }

  private solve(formula, name) {
    for (const { difference } of equationsIn(formula)) {
      const coefficient = difference.summands.find(({ atom }) => atom.key === name)?.coefficient;
      if (!coefficient) continue;
      this.numbers.set(name, -valueIn(this.model, difference) / coefficient);
      if (holdsIn(this.model, formula)) return true;
      this.numbers.delete(name);
    }
    return false;
  }

  /** Whether all the constraints hold, once the symbols that are still free have numbers too. */
  settle() {
    if (!this.constrain([])) return false;
    return this.waiting.every(({ formula }) => {
      this.fill(formula);
      return holdsIn(this.model, formula);
    });
  }
}

function equationsIn(formula) {
  if (formula.kind !== 'relation') return formula.parts.flatMap(equationsIn);
  return formula.operator === '==' ? [formula] : [];
}
