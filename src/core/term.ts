import type { Source, Span } from './source.js';
import type { MethodType, Type } from './type.js';

// The few fields that are not `readonly` are filled in once, by name resolution or the type checker.

export interface Binder {
  readonly kind: 'local';
  readonly name: string;
  readonly span: Span;
  /** How many binders enclose this one: its address in an environment. */
  level: number;
}

export type UnaryOperator = '!' | 'assert' | 'fst' | 'snd' | 'ref' | 'not' | '-';
export type Comparison = '<' | '>' | '<=' | '>=' | '==' | '!=';
export type IntegerOperator = '+' | '-' | '*' | '/' | '%' | '&&' | '||' | Comparison;
export type BinaryOperator = IntegerOperator | 'apply' | ',' | ':=';

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly span: Span;
}

export interface Literal extends Node<'int'> {
  readonly value: bigint;
}

export interface Name extends Node<'name'> {
  readonly name: string;
  binding?: Binder | Declaration;
}

export interface Lambda extends Node<'fun'> {
  readonly parameter: Binder;
  readonly type: MethodType;
  readonly body: Term;
  /** The name by which a `letrec` calls itself. */
  readonly self?: Binder;
  /** What to call the methods that this lambda makes. */
  label: string;
}

export interface Unary extends Node<'unary'> {
  readonly operator: UnaryOperator;
  readonly operand: Term;
  /** For `ref`: what to call the cells that it makes. */
  label?: string;
  /** For `ref`: the type of what they hold. */
  content?: Type;
}

export interface Binary extends Node<'binary'> {
  readonly operator: BinaryOperator;
  readonly operatorSpan: Span;
  readonly left: Term;
  readonly right: Term;
}

export interface Conditional extends Node<'if'> {
  readonly condition: Term;
  readonly yes: Term;
  readonly no: Term;
}

/** `let x = bound in body`, and with no binder `bound; body`, which the paper reads as a `let`. */
export interface Let extends Node<'let'> {
  readonly binder?: Binder;
  readonly bound: Term;
  readonly body: Term;
}

export interface Letrec extends Node<'letrec'> {
  readonly binder: Binder;
  readonly lambda: Lambda;
  readonly body: Term;
}

export type Term = Literal | Node<'unit'> | Name | Lambda | Unary | Binary | Conditional | Let | Letrec;

/** A declaration's span is that of its name. */
interface Named<Kind extends string> extends Node<Kind> {
  readonly name: string;
}

export interface Import extends Named<'import'> {
  readonly type: MethodType;
}

export interface MethodDeclaration extends Named<'method'> {
  readonly isPublic: boolean;
  readonly lambda: Lambda;
}

export interface ReferenceDeclaration extends Named<'reference'> {
  readonly initial: Literal | Name | Lambda;
  content?: Type;
}

export type Declaration = Import | MethodDeclaration | ReferenceDeclaration;

export interface Bounds {
  readonly k: number;
  readonly l: number;
  /** The most moves that a play may have. */
  readonly moves?: number;
}

export const defaultBounds: Bounds = { k: 4, l: 4 };
export const unbounded: Bounds = { k: Number.POSITIVE_INFINITY, l: Number.POSITIVE_INFINITY };

export function showBounds({ k, l, moves }: Bounds): string {
  const named = Object.entries({ k, l, moves }).filter(([, bound]) => Number.isFinite(bound));
  return named.map(([name, bound]) => `${name} ≤ ${bound}`).join(', ');
}

/** One file: a library, or with a `main` a client. */
export interface Module {
  readonly source: Source;
  readonly bounds?: Bounds;
  readonly declarations: readonly Declaration[];
  readonly main?: { readonly span: Span; readonly body: Term };
}

export function children(term: Term): readonly Term[] {
  switch (term.kind) {
    case 'fun':
      return [term.body];
    case 'unary':
      return [term.operand];
    case 'binary':
      return [term.left, term.right];
    case 'if':
      return [term.condition, term.yes, term.no];
    case 'let':
      return [term.bound, term.body];
    case 'letrec':
      return [term.lambda, term.body];
    default:
      return [];
  }
}

/** Every term under the roots, parents first, without going below a term that `enter` rejects. */
export function subterms(roots: readonly Term[], enter: (term: Term) => boolean = () => true): Term[] {
  const found: Term[] = [];
  const waiting = roots.toReversed();
  for (let term = waiting.pop(); term; term = waiting.pop()) {
    found.push(term);
    if (enter(term)) waiting.push(...children(term).toReversed());
  }
  return found;
}

export function topLevelTerms({ declarations, main }: Module): Term[] {
  const terms = declarations.flatMap((declaration): Term[] => {
    if (declaration.kind === 'import') return [];
    return [declaration.kind === 'method' ? declaration.lambda : declaration.initial];
  });
  return main ? [...terms, main.body] : terms;
}

/** Whether a term can fail: an `assert`, or a division by anything but a non-zero literal. */
export function isAssertion(term: Term): boolean {
  if (term.kind === 'unary') return term.operator === 'assert';
  if (term.kind !== 'binary' || (term.operator !== '/' && term.operator !== '%')) return false;
  return term.right.kind !== 'int' || term.right.value === 0n;
}

/** Where a report places a term: a division at its operator, anything else at its start. */
export function siteOf(term: Term): Span {
  return term.kind === 'binary' && isAssertion(term) ? term.operatorSpan : term.span;
}

export function assertionsOf(module: Module): Term[] {
  return subterms(topLevelTerms(module))
    .filter(isAssertion)
    .sort((a, b) => siteOf(a).start - siteOf(b).start);
}

/** How tightly each infix operator binds. All of them group to the left. */
export const precedence: ReadonlyMap<string, number> = new Map(
  [[','], ['||'], ['&&'], ['<', '>', '<=', '>=', '==', '!='], ['+', '-'], ['*', '/', '%']].flatMap((operators, level) =>
    operators.map((operator): [string, number] => [operator, level + 1]),
  ),
);

export function isComparison(operator: string): operator is Comparison {
  return precedence.get(operator) === precedence.get('==');
}
