import { type BinaryOperator, binaryPrimitives, type UnaryOperator, unaryPrimitives } from './primitives.js';
import type { MethodType, Type } from './type.js';
import { unreachable } from './unreachable.js';

// The terms that the machine runs. A front end makes them, and they say nothing of the text that they came from:
// that is in the program's `origins`, by id.

export type Player = 'O' | 'P';

/** No two nodes of a program have the same. */
export type NodeId = number;

export interface Binder {
  readonly kind: 'local';
  readonly id: NodeId;
  readonly name: string;
  /** How many binders enclose this one: its address in an environment. */
  readonly level: number;
  /** For a tuple that the user knows only by its parts: their names. Like pairs, they group to the left. */
  readonly parts?: readonly string[];
}

interface TermOf<Kind extends string> {
  readonly kind: Kind;
  readonly id: NodeId;
  /** Whose code it is. Only a linked program has code of O's. */
  readonly owner: Player;
}

export interface Literal extends TermOf<'int'> {
  readonly value: bigint;
}

export interface Name extends TermOf<'name'> {
  readonly name: string;
  readonly binding: Binder | Declaration;
}

export interface Lambda extends TermOf<'fun'> {
  readonly parameter: Binder;
  readonly type: MethodType;
  readonly body: Term;
  /** The name by which a `letrec` calls itself. */
  readonly self?: Binder;
  /** What to call the methods that this lambda makes. */
  readonly label: string;
}

export interface Unary extends TermOf<'unary'> {
  readonly operator: UnaryOperator;
  readonly operand: Term;
  /** For `ref`: what to call the cells that it makes, and the type of what they hold. */
  readonly label?: string;
  readonly content?: Type;
}

export interface Binary extends TermOf<'binary'> {
  readonly operator: BinaryOperator;
  readonly left: Term;
  readonly right: Term;
}

export interface Conditional extends TermOf<'if'> {
  readonly condition: Term;
  readonly yes: Term;
  readonly no: Term;
}

/** `let x = bound in body`, and with no binder `bound; body`, which the paper reads as a `let`. */
export interface Let extends TermOf<'let'> {
  readonly binder?: Binder;
  readonly bound: Term;
  readonly body: Term;
}

export interface Letrec extends TermOf<'letrec'> {
  readonly binder: Binder;
  readonly lambda: Lambda;
  readonly body: Term;
}

export type Term = Literal | TermOf<'unit'> | Name | Lambda | Unary | Binary | Conditional | Let | Letrec;

interface DeclarationOf<Kind extends string> {
  readonly kind: Kind;
  readonly id: NodeId;
  readonly name: string;
}

export interface Import extends DeclarationOf<'import'> {
  readonly type: MethodType;
}

export interface MethodDeclaration extends DeclarationOf<'method'> {
  readonly isPublic: boolean;
  readonly lambda: Lambda;
}

export interface ReferenceDeclaration extends DeclarationOf<'reference'> {
  /** Takes no step to evaluate: a number, `()`, a declared name, a lambda, or a pair of such. */
  readonly initial: Term;
  readonly content: Type;
}

export type Declaration = Import | MethodDeclaration | ReferenceDeclaration;

export function children(term: Term): readonly Term[] {
  switch (term.kind) {
    case 'int':
    case 'unit':
    case 'name':
      return [];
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
      return unreachable(term);
  }
}

/** The variables that a term itself binds. */
export function bindersOf(term: Term): readonly Binder[] {
  switch (term.kind) {
    case 'fun':
      return term.self ? [term.parameter, term.self] : [term.parameter];
    case 'let':
    case 'letrec':
      return term.binder ? [term.binder] : [];
    case 'int':
    case 'unit':
    case 'name':
    case 'unary':
    case 'binary':
    case 'if':
      return [];
    default:
      return unreachable(term);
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

export function isCall(term: Term): term is Binary & { readonly operator: 'apply' } {
  return term.kind === 'binary' && term.operator === 'apply';
}

/** Whether a term can fail: an `assert`, or a division by anything but a non-zero literal. */
export function isAssertion(term: Term): boolean {
  if (term.kind === 'unary') return unaryPrimitives[term.operator].role === 'assert';
  if (term.kind !== 'binary' || binaryPrimitives[term.operator].role !== 'divide') return false;
  return term.right.kind !== 'int' || term.right.value === 0n;
}

export function isAssumption(term: Term): boolean {
  return term.kind === 'unary' && unaryPrimitives[term.operator].role === 'assume';
}
