import { asSymbol, decided, type Formula, type Integer, join, negate, symbol, zero } from '../../arithmetic/integer.js';
import { substituteFormula, symbolsOf } from '../../arithmetic/model.js';
import { toArray } from '../../core/chain.js';
import {
  type Clause,
  type Fact,
  type Field,
  keyMark,
  type Predicate,
  type StoreVariable,
  valueAt,
} from '../encode/clause.js';
import type { Titles } from '../explain/titles.js';
import { linearRule } from './linear.js';
import { type HornRelation, type HornRule, type Parameter, storeSymbol } from './system.js';
import { type TabledFact, TableRemover } from './tables.js';

// Turns clauses into rules over integers, once it is settled which variables of the store they take.

/** The variables that a predicate takes from its first store, or from its second. */
function footprint(
  { role }: Predicate,
  variables: readonly StoreVariable[],
  isLater: boolean,
): readonly StoreVariable[] {
  if (role.kind === 'pool' || (isLater && (role.kind === 'idle' || role.kind === 'entry'))) return [];
  if (!('effects' in role) || role.effects.callsBack) return variables;
  return variables.filter((variable) => role.effects[isLater ? 'writes' : 'uses'].has(variable));
}

/** The integers that a fact's predicate takes, if these are the variables of the store. */
export function valuesOf({ predicate, locals, stores }: Fact, variables: readonly StoreVariable[]): Integer[] {
  const stored = stores.flatMap((store, at) =>
    footprint(predicate, variables, at > 0).map((each) => valueAt(store, each)),
  );
  return [...locals, ...stored];
}

/** A clause with the constraints that are kept of it. */
export interface KeptClause {
  readonly clause: Clause;
  readonly formulas: readonly Formula[];
}

export class Assembler {
  readonly relations = new Map<Predicate, HornRelation>();
  /** The most keys at which the clause of a goal reads one table. */
  mostReadsAtGoal = 0;

  constructor(
    private readonly variables: readonly StoreVariable[],
    /** How many keys of each map are followed. */
    private readonly copies: number,
    private readonly titles: Titles,
  ) {}

  rule({ clause: { premises, head }, formulas }: KeptClause): HornRule {
    const facts = toArray(premises);
    // Relations are numbered in the order in which they are met.
    for (const { predicate } of facts) this.relationOf(predicate);
    const tables = new TableRemover(this.copies);
    const constraints = formulas.map((formula) => tables.formula(formula));
    if ('term' in head) this.mostReadsAtGoal = Math.max(this.mostReadsAtGoal, tables.mostReads);
    const conclusion =
      'term' in head
        ? undefined
        : { relation: this.relationOf(head.predicate), values: tables.head(this.tabled(head)) };
    const body = facts
      .toReversed()
      .map((fact) =>
        tables.premises(this.tabled(fact)).map((values) => ({ relation: this.relationOf(fact.predicate), values })),
      )
      .reverse();
    return linearRule(body.flat(), [...tables.equations, ...constraints], conclusion);
  }

  /** What the clause of an invariant's failure rules out, in the parameters of its first premise. */
  hints({ clause, formulas }: KeptClause, isRough: boolean): Formula[] {
    const [first] = toArray(clause.premises);
    const tables = new TableRemover(this.copies);
    const conditions = formulas.map((formula) => tables.formula(formula));
    const parameters = first ? this.parametersOf(first.predicate) : [];
    return (first ? tables.premises(this.tabled(first)) : []).flatMap((values) => {
      const inverse = new Map(
        values.map((value, at) => [asSymbol(value), symbol(parameters[at]?.symbol ?? '')] as const).reverse(),
      );
      const isOnStore = (formula: Formula): boolean => symbolsOf(formula).every((name) => inverse.has(name));
      // What else the path depends on, such as an argument, is left out or taken to be 0.
      const atZero = conditions.map((each) =>
        substituteFormula(each, (name) => (inverse.has(name) ? undefined : zero)),
      );
      const versions = isRough
        ? [conditions.slice(-1), conditions.filter(isOnStore), atZero.filter((each) => decided(each) === undefined)]
        : [conditions];
      return versions
        .flatMap((version) => conjunctsOf(negate(join('and', version))))
        .filter(isOnStore)
        .map((part) => substituteFormula(part, (name) => inverse.get(name)));
    });
  }

  private tabled(fact: Fact): TabledFact {
    const stored = [false, true].flatMap((isLater) => footprint(fact.predicate, this.variables, isLater));
    const arities = [...fact.predicate.locals, ...stored].map(({ arity = 0 }) => arity);
    return { values: valuesOf(fact, this.variables), arities };
  }

  private relationOf(predicate: Predicate): HornRelation {
    const relation = this.relations.get(predicate) ?? {
      id: this.relations.size,
      predicate,
      parameters: this.parametersOf(predicate),
      wording: this.titles.wording,
    };
    this.relations.set(predicate, relation);
    return relation;
  }

  /** In the order of `TableRemover`: the plain integers, and then for each copy its keys and items. */
  private parametersOf(predicate: Predicate): Parameter[] {
    const parameters = this.fieldsOf(predicate, 0).filter(({ keys }) => !keys);
    for (let copy = 0; copy < this.copies; copy++) {
      const items = this.fieldsOf(predicate, copy).filter(({ keys }) => keys);
      const names = items.reduce<readonly string[]>(
        (most, { keys = [] }) => (keys.length > most.length ? keys : most),
        [],
      );
      parameters.push(
        ...names.map((name, place) => ({ symbol: `k${copy}_${place}`, name, isLater: false, keys: [name] })),
        ...items,
      );
    }
    return parameters;
  }

  private fieldsOf(predicate: Predicate, copy: number): Parameter[] {
    const { locals, inputs = locals.length } = predicate;
    const stored = [false, true].flatMap((isLater) =>
      footprint(predicate, this.variables, isLater).map((original) => {
        const variable = copy === 0 ? original : twinOf(original);
        return { ...this.named(variable, copy), symbol: storeSymbol(variable, isLater), variable, isLater };
      }),
    );
    const own = locals.map((field, at) => ({
      ...this.named(field, copy),
      symbol: `l${at}${copy === 0 ? '' : '_2'}`,
      isLater: at >= inputs,
    }));
    return [...own, ...stored];
  }

  private named({ name, arity = 0, lists, lengthOf }: Field, copy: number): Omit<Parameter, 'symbol' | 'isLater'> {
    if (arity === 0) return { name, lengthOf };
    const keys = Array.from({ length: arity }, (_, place) => this.titles.key(place * this.copies + copy));
    return {
      name: keys.reduce((text, key, place) => text.replaceAll(keyMark(place), key), name),
      keys,
      lists,
      lengthOf,
    };
  }
}

const twins = new WeakMap<StoreVariable, StoreVariable>();
/** No encoding has this many variables. */
const firstTwin = 1_000_000;

/** The same items at the second followed key. */
function twinOf(variable: StoreVariable): StoreVariable {
  const twin = twins.get(variable) ?? { ...variable, id: firstTwin + variable.id };
  twins.set(variable, twin);
  return twin;
}

/** `a or (b and c)` gives `a or b` and `a or c`, so that one part may be kept where the other is not. */
function conjunctsOf(formula: Formula): Formula[] {
  if (formula.kind === 'relation') return [formula];
  if (formula.kind === 'and') return formula.parts.flatMap(conjunctsOf);
  const at = formula.parts.findLastIndex(({ kind }) => kind === 'and');
  const last = formula.parts[at];
  return last ? conjunctsOf(last).map((part) => join('or', formula.parts.with(at, part))) : [formula];
}
