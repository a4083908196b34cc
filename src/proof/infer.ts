import { type Formula, formulaKey, join, negate } from '../machine/integer.js';
import { holdsIn, type Model, valueIn } from '../machine/model.js';
import { satisfy } from '../solver/satisfy.js';
import type { Solver } from '../solver/solver.js';
import { type Candidates, candidatesFor } from './candidates.js';
import { Hull } from './hull.js';
import {
  type Application,
  hypotheses,
  type Invariant,
  lemmasAt,
  type Relation,
  type Rule,
  type System,
} from './system.js';

/**
 * Houdini, with candidates that are made as they are needed. Each relation starts as false. While some rule leads
 * out of the invariant, the solver gives a point that it leads to, and the invariant is weakened just enough to
 * take the point in. This finds the equations and congruences on which Spacer diverges.
 */
export class Inference {
  private readonly descriptions = new Map<Relation, Description>();
  private readonly invariant = new Map<Relation, readonly Formula[]>();
  private readonly waiting: Set<Rule>;

  constructor(
    private readonly system: System,
    byCases: boolean,
  ) {
    for (const [relation, candidates] of candidatesFor(system, byCases)) {
      const description = new Description(relation, candidates);
      this.descriptions.set(relation, description);
      this.invariant.set(relation, description.lemmas());
    }
    this.waiting = new Set(system.rules);
  }

  /** Undefined if it takes more questions than this. It can then be asked to go on. */
  advance(solver: Solver, questions: number, checkTime: () => void): Invariant | undefined {
    let asked = 0;
    for (const rule of this.waiting) {
      if (asked++ >= questions) return undefined;
      checkTime();
      this.waiting.delete(rule);
      if (rule.head) this.weaken(solver, rule, rule.head);
    }
    return this.invariant;
  }

  private weaken(solver: Solver, rule: Rule, head: Application): void {
    const { relation, values } = head;
    const broken = negate(join('and', lemmasAt(this.invariant, head)));
    const answer = satisfy(solver, [broken, ...hypotheses(rule, this.invariant)]);
    if (answer.status === 'unsat') return;
    const description = this.descriptions.get(relation);
    if (answer.status === 'sat') {
      const point = relation.parameters.map(({ symbol }, at) => [symbol, values[at]] as const);
      description?.include(new Map(point.map(([name, value]) => [name, value ? valueIn(answer.model, value) : 0n])));
    }
    this.invariant.set(relation, answer.status === 'sat' ? (description?.lemmas() ?? []) : []);
    this.waiting.add(rule);
    for (const other of this.system.rules)
      if (other.head && other.body.some((each) => each.relation === relation)) this.waiting.add(other);
  }
}

/** A hull for each case of one relation. A case with no point yet is taken to be impossible. */
class Description {
  private readonly hulls = new Map<Formula, Hull>();

  constructor(
    private readonly relation: Relation,
    private readonly candidates: Candidates,
  ) {}

  include(point: Model): void {
    const symbols = this.relation.parameters.map(({ symbol }) => symbol);
    for (const guard of this.candidates.guards.filter((each) => holdsIn(point, each))) {
      const hull = this.hulls.get(guard);
      if (hull) hull.include(point);
      else this.hulls.set(guard, new Hull(symbols, this.candidates.templates, point));
    }
  }

  lemmas(): Formula[] {
    const general = new Set<string>();
    return this.candidates.guards.flatMap((guard, at) => {
      const facts = this.hulls.get(guard)?.facts();
      if (!facts) return [negate(guard)];
      if (at === 0) for (const fact of facts) general.add(formulaKey(fact));
      const isNew = (fact: Formula): boolean =>
        !general.has(formulaKey(fact)) && formulaKey(fact) !== formulaKey(guard);
      return at === 0 ? facts : facts.filter(isNew).map((fact) => join('or', [negate(guard), fact]));
    });
  }
}
