import { type BinaryOperator, binaryPrimitives, type UnaryOperator, unaryPrimitives } from './primitives.js';
import type { ListType, MethodType, Type } from './type.js';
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
  /** For that of a `let`: the front end vouches that its value is an integer from the one to the other. */
  readonly range?: readonly [least: bigint, most: bigint];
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
  /** A call of it counts towards k only if it recurs, and never towards l. */
  readonly isFree?: boolean;
}

/**
 * An operation on integers, pairs and lists that the core has no term for, such as a hash. machine/foreign.ts has what
 * it computes. This is all that the analyses know of it.
 */
export interface Foreign {
  readonly name: string;
  readonly result: Type;
  /** It always goes on, with no branch and no constraint. */
  readonly isTotal?: boolean;
  /** Its result equals its operand. */
  readonly isIdentity?: boolean;
  /** Its result may differ from one time to the next. */
  readonly isArbitrary?: boolean;
  /** It takes and gives a pair, whose left side is its own record of earlier results. */
  readonly remembers?: boolean;
  /** It may get stuck on something that the front end does not support, or `always` does. */
  readonly unsupported?: 'sometimes' | 'always';
}

export interface Unary extends TermOf<'unary'> {
  readonly operator: UnaryOperator;
  readonly operand: Term;
  /** For `ref`: what to call the cells that it makes. */
  readonly label?: string;
  /** For `ref`: the type of what they hold. For `map`: the map's own. */
  readonly content?: Type;
  /** For `map`: nothing will ask for its sum. */
  readonly hasNoSum?: boolean;
  /** For `assume`: the condition joins the path condition with no branch, as the range of a parameter's type does. */
  readonly isGiven?: boolean;
  /** For a read: it serves only a write that is ambient. See `Binary`. */
  readonly isAmbient?: boolean;
  readonly foreign?: Foreign;
}

export interface Binary extends TermOf<'binary'> {
  readonly operator: BinaryOperator;
  readonly left: Term;
  readonly right: Term;
  /** For `[]` and `[]:=`: they index only maps, which have every key. On a list they are then stuck.
   * For a division: the code has ruled out a divisor of 0. */
  readonly isTotal?: boolean;
  /**
   * For a write: the front end vouches that no play needs a call for its sake, since O can do the same with whatever
   * move it makes next. Letting time pass is such a write.
   */
  readonly isAmbient?: boolean;
}

/** The empty list. */
export interface Nil extends TermOf<'nil'> {
  readonly type: ListType;
}

/** Runs `round` until that gives 0. Each way through it ends in a literal: `while C do M` is `if C then M; 1 else 0`. */
export interface Loop extends TermOf<'loop'> {
  readonly round: Conditional;
}

export interface Try extends TermOf<'try'> {
  readonly body: Term;
  /** Runs if the body throws or reverts. With `isFinally` it always runs, and then the body's outcome stands. */
  readonly handler: Term;
  readonly isFinally: boolean;
  /** In the handler of a `catch`: the value that was thrown. */
  readonly binder?: Binder;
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

export type Term =
  Literal | TermOf<'unit'> | Name | Lambda | Unary | Binary | Conditional | Let | Letrec | Nil | Loop | Try;

interface DeclarationOf<Kind extends string> {
  readonly kind: Kind;
  readonly id: NodeId;
  readonly name: string;
}

export interface Import extends DeclarationOf<'import'> {
  readonly type: MethodType;
  /** With this, O may always answer with `revert`, which carries a value of this type. */
  readonly revertsWith?: Type;
}

export interface MethodDeclaration extends DeclarationOf<'method'> {
  readonly isPublic: boolean;
  readonly lambda: Lambda;
  /**
   * Makes it an invariant, which no code calls. Its body is an assertion, which must pass for every argument
   * whenever O has control: `always`, or only `between` calls, while none is open.
   */
  readonly invariant?: 'between' | 'always';
  /** O is not offered it while this global holds 0. That only saves work: its own code must exclude such a call. */
  readonly enabledBy?: ReferenceDeclaration;
  /** The front end vouches that every play starts with a call of it, which clears `enabledBy` before anything else,
   * and that no play goes on if that call reverts. */
  readonly isFirst?: boolean;
  /** The front end vouches that no call of it changes what another sees. */
  readonly isView?: boolean;
  /** For a view: calls that O makes inside it may take paths which they could not take outside it. */
  readonly altersNestedCalls?: boolean;
}

export interface ReferenceDeclaration extends DeclarationOf<'reference'> {
  /** Takes no step to evaluate: a number, `()`, a declared name, a lambda, or a pair, list or map of such. */
  readonly initial: Term;
  readonly content: Type;
}

export type Declaration = Import | MethodDeclaration | ReferenceDeclaration;

export function children(term: Term): readonly Term[] {
  switch (term.kind) {
    case 'int':
    case 'unit':
    case 'name':
    case 'nil':
      return [];
    case 'loop':
      return [term.round];
    case 'try':
      return [term.body, term.handler];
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
    case 'try':
      return term.binder ? [term.binder] : [];
    case 'nil':
    case 'loop':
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

/** Whether a term can fail: an `assert`, an index into a list, or a division by anything but a non-zero literal. */
export function isAssertion(term: Term): boolean {
  if (term.kind === 'unary') return unaryPrimitives[term.operator].role === 'assert';
  if (isIndexing(term)) return !term.isTotal;
  if (term.kind !== 'binary' || binaryPrimitives[term.operator].role !== 'divide') return false;
  return !term.isTotal && (term.right.kind !== 'int' || term.right.value === 0n);
}

export function isIndexing(term: Term): term is Binary & { readonly operator: '[]' | '[]:=' } {
  return term.kind === 'binary' && (term.operator === '[]' || term.operator === '[]:=');
}

export function isUnsupported(term: Term): boolean {
  return term.kind === 'unary' && term.foreign?.unsupported !== undefined;
}

export function isAssumption(term: Term): boolean {
  return term.kind === 'unary' && unaryPrimitives[term.operator].role === 'assume';
}
