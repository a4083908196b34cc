import {
  compare,
  constant,
  decided,
  type Formula,
  join,
  negate,
  relation as relate,
  scale,
  symbol,
} from '../machine/integer.js';
import { holdsIn, substituteFormula, symbolsOf } from '../machine/model.js';
import { showFormula, showInteger } from '../machine/show.js';
import type { Role } from './clause.js';
import { type Invariant, type Parameter, type Relation, storeSymbol } from './system.js';
import { disjuncts, tidy, withEquations } from './tidy.js';

/** An invariant in the library's own names, one fact to an entry. */
export function describeInvariant(invariant: Invariant): string[] {
  const order: readonly Role['kind'][] = ['idle', 'across', 'pool', 'entry', 'exit'];
  const rank = ([{ predicate }]: readonly [Relation, unknown]): number => order.indexOf(predicate.role.kind);
  const facts = [...invariant]
    .sort((a, b) => rank(a) - rank(b))
    .flatMap(([relation, lemmas]) => new Speaker(relation).sentences(lemmas));
  return facts.length > 0 ? [...new Set(facts)] : ['it needs no invariant: no path through the code can break it'];
}

class Speaker {
  private readonly parameters: ReadonlyMap<string, Parameter>;
  /** What the sentence being made is about. */
  private subjects: ReadonlySet<Parameter> = new Set();

  constructor(private readonly relation: Relation) {
    this.parameters = new Map(relation.parameters.map((parameter) => [parameter.symbol, parameter]));
  }

  sentences(lemmas: readonly Formula[]): string[] {
    const heading = this.relation.predicate.heading();
    if (lemmas.some((lemma) => decided(lemma) === false))
      return [heading.replace(/^whenever/, 'it never happens that').replace(/^in every/, 'there is never a')];
    return withEquations(lemmas.flatMap((lemma) => this.byCases(lemma))).flatMap((lemma) => {
      const literals = disjuncts(tidy(lemma));
      if (this.goesWithoutSaying(literals)) return [];
      this.subjects = new Set(this.mentioned(lemma));
      const objects = new Set(
        [...this.subjects].flatMap(({ variable }) => (variable?.guard?.holds ? variable.guard : [])),
      );
      const isHolding = (literal: Formula): boolean =>
        this.mentioned(literal).every(({ variable }) => variable && objects.has(variable)) &&
        this.casesOf(literal)?.[1]?.[1] === false;
      const names = [...objects]
        .map(({ holds, parent }) => `${holds?.()}${parent && objects.has(parent) ? ' with the same cells' : ''}`)
        .join(' and ');
      const scope = names && `, for each ${names} that the client holds`;
      return [`${heading}${scope}: ${this.sentence(literals.filter((literal) => !isHolding(literal)))}`];
    });
  }

  /** That a tag is one of its cases, and that O does not lose what it holds. */
  private goesWithoutSaying(literals: readonly Formula[]): boolean {
    const allows = (isLater: boolean, value: number): unknown[] =>
      literals
        .filter((literal) => this.casesOf(literal)?.[value]?.[1])
        .flatMap((literal) => this.mentioned(literal))
        .flatMap((parameter) => (parameter.isLater === isLater && parameter.variable?.holds ? parameter.variable : []));
    const isKept = allows(false, 0).some((variable) => allows(true, 1).includes(variable));
    return isKept || literals.some((literal) => this.casesOf(literal)?.every(([, holds]) => holds));
  }

  /** A tag's number means nothing to a reader, so a lemma that calculates with one is said for each of its cases. */
  private byCases(lemma: Formula): Formula[] {
    const mixed = disjuncts(lemma).filter((literal) => !this.casesOf(literal));
    const tag = mixed.flatMap((literal) => this.mentioned(literal)).find(({ variable }) => variable?.cases);
    if (!tag) return decided(lemma) ? [] : [lemma];
    return (tag.variable?.cases ?? []).flatMap((_, at) => {
      const value = constant(BigInt(at));
      const rest = substituteFormula(lemma, (name) => (name === tag.symbol ? value : undefined));
      return this.byCases(join('or', [compare('!=', symbol(tag.symbol), value), rest]));
    });
  }

  private sentence(literals: readonly Formula[]): string {
    const lateness = (literal: Formula): number =>
      (this.casesOf(literal) ? 0 : 1) + (this.mentioned(literal).some(({ isLater }) => isLater) ? 2 : 0);
    const ordered = literals.toSorted((a, b) => lateness(a) - lateness(b));
    const conditions = ordered.slice(0, -1).map((literal) => tidy(negate(literal)));
    const conclusion = ordered.at(-1) ?? join('or', []);
    const stays = conditions.findIndex((condition) => this.isLaterForm(conclusion, condition));
    const others = conditions.filter((_, at) => at !== stays).map((condition) => this.phrase(condition));
    const kept = conditions[stays];
    if (kept) return `if ${this.staying(kept)}${others.length > 0 ? `, provided that ${others.join(' and ')}` : ''}`;
    return others.length > 0 ? `if ${others.join(' and ')} then ${this.phrase(conclusion)}` : this.phrase(conclusion);
  }

  private mentioned(subject: Formula): Parameter[] {
    return symbolsOf(subject).flatMap((name) => this.parameters.get(name) ?? []);
  }

  private atMoment(formula: Formula, isLater: boolean): Formula {
    return substituteFormula(formula, (name) => {
      const variable = this.parameters.get(name)?.variable;
      return variable && symbol(storeSymbol(variable, isLater));
    });
  }

  private isLaterForm(later: Formula, earlier: Formula): boolean {
    const isEarlier = this.mentioned(earlier).every(({ isLater, variable }) => variable && !isLater);
    const shown = (formula: Formula): string => showFormula(formula);
    return isEarlier && shown(this.atMoment(earlier, true)) === shown(later);
  }

  private staying(condition: Formula): string {
    const now = this.phrase(this.atMoment(condition, true));
    const [, name, value] = /^(\S+) = (-?\d+)$/.exec(now) ?? [];
    return name ? `${name} was ${value} it stays ${value}` : `${now} before, the same is true after`;
  }

  /** For a formula about one tag: each case, and whether the formula allows it. */
  private casesOf(formula: Formula): (readonly [string, boolean])[] | undefined {
    const [only, ...others] = this.mentioned(formula);
    if (!only || others.length > 0) return undefined;
    return only.variable?.cases?.map((text, at) => [text(), holdsIn(new Map([[only.symbol, BigInt(at)]]), formula)]);
  }

  private phrase(formula: Formula): string {
    const allowed = this.casesOf(formula)?.flatMap(([text, holds]) => (holds ? [text] : []));
    if (!allowed?.length) return this.change(formula) ?? showFormula(this.named(formula), { mathematical: true });
    const tags = this.mentioned(formula);
    const whose = tags.some((tag) => this.isChildOfSubject(tag)) ? ' with the same cells' : '';
    return allowed.join(' or ') + whose + (tags.some((tag) => this.isOld(tag)) ? ' before' : '');
  }

  private isChildOfSubject({ variable }: Parameter): boolean {
    const parent = variable?.parent;
    return parent !== undefined && [...this.subjects].some((subject) => subject.variable?.guard === parent);
  }

  /** Words for a comparison of a sum with what the same sum was. */
  private change(formula: Formula): string | undefined {
    if (formula.kind !== 'relation' || formula.difference.constant !== 0n) return undefined;
    const { operator, difference } = formula;
    const isTwoSided = this.mentioned(formula).every(({ variable }) => variable);
    if (!isTwoSided || operator === '!=' || decided(this.atMoment(relate('==', difference), true)) !== true)
      return undefined;
    const summands = difference.summands.filter(({ atom }) => this.parameters.get(atom.key)?.isLater);
    const [first] = summands;
    if (!first) return undefined;
    const isNegated = first.coefficient < 0n;
    const sum = this.named(relate('==', scale({ ...difference, summands }, isNegated ? -1n : 1n)));
    const subject = sum.kind === 'relation' ? showInteger(sum.difference) : '';
    if (operator === '==') return `${subject} does not change`;
    if (operator === '<') return `${subject} ${isNegated ? 'grows' : 'shrinks'}`;
    return `${subject} never ${isNegated ? 'decreases' : 'increases'}`;
  }

  private named(formula: Formula): Formula {
    return substituteFormula(formula, (name) => {
      const parameter = this.parameters.get(name);
      return parameter && symbol(this.isOld(parameter) ? `old ${this.nameOf(parameter)}` : this.nameOf(parameter));
    });
  }

  private isOld({ variable, isLater }: Parameter): boolean {
    return variable !== undefined && !isLater && this.parameters.has(storeSymbol(variable, true));
  }

  /** Different things with one name in one sentence are told apart by primes. */
  private nameOf(parameter: Parameter): string {
    const identity = (each: Parameter): unknown => each.variable ?? each;
    const namesakes = this.relation.parameters.filter(
      (each) => each.name === parameter.name && (each === parameter || this.subjects.has(each)),
    );
    const marks = "'".repeat([...new Set(namesakes.map(identity))].indexOf(identity(parameter)));
    return parameter.name + marks;
  }
}
