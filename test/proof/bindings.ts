import { asSymbol } from '../../src/arithmetic/integer.js';
import { holdsIn, symbolsOf, valueIn } from '../../src/arithmetic/model.js';
import { freeVariables } from '../../src/core/free-variables.js';
import { read } from '../../src/machine/configuration.js';
import { lookUp } from '../../src/machine/environment.js';
import { isMethod } from '../../src/machine/value.js';
import { capturedIntegers, isFolded } from '../../src/proof/encode/unpack.js';

/** Numbers for the symbols of one use of a clause, learnt by comparing what it says with a concrete run. */
export class Bindings {
  constructor(
    readonly numbers = new Map(),
    /** The concrete cell that each of the clause's cells stands for, by id. */
    private readonly cells = new Map(),
    /** The constraints that still have a symbol with no number. */
    private waiting = [],
  ) {}

  copy() {
    return new Bindings(new Map(this.numbers), new Map(this.cells), this.waiting);
  }

  /** Whether an integer can be this number. A bare symbol then is. */
  equate(integer, number) {
    const name = asSymbol(integer);
    if (name && !this.numbers.has(name)) this.numbers.set(name, number);
    return this.valueOf(integer) === number;
  }

  /** A symbol that nothing has fixed may be anything: 0 for a variable not in use, and otherwise a number of its own. */
  valueOf(integer) {
    this.fill(integer);
    return valueIn(this.numbers, integer);
  }

  private fill(subject) {
    for (const name of symbolsOf(subject))
      if (!this.numbers.has(name)) this.numbers.set(name, name.startsWith('g') ? 0n : BigInt(1000 + this.numbers.size));
  }

  sameCell(id, concreteId) {
    this.cells.set(id, concreteId);
  }

  /** Whether a value of the clause's, at one of its steps, can stand for a value of the concrete configuration. */
  match(value, concrete, step, at, seen = new Set()) {
    if (value.kind === 'abstract') return isMethod(concrete);
    if (value.kind !== concrete.kind) return false;
    if (value.kind === 'int') return this.equate(value, concrete.constant);
    const inner = (part, concretePart) => this.match(part, concretePart, step, at, seen);
    if (value.kind === 'pair') return inner(value.left, concrete.left) && inner(value.right, concrete.right);
    if (value.kind === 'unit' || seen.has(value)) return true;
    seen.add(value);
    if (value.kind === 'closure') {
      const captured = (binder) => lookUp(concrete.environment, binder);
      return (
        value.lambda === concrete.lambda && capturedBy(value).every(([binder, each]) => inner(each, captured(binder)))
      );
    }
    if (value.id < 0) return value.id === concrete.id;
    this.sameCell(value.id, concrete.id);
    return !step.exact.has(value.id) || inner(read(step.at, value), read(at, concrete));
  }

  /** A loose cell's identity is the id of its concrete cell. */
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
      if (unknown.length === 0 && !holdsIn(this.numbers, constraint.formula)) return false;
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
      this.numbers.set(name, -valueIn(this.numbers, difference) / coefficient);
      if (holdsIn(this.numbers, formula)) return true;
      this.numbers.delete(name);
    }
    return false;
  }

  /** Whether all the constraints hold, once the symbols that are still free have numbers too. */
  settle() {
    if (!this.constrain([])) return false;
    return this.waiting.every(({ formula }) => {
      this.fill(formula);
      return holdsIn(this.numbers, formula);
    });
  }
}

function capturedBy(closure) {
  if (isFolded(closure)) return [...capturedIntegers(closure)];
  return freeVariables(closure.lambda).map((binder) => [binder, lookUp(closure.environment, binder)]);
}

function equationsIn(formula) {
  if (formula.kind !== 'relation') return formula.parts.flatMap(equationsIn);
  return formula.operator === '==' ? [formula] : [];
}
