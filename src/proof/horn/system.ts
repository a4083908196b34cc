import { type Formula, type Integer, symbol } from '../../arithmetic/integer.js';
import { substituteFormula } from '../../arithmetic/model.js';
import type { ProofWording } from '../../core/program.js';
import type { Field, Predicate, StoreVariable } from '../encode/clause.js';

// The Horn clauses that bear on one goal, over integers alone.

export interface Parameter extends Pick<Field, 'lists' | 'lengthOf'> {
  /** Its symbol in a lemma. A variable of the store has the same one in every relation. */
  readonly symbol: string;
  readonly name: string;
  readonly variable?: StoreVariable;
  /** In a relation between two moments: whether it belongs to the second. */
  readonly isLater: boolean;
  /** For a followed key, its own name. For an item, those of the keys that it is at. */
  readonly keys?: readonly string[];
}

export interface HornRelation {
  readonly id: number;
  readonly predicate: Predicate;
  readonly parameters: readonly Parameter[];
  readonly wording?: ProofWording;
}

export interface Application {
  readonly relation: HornRelation;
  readonly values: readonly Integer[];
}

export interface HornRule {
  readonly body: readonly Application[];
  /** Linear, but for division by constants. */
  readonly constraints: readonly Formula[];
  /** What the symbols that stand for products and quotients really are. */
  readonly definitions: readonly Formula[];
  /** Left out of a rule that reaches the goal. */
  readonly head?: Application;
  /** In a rule that reaches the goal: the last of the path's own constraints. */
  readonly condition?: Formula;
}

export interface System {
  readonly variables: readonly StoreVariable[];
  readonly relations: readonly HornRelation[];
  readonly rules: readonly HornRule[];
  /** What the library's own invariants say of the store and the followed keys. They are guesses like any other. */
  readonly hints: readonly Formula[];
  /** Whether the goal reads one map or list at several keys. */
  readonly relatesItems: boolean;
}

/** For each relation, formulas over its parameters. One that is left out is just true. */
export type Invariant = ReadonlyMap<HornRelation, readonly Formula[]>;

export function storeSymbol({ id }: StoreVariable, isLater: boolean): string {
  return `${isLater ? 'b' : 'a'}${id}`;
}

export function instantiate(lemma: Formula, { relation, values }: Application): Formula {
  const at = (name: string): number => relation.parameters.findIndex((parameter) => parameter.symbol === name);
  return substituteFormula(lemma, (name) => values[at(name)] ?? symbol(name));
}

/** A rule is asked about again and again, mostly with the lemmas that it had before. */
const lastInstances = new WeakMap<Application, readonly [lemmas: readonly Formula[], instances: Formula[]]>();

export function lemmasAt(invariant: Invariant, application: Application): readonly Formula[] {
  const lemmas = invariant.get(application.relation) ?? [];
  const [last, known] = lastInstances.get(application) ?? [];
  if (known && last === lemmas) return known;
  const instances = lemmas.map((lemma) => instantiate(lemma, application));
  lastInstances.set(application, [lemmas, instances]);
  return instances;
}

/** All that is known where a rule applies. */
export function hypotheses({ body, constraints }: HornRule, invariant: Invariant): Formula[] {
  return [...constraints, ...body.flatMap((application) => lemmasAt(invariant, application))];
}

export function conjoin(first: Invariant, second: Invariant): Invariant {
  const relations = [...new Set([...first.keys(), ...second.keys()])];
  return new Map(relations.map((each) => [each, [...(first.get(each) ?? []), ...(second.get(each) ?? [])]]));
}

export function isOfContract({ relations }: System): boolean {
  return relations.some(({ wording }) => wording !== undefined);
}
