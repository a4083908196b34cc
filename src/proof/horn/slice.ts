import type { Formula, Integer } from '../../arithmetic/integer.js';
import { asSymbol, isConcrete, isHuge } from '../../arithmetic/integer.js';
import { symbolsOf } from '../../arithmetic/model.js';
import { chainOf, toArray } from '../../core/chain.js';
import { addTo } from '../../core/table.js';
import { isAssertion, type Term } from '../../core/term.js';
import type { Constraint } from '../../machine/configuration.js';
import {
  across,
  byGoal,
  type Clause,
  type Fact,
  type Goal,
  noCalls,
  originOf,
  type Predicate,
  type StoreVariable,
  valueAt,
} from '../encode/clause.js';
import type { Encoding } from '../encode/encode.js';
import { Assembler, valuesOf } from './assemble.js';
import { distinctRules } from './rule-text.js';
import type { System } from './system.js';

// Why a proof of a slice is a proof of the library. A variable that is left out can have any value, and a constraint
// that is left out is taken to hold: both only add derivations. The one thing that is taken away is each call of O's
// that writes none of the slice's variables. Such a call changes them only by way of the calls that O makes inside its
// callbacks, and with no bound on l, O can make those in its place.
//
// Say the goal reads `balance`, and `log` writes only `count` and calls back. The play "log, and withdraw inside its
// callback" takes `balance` through the same values as the play "withdraw". So `log`'s clauses are not needed.
//
// A revert does not spoil this. A call that reverts leaves each global as it found it, so it is dropped together with
// the calls that it undid. What it can leave behind is an object of O's, and then it counts as a write of that object's
// variables (see encode/reverts.ts).

const leastToSave = 3;

/** Whether a predicate says what O's calls can bring about. */
function isAboutTurns({ role }: Predicate): boolean {
  return role.kind === 'idle' || role.kind === 'across';
}

/** Cuts from an encoding the part that bears on each goal. */
export class Slicer {
  private readonly goals = byGoal<Clause[]>();
  /** The clauses that are kept whenever their head is needed. */
  private readonly defining = new Map<Predicate, Clause[]>([[across, [noCalls]]]);
  private readonly writing = new Map<StoreVariable, Clause[]>();

  constructor(private readonly encoding: Encoding) {
    for (const clause of encoding.clauses) {
      const { head, premises, writes } = clause;
      if ('term' in head) addTo(this.goals[head.kind], head.term, clause);
      else if (!premises || !isAboutTurns(head.predicate) || encoding.startMarks.some((mark) => writes.has(mark)))
        addTo(this.defining, head.predicate, clause);
      else for (const variable of writes) addTo(this.writing, variable, clause);
    }
    if (encoding.startMarks.length > 0)
      for (const [variable, clauses] of this.writing)
        variable.isFlag = clauses.every((clause) => givesConstant(clause, variable));
  }

  get clauseCount(): number {
    return this.encoding.clauses.length;
  }

  /** The terms at which some path of the encoding gets stuck, whether or not a play can take it. */
  get stuckTerms(): Term[] {
    return [...this.goals.stuck.keys()];
  }

  /** The terms at which some path leaks a misfit, each with why nothing is proved if a play can take it. */
  get leaks(): ReadonlyMap<Term, string> {
    return this.encoding.leaks;
  }

  /**
   * A path goes on only past the assertions that hold on it. Unless `isExact`, that is forgotten where it would bring
   * in more variables, since in a library with many assertions it ties each variable to all the others.
   * What is known of auxiliary variables is forgotten too. `copies` is how many keys of each map are followed.
   */
  slice(goal: Goal, isExact: boolean, copies = 1): System {
    const matters = this.filter(isExact);
    const [clauses, variables] = this.cone(goal, () => matters);
    return this.systemOf(clauses, variables, matters, copies);
  }

  /**
   * Only what the goal's own paths read, and what that is computed from. Methods that share a lock each bring the
   * variables of their guards into a slice, and this leaves those out. Undefined unless it saves several.
   */
  core(goal: Goal): System | undefined {
    const matters = this.filter(false);
    // What a contract's every path takes for granted, such as a limit on its ether, would bring in every method.
    const isContract = this.encoding.startMarks.length > 0;
    const isTested: Filter = (constraint) => matters(constraint) && !(isContract && isGranted(constraint));
    const [clauses, variables] = this.cone(goal, ({ head }) => ('term' in head ? isTested : this.testsFlags));
    const guarding = [...clauses].flatMap((clause) => this.readBy(clause, variables, matters));
    const saved = new Set(guarding.filter((variable) => !variables.has(variable)));
    const least = isContract ? 1 : leastToSave;
    return saved.size >= least ? this.systemOf(clauses, variables, matters) : undefined;
  }

  /**
   * For a contract: only the variables of the condition that fails, and the flags. Nothing that they are computed from
   * is followed, and a procedure that has nothing to do with them is taken to return anything.
   */
  bare(goal: Goal): System | undefined {
    if (this.encoding.startMarks.length === 0) return undefined;
    const goals = this.goals[goal.kind].get(goal.term) ?? [];
    const variables = new Set(
      goals.flatMap((clause) => failingCondition(clause)).flatMap((each) => this.variablesIn(each)),
    );
    const bearsOn = (fact: Fact): boolean =>
      isAboutVariables(fact.predicate, variables) ||
      fact.locals.some((local) => this.variablesIn(local).some((variable) => variables.has(variable)));
    const clauses = new Set(goals);
    for (let size = -1; clauses.size + variables.size > size; ) {
      size = clauses.size + variables.size;
      const tests = [...clauses].flatMap(({ constraints }) => formulasOf(constraints, this.testsFlags));
      for (const variable of [...this.encoding.startMarks, ...tests.flatMap((each) => this.variablesIn(each))])
        variables.add(variable);
      for (const { guard } of variables) if (guard) variables.add(guard);
      this.close(clauses, variables, bearsOn);
    }
    const thinned = [...clauses].map((clause) => ({
      ...clause,
      premises: chainOf(toArray(clause.premises).filter(bearsOn)),
    }));
    return this.systemOf(new Set(thinned), variables, this.filter(false));
  }

  private readonly testsFlags: Filter = ({ formula }) => {
    const read = this.variablesIn(formula);
    return read.length > 0 && read.every(({ isFlag }) => isFlag);
  };

  private filter(isExact: boolean): Filter {
    return ({ origin, formula }) => {
      const isPassed = origin.kind === 'branch' && origin.side && isAssertion(origin.term);
      return isExact || !(isPassed || this.variablesIn(formula).some(({ isAuxiliary }) => isAuxiliary));
    };
  }

  /** The clauses that lead to a goal, and the variables of their facts and of the constraints that are followed. */
  private cone({ kind, term }: Goal, followed: (clause: Clause) => Filter): [Set<Clause>, Set<StoreVariable>] {
    const clauses = new Set(this.goals[kind].get(term));
    const variables = new Set<StoreVariable>();
    for (let size = -1; clauses.size + variables.size > size; ) {
      size = clauses.size + variables.size;
      for (const variable of [...clauses].flatMap((clause) => this.readBy(clause, variables, followed(clause)))) {
        if (variable.guard) variables.add(variable.guard);
        variables.add(variable);
      }
      this.close(clauses, variables);
    }
    return [clauses, variables];
  }

  private systemOf(
    clauses: ReadonlySet<Clause>,
    variables: ReadonlySet<StoreVariable>,
    matters: Filter,
    copies = 1,
  ): System {
    const keeps = (constraint: Constraint): boolean =>
      matters(constraint) || this.variablesIn(constraint.formula).every((variable) => variables.has(variable));
    const ordered = [...variables].sort((a, b) => a.id - b.id);
    const assembler = new Assembler(ordered, copies, this.encoding.titles);
    const rules = [...clauses].map((clause) =>
      assembler.rule({ clause, formulas: formulasOf(clause.constraints, keeps) }),
    );
    // A contract's asserts often state its invariants. Its paths also have checks on overflow, which say nothing.
    const isRough = this.encoding.startMarks.length > 0;
    const failures = [
      ...this.encoding.invariants.flatMap((term) => this.goals.fails.get(term) ?? []),
      ...(isRough ? [...clauses].filter(({ head, premises }) => 'term' in head && premises?.length === 1) : []),
    ];
    const isOwn = ({ origin, formula }: Constraint): boolean =>
      origin.kind !== 'assumption' && !(isRough && formula.kind === 'relation' && isHuge(formula.difference.constant));
    const hints = failures.flatMap((clause) =>
      assembler.hints({ clause, formulas: formulasOf(clause.constraints, isOwn) }, isRough),
    );
    const { relations, mostReadsAtGoal } = assembler;
    return {
      variables: ordered,
      relations: [...relations.values()],
      rules: distinctRules(rules),
      hints,
      relatesItems: mostReadsAtGoal > 1,
    };
  }

  private close(
    clauses: Set<Clause>,
    variables: ReadonlySet<StoreVariable>,
    keeps: (premise: Fact) => boolean = () => true,
  ): void {
    const needed = new Set<Predicate>();
    const writers = [...variables].flatMap((variable) => this.writing.get(variable) ?? []);
    for (const clause of clauses) {
      for (const { predicate } of toArray(clause.premises).filter(keeps)) {
        if (needed.has(predicate)) continue;
        needed.add(predicate);
        for (const other of this.defining.get(predicate) ?? []) clauses.add(other);
        for (const other of writers) if ((other.head as Fact).predicate === predicate) clauses.add(other);
      }
    }
  }

  private readBy(
    { premises, constraints, head }: Clause,
    variables: ReadonlySet<StoreVariable>,
    matters: Filter,
  ): StoreVariable[] {
    const facts = [...toArray(premises), ...('term' in head ? [] : [head])];
    const subjects = [...formulasOf(constraints, matters), ...facts.flatMap((fact) => valuesOf(fact, [...variables]))];
    return subjects.flatMap((subject) => this.variablesIn(subject));
  }

  private variablesIn(subject: Formula | Integer): StoreVariable[] {
    return symbolsOf(subject).flatMap((name) => this.encoding.variables[originOf(name) ?? -1] ?? []);
  }
}

/** Or leaves it as it was at some earlier moment. */
function givesConstant({ head }: Clause, variable: StoreVariable): boolean {
  const store = 'term' in head ? undefined : head.stores.at(-1);
  const value = store && !variable.arity && valueAt(store, variable);
  return Boolean(value && (isConcrete(value) || originOf(asSymbol(value) ?? '') === variable.id));
}

/** With the definitions of the names for large integers. */
function failingCondition({ constraints }: Clause): Formula[] {
  return formulasOf(constraints, (each) => each === constraints?.last || each.origin.kind === 'definition');
}

function isAboutVariables({ role }: Predicate, variables: ReadonlySet<StoreVariable>): boolean {
  return !('effects' in role) || role.effects.callsBack || [...role.effects.uses].some((each) => variables.has(each));
}

function isGranted({ origin }: Constraint): boolean {
  return origin.kind === 'assumption' || origin.kind === 'given';
}

type Filter = (constraint: Constraint) => boolean;

function formulasOf(constraints: Clause['constraints'], keeps: Filter): Formula[] {
  return toArray(constraints)
    .filter(keeps)
    .map(({ formula }) => formula);
}
