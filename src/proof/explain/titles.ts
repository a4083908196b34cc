import type { Origins } from '../../core/origins.js';
import type { Program, ProofWording } from '../../core/program.js';
import { topLevelTerms } from '../../core/program.js';
import { remembered } from '../../core/table.js';
import { bindersOf, type Lambda, subterms, type Term } from '../../core/term.js';

/** Words for pieces of a library's code. Only copies get the same words, or a fact about one would be claimed of both. */
export class Titles {
  private readonly declared = new Set<Term>();
  private readonly globals = new Set<string>();
  private readonly locals = new Set<string>();
  private readonly labels = new Map<string, number>();
  private readonly onLines = new Map<string, number>();

  private readonly wordsFor = remembered((term: Term) => (term.kind === 'fun' ? this.of(term) : this.placeOf(term)));

  private readonly origins: Origins;

  readonly wording: ProofWording | undefined;

  constructor({ library, origins }: Program) {
    this.wording = library.wording;
    this.origins = origins;
    for (const declaration of library.declarations) {
      this.globals.add(declaration.name);
      if (declaration.kind === 'method') this.declared.add(declaration.lambda);
    }
    for (const term of subterms(topLevelTerms(library))) this.note(term);
  }

  private note(term: Term): void {
    for (const { name } of bindersOf(term)) this.locals.add(name);
    if (this.declared.has(term)) return;
    if (term.kind === 'fun') increase(this.labels, term.label);
    if (term.kind === 'fun' || term.kind === 'if' || term.kind === 'loop' || isAllocation(term))
      increase(this.onLines, this.lineKey(term));
  }

  private lineKey(term: Term): string {
    return `${term.kind} ${this.origins.position(term).line}`;
  }

  /** `line 4`, or `line 4:17` if the line has another lambda, `if` or `ref` that could be meant. */
  placeOf(term: Term): string {
    const { file, line, column } = this.origins.position(term);
    const place = (this.onLines.get(this.lineKey(term)) ?? 0) > 1 ? `line ${line}:${column}` : `line ${line}`;
    return file === undefined ? place : `${place} of ${file}`;
  }

  /** Whether words cannot tell two terms apart, as when a front end lowers a modifier for each function that has it. */
  areCopies(one: Term, other: Term): boolean {
    return one.kind === other.kind && this.wordsFor(one) === this.wordsFor(other);
  }

  /** A lambda's name if that is its own, and otherwise its place. */
  of(lambda: Lambda): string {
    const { label } = lambda;
    const isOwn = this.labels.get(label) === 1 && this.locals.has(label) && !this.globals.has(label);
    return this.declared.has(lambda) || isOwn ? label : `the closure of ${this.placeOf(lambda)}`;
  }

  /** Whether a local variable somewhere has the name of this global reference. */
  isShadowed(name: string): boolean {
    return this.locals.has(name);
  }

  /** What to call the keys of maps in a fact: single letters that the library does not use, for as long as they last. */
  key(number: number): string {
    const letters = [...'abcdefghijmnpqrstuvw'].filter(
      (letter) => !this.globals.has(letter) && !this.locals.has(letter),
    );
    return letters[number] ?? `key ${number + 1}`;
  }

  /** A word of our own, such as `result`, kept apart from a variable of that name. */
  word(word: string): string {
    return this.locals.has(word) || this.globals.has(word) ? `the ${word}` : word;
  }
}

function isAllocation(term: Term): boolean {
  return term.kind === 'unary' && term.operator === 'ref';
}

function increase(counts: Map<string, number>, key: string): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}
