import { asSymbol, type Integer } from '../../arithmetic/integer.js';
import { holdsIn, type Model, symbolsOf, valueIn } from '../../arithmetic/model.js';
import { satisfy } from '../../solver/satisfy.js';
import { noSolver } from '../../solver/solver.js';
import { type Application, type HornRelation, type HornRule, type Invariant, storeSymbol } from '../horn/system.js';

const triesPerRule = 24;
/** A long rule gets fewer tries, as each costs more and is less likely to meet all its constraints. */
const workPerRule = 200;
const mostPoints = 200;

export function pointOf({ relation, values }: Application, model: Model): Model {
  return new Map(values.map((value, at) => [relation.parameters[at]?.symbol ?? '', valueIn(model, value)]));
}

/**
 * Looks for a way out of an invariant by trying a rule on points that are known to be in it. This takes microseconds
 * where a query takes milliseconds, and early on nearly every try succeeds.
 */
export class Sampler {
  private readonly points = new Map<HornRelation, Model[]>();
  private seed = 1;

  remember(relation: HornRelation, point: Model): void {
    this.points.set(relation, [...(this.points.get(relation) ?? []).slice(-mostPoints), point]);
  }

  /** Values with which the rule leads from points inside the invariant to the goal, or to a point outside it. */
  escape(rule: HornRule, invariant: Invariant): Model | undefined {
    const isInside = (application: Application, model: Model): boolean => {
      const point = pointOf(application, model);
      return (invariant.get(application.relation) ?? []).every((lemma) => holdsIn(point, lemma));
    };
    const { body, head, constraints, definitions } = rule;
    if (body.some(({ relation }) => !this.points.has(relation))) return undefined;
    const size = body.length + constraints.length;
    for (let tries = 0; tries < triesPerRule && tries * size <= workPerRule; tries++) {
      const answer = satisfy(noSolver, head ? constraints : [...constraints, ...definitions], this.guess(rule));
      if (answer.status !== 'sat' || (head && isInside(head, answer.model))) continue;
      if (body.every((application) => isInside(application, answer.model))) return answer.model;
    }
    return undefined;
  }

  /** A point near these breaks many guesses at once. Larger values would give the equations through it huge coefficients. */
  scatter(names: Iterable<string>): Model {
    return new Map([...names].map((name) => [name, BigInt(Math.max(0, this.below(4) - 1))]));
  }

  private guess({ body, constraints, head }: HornRule): Model {
    const model = new Map<string, bigint>();
    for (const application of body) this.fit(application, model);
    for (const name of [...constraints, ...(head?.values ?? [])].flatMap(symbolsOf))
      if (!model.has(name)) model.set(name, BigInt(this.below(2) ? this.below(3) : this.below(41) - 20));
    return model;
  }

  /** Gives values to the symbols that a premise brings in, from a point that agrees with those so far if there is one. */
  private fit(application: Application, model: Map<string, bigint>): void {
    const { relation, values } = application;
    const points = this.points.get(relation) ?? [];
    const now = pointOf(application, model);
    const isKnown = (value: Integer | undefined): boolean =>
      !value || symbolsOf(value).every((name) => model.has(name));
    const known = relation.parameters.filter((_, at) => isKnown(values[at])).map(({ symbol }) => symbol);
    const agreeing = points.filter((point) => known.every((name) => point.get(name) === now.get(name)));
    const choices = agreeing.length > 0 && this.below(4) > 0 ? agreeing : points;
    const point = choices[this.below(choices.length)];
    for (const [at, { symbol, variable, isLater }] of relation.parameters.entries()) {
      const name = values[at] && asSymbol(values[at]);
      // A variable that the point moves by some amount is moved by as much from where it is now.
      const earlier = variable && isLater ? storeSymbol(variable, false) : '';
      const shift = known.includes(earlier) ? (now.get(earlier) ?? 0n) - (point?.get(earlier) ?? 0n) : 0n;
      if (name && !model.has(name)) model.set(name, (point?.get(symbol) ?? 0n) + shift);
    }
  }

  /** Lehmer's generator, with a fixed seed so that every run is the same. */
  private below(count: number): number {
    this.seed = (this.seed * 48_271) % 2_147_483_647;
    return this.seed % count;
  }
}
