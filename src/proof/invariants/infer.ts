import { type Formula, formulaKey, join, negate } from '../../arithmetic/integer.js';
import { holdsIn, type Model, symbolsOf } from '../../arithmetic/model.js';
import { satisfy } from '../../solver/satisfy.js';
import type { SolverServices } from '../../solver/services.js';
import { decideLinear, mostWork } from '../../solver/simplex/decide.js';
import type { Answer, Solver } from '../../solver/solver.js';
import {
  type Application,
  type HornRelation,
  type HornRule,
  hypotheses,
  type Invariant,
  isOfContract,
  lemmasAt,
  type System,
} from '../horn/system.js';
import { candidatesFor, type GuardedTemplates } from './candidates.js';
import { Hull } from './hull.js';
import { pointOf, Sampler } from './sampler.js';

const samplesPerQuestion = 16;

/**
 * Houdini, with candidates that are made as they are needed. Each relation starts as false. While some rule leads
 * out of the invariant, the invariant is weakened just enough to take in a point that the rule leads to.
 * This finds the equations and congruences on which Spacer diverges.
 */
export class Inference {
  private readonly descriptions = new Map<HornRelation, Description>();
  private readonly invariant = new Map<HornRelation, readonly Formula[]>();
  private readonly sampler = new Sampler();
  /** The rules that may lead out of the invariant: not yet put to the solver, and not yet tried on known points. */
  private readonly unasked: Set<HornRule>;
  private readonly unsampled: Set<HornRule>;
  private isTooWeak = false;
  /** Of the last question, if it was a long one. */
  private extraCost = 0;
  private readonly costOfQuestion: number;

  constructor(
    private readonly system: System,
    byCases: boolean,
    isLean = false,
  ) {
    for (const [relation, candidates] of candidatesFor(system, byCases, isLean)) {
      const description = new Description(relation, candidates);
      this.descriptions.set(relation, description);
      this.invariant.set(relation, description.lemmas());
    }
    this.unasked = new Set(system.rules.filter(({ head }) => head));
    this.unsampled = new Set(system.rules);
    this.costOfQuestion = isOfContract(system) ? 1 / 6 : 1;
  }

  /**
   * Undefined if it takes more questions than this, and it can then be asked to go on. Unless `isWantedAnyway`, it
   * also stops once the invariant is too weak to rule the goal out, as it can only get weaker.
   */
  advance({ solver, checkTime }: SolverServices, questions: number, isWantedAnyway: boolean): Invariant | undefined {
    for (let asked = 0; isWantedAnyway || !this.isTooWeak; ) {
      checkTime();
      const [unsampled] = this.unsampled;
      const [unasked] = this.unasked;
      if (!unsampled && !unasked) return this.invariant;
      if (asked >= questions) break;
      if (unsampled) this.sample(unsampled);
      else if (unasked?.head) this.ask(solver, unasked, unasked.head);
      asked += this.costOfQuestion / (unsampled ? samplesPerQuestion : 1) + this.extraCost;
      this.extraCost = 0;
    }
    return undefined;
  }

  /** Where a question costs less than sampling, a rule that reaches the goal is asked about, and the others wait their turn. */
  private sample(rule: HornRule): void {
    this.unsampled.delete(rule);
    if (this.costOfQuestion < 1) {
      if (!rule.head)
        this.isTooWeak ||=
          this.quickly([...hypotheses(rule, this.invariant), ...rule.definitions], [])?.status === 'sat';
      return;
    }
    const model = this.sampler.escape(rule, this.invariant);
    if (model && rule.head) this.weaken(rule, rule.head.relation, pointOf(rule.head, model));
    else if (model) this.isTooWeak = true;
  }

  private ask(solver: Solver, rule: HornRule, head: Application): void {
    const broken = negate(join('and', lemmasAt(this.invariant, head)));
    const formulas = [broken, ...hypotheses(rule, this.invariant)];
    const answer = this.quickly(formulas, head.values.flatMap(symbolsOf)) ?? satisfy(solver, formulas);
    this.unasked.delete(rule);
    if (answer.status === 'unsat') return;
    this.weaken(rule, head.relation, answer.status === 'sat' ? pointOf(head, answer.model) : undefined);
  }

  private quickly(formulas: readonly Formula[], wanted: readonly string[]): Answer | undefined {
    if (this.costOfQuestion === 1) return undefined;
    const start = this.sampler.scatter(new Set([...wanted, ...formulas.flatMap(symbolsOf)]));
    const meter = { work: 0, most: mostWork };
    const answer = decideLinear(formulas, start, meter);
    this.extraCost += formulas.length / 150 + meter.work / 10_000;
    return answer?.status === 'sat' ? { status: 'sat', model: new Map([...start, ...answer.model]) } : answer;
  }

  /** With no point, because the solver could not tell, nothing more is claimed of the relation. */
  private weaken(cause: HornRule, relation: HornRelation, point: Model | undefined): void {
    const description = point && this.descriptions.get(relation);
    if (point) {
      description?.include(point);
      this.sampler.remember(relation, point);
    }
    this.invariant.set(relation, description?.lemmas() ?? []);
    const users = this.system.rules.filter(({ body }) => body.some((each) => each.relation === relation));
    for (const rule of [cause, ...users]) {
      this.unsampled.add(rule);
      if (rule.head) this.unasked.add(rule);
    }
  }
}

/** A hull for each case of one relation. A case with no point yet is taken to be impossible. */
class Description {
  private readonly hulls = new Map<GuardedTemplates, Hull>();

  constructor(
    private readonly relation: HornRelation,
    private readonly cases: readonly GuardedTemplates[],
  ) {}

  include(point: Model): void {
    const symbols = this.relation.parameters.map(({ symbol }) => symbol);
    for (const each of this.cases.filter(({ guard }) => holdsIn(point, guard))) {
      const hull = this.hulls.get(each);
      if (hull) hull.include(point);
      else this.hulls.set(each, new Hull(each.hasOnlyTemplates ? [] : symbols, each.templates, point, each.hints));
    }
  }

  lemmas(): Formula[] {
    const general = new Set<string>();
    return this.cases.flatMap((each, at) => {
      const facts = this.hulls.get(each)?.facts();
      if (!facts) return [negate(each.guard)];
      if (at === 0) for (const fact of facts) general.add(formulaKey(fact));
      const isNew = (key: string): boolean => at === 0 || !(general.has(key) || key === formulaKey(each.guard));
      return facts.filter((fact) => isNew(formulaKey(fact))).map((fact) => join('or', [negate(each.guard), fact]));
    });
  }
}
