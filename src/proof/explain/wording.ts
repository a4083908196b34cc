import {
  compare,
  constant,
  decided,
  type Formula,
  formulaKey,
  join,
  negate,
  relation as relate,
  scale,
  symbol,
} from '../../arithmetic/integer.js';
import { holdsIn, substituteFormula, symbolsOf } from '../../arithmetic/model.js';
import { showFormula, showInteger } from '../../arithmetic/show.js';
import { type Heading, type PredicateRole, type StoreVariable, settled } from '../encode/clause.js';
import { type HornRelation, type Invariant, type Parameter, storeSymbol } from '../horn/system.js';
import { describeTally, nounOf } from './holding.js';
import { isOutOfRange, quantifier } from './keys.js';
import { disjuncts, tidy, withEquations } from './tidy.js';

/** What an invariant says of one predicate. */
interface Topic {
  readonly heading: Heading;
  /** Each as it follows the heading. Undefined if the predicate is never true. */
  readonly claims: readonly string[] | undefined;
}

/** An invariant in the library's own names, one fact to an entry. */
export function describeInvariant(invariant: Invariant): string[] {
  const order: readonly PredicateRole['kind'][] = ['idle', 'across', 'pool', 'entry', 'exit'];
  const rank = ([{ predicate }]: readonly [HornRelation, unknown]): number => order.indexOf(predicate.role.kind);
  const topics = [...invariant]
    .sort((a, b) => rank(a) - rank(b))
    .map(([relation, lemmas]) => ({
      heading: headingOf(relation),
      claims: new Speaker(relation)
        .claims(lemmas.filter((lemma) => !isInternal(lemma, relation)))
        ?.map((claim) =>
          claim.replace(/\b\d{10,}\b/g, (digits) => relation.wording?.wordFor(BigInt(digits)) ?? digits),
        ),
    }));
  const facts = [...new Set(topics.flatMap((topic) => factsOn(topic, topics)))];
  const hasMore = [...invariant].some(([relation, lemmas]) => lemmas.some((lemma) => isInternal(lemma, relation)));
  if (hasMore) facts.push(`${facts.length > 0 ? 'and' : 'it needs only'} facts about the values in mid-call`);
  return facts.length > 0 ? facts : ['it needs no invariant: no path through the code can break it'];
}

function headingOf({ predicate, wording }: HornRelation): Heading {
  if (!wording) return predicate.heading();
  if (predicate.role.kind === 'idle') return { words: predicate === settled ? wording.between : wording.always };
  const { words, whole } = predicate.heading();
  return { words: words + wording.proviso, whole: whole && { ...whole, words: whole.words + wording.proviso } };
}

/** Which of a contract's calls and conditionals have predicates is an accident of the encoding. Its loops always do. */
function isInternal(lemma: Formula, { parameters, wording, predicate: { role } }: HornRelation): boolean {
  if (wording && 'isLoop' in role && !role.isLoop) return true;
  const symbols = symbolsOf(lemma);
  return parameters.some(({ symbol: name, name: words }) => symbols.includes(name) && wording?.isInternal(words));
}

/** What is true of every form of something is said once, of the whole. */
function factsOn({ heading: { words, whole }, claims }: Topic, all: readonly Topic[]): string[] {
  const parts = all.filter(({ heading }) => heading.whole?.words === whole?.words);
  const wordsIf = (isTrueOf: (part: Topic) => boolean): string =>
    whole && parts.length === whole.parts && parts.every(isTrueOf) ? whole.words : words;
  if (!claims) return [never(wordsIf((part) => !part.claims))];
  return claims.map((claim) => wordsIf((part) => part.claims?.includes(claim) ?? true) + claim);
}

function never(heading: string): string {
  return heading.replace(/^whenever/, 'it never happens that').replace(/^in every/, 'there is never any');
}

class Speaker {
  private readonly parameters: ReadonlyMap<string, Parameter>;
  /** The objects that the sentence being made is about, each by the variable that says whether O holds it. */
  private subjects: ReadonlySet<StoreVariable> = new Set();

  constructor(private readonly relation: HornRelation) {
    this.parameters = new Map(relation.parameters.map((parameter) => [parameter.symbol, parameter]));
  }

  claims(lemmas: readonly Formula[]): string[] | undefined {
    if (lemmas.some((lemma) => decided(lemma) === false)) return undefined;
    return withEquations(lemmas.flatMap((lemma) => this.byCases(lemma))).flatMap((lemma) => {
      const literals = disjuncts(tidy(lemma));
      if (this.goesWithoutSaying(literals)) return [];
      this.subjects = this.subjectsOf(lemma);
      const absences = literals.filter((literal) => this.isAbsenceOfSubject(literal));
      const rest = literals.filter(
        (literal) => !absences.includes(literal) && !isOutOfRange(literal, this.mentioned(lemma)),
      );
      return [`${this.scope(absences)}${quantifier(this.mentioned(lemma))}: ${this.sentence(rest)}`];
    });
  }

  /**
   * The objects whose fields a lemma mentions. The store follows only children of the parent that it follows, so a
   * lemma about two of one family is true only of those with the same cells, and is said for each parent.
   */
  private subjectsOf(lemma: Formula): Set<StoreVariable> {
    const variables = this.mentioned(lemma).flatMap(({ variable }) => variable ?? []);
    const owners = variables.flatMap(({ guard }) => (guard?.holds ? guard : []));
    const objects = [...new Set([...owners, ...variables.filter(({ holds }) => holds)])];
    const hasRelative = (child: StoreVariable): boolean =>
      objects.some((other) => other !== child && (other === child.parent || other.parent === child.parent));
    const parents = objects.flatMap((child) => (child.parent && hasRelative(child) ? child.parent : []));
    return new Set([...parents, ...owners]);
  }

  /** "Or O holds no such object" is what "for each one that the client holds" says. */
  private isAbsenceOfSubject(literal: Formula): boolean {
    const isAboutSubject = this.mentioned(literal).every(({ variable }) => variable && this.subjects.has(variable));
    return isAboutSubject && this.casesOf(literal)?.[1]?.[1] === false;
  }

  private scope(absences: readonly Formula[]): string {
    const heldBefore = absences.flatMap((literal) => this.mentioned(literal)).filter((tag) => this.isOld(tag));
    const phrases = [...this.subjects].map((held) => {
      const holds = heldBefore.some(({ variable }) => variable === held) ? 'already holds' : 'holds';
      return `, for each ${nounOf(held)} that the client ${holds}${this.kinship(held)}`;
    });
    return phrases.join('');
  }

  private kinship(held: StoreVariable | undefined): string {
    return held?.parent && this.subjects.has(held.parent) ? ' with the same cells' : '';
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
    return isEarlier && formulaKey(this.atMoment(earlier, true)) === formulaKey(later);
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
    const [tag] = this.mentioned(formula);
    return allowed.join(' or ') + this.kinship(tag?.variable) + (tag && this.isOld(tag) ? ' before' : '');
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

  /** A name says whose it is wherever it could be taken for another's. */
  private nameOf({ name, variable }: Parameter): string {
    if (!variable) return name;
    if (variable.tally) return describeTally(variable.tally);
    const { kind } = this.relation.predicate.role;
    const scopes = this.subjects.size + (kind === 'idle' || kind === 'across' ? 0 : 1);
    if (variable.guard?.holds) return scopes > 1 ? `(${name} of that ${nounOf(variable.guard)})` : name;
    return variable.isShadowed && scopes > 0 ? `global ${name}` : name;
  }
}
