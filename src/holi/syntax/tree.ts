import type { Bounds } from '../../core/bounds.js';
import type { BinaryOperator, UnaryOperator } from '../../core/primitives.js';
import type { Source, Span } from '../../core/source.js';
import type { Binder, Declaration, MethodDeclaration } from '../../core/term.js';
import type { ListType, MethodType, Type } from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';

// HOLi as it is written. The few fields that are not `readonly` are filled in once, by name resolution or the type checker.

export interface BinderSyntax {
  readonly kind: 'local';
  readonly name: string;
  readonly span: Span;
  /** For a tuple: the names of its parts. */
  readonly parts?: readonly string[];
}

interface SyntaxOf<Kind extends string> {
  readonly kind: Kind;
  readonly span: Span;
  /** The text does not spell it out: it takes a tuple apart. */
  readonly isImplied?: boolean;
}

export interface LiteralSyntax extends SyntaxOf<'int'> {
  readonly value: bigint;
}

/** What a name in a typed term stands for, if that belongs to a program that is already running. */
export interface OuterBinding {
  readonly kind: 'outer';
  readonly target: Binder | Declaration;
}

export interface NameSyntax extends SyntaxOf<'name'> {
  readonly name: string;
  binding?: BinderSyntax | DeclarationSyntax | ConstantSyntax | OuterBinding;
}

export interface LambdaSyntax extends SyntaxOf<'fun'> {
  readonly parameter: BinderSyntax;
  readonly type: MethodType;
  readonly body: Syntax;
  /** The name by which a `letrec` calls itself. */
  readonly self?: BinderSyntax;
  /** What to call the methods that this lambda makes. */
  label: string;
}

export interface UnarySyntax extends SyntaxOf<'unary'> {
  /** For `assert`: the words to show with its verdict. */
  readonly message?: string;
  readonly operator: UnaryOperator;
  readonly operand: Syntax;
  /** For `ref`: what to call the cells that it makes. */
  label?: string;
  /** For `ref`: the type of what they hold. For `map`: the map's own. */
  content?: Type;
}

export interface BinarySyntax extends SyntaxOf<'binary'> {
  readonly operator: BinaryOperator;
  readonly operatorSpan: Span;
  readonly left: Syntax;
  readonly right: Syntax;
  /** For `[]`: whether it is known to index a map. */
  isTotal?: boolean;
  /** For `r[a][b] := v`: how many of the indices lie inside the cell that is written. */
  keys?: number;
}

export interface NilSyntax extends SyntaxOf<'nil'> {
  type?: ListType;
}

export interface WhileSyntax extends SyntaxOf<'while'> {
  readonly condition: Syntax;
  readonly body: Syntax;
}

export interface TrySyntax extends SyntaxOf<'try'> {
  readonly body: Syntax;
  readonly handler: Syntax;
  readonly isFinally: boolean;
}

export interface ConditionalSyntax extends SyntaxOf<'if'> {
  readonly condition: Syntax;
  readonly yes: Syntax;
  readonly no: Syntax;
}

/** `let x = bound in body`, and with no binder `bound; body`, which the paper reads as a `let`. */
export interface LetSyntax extends SyntaxOf<'let'> {
  readonly binder?: BinderSyntax;
  readonly bound: Syntax;
  readonly body: Syntax;
}

export interface LetrecSyntax extends SyntaxOf<'letrec'> {
  readonly binder: BinderSyntax;
  readonly lambda: LambdaSyntax;
  readonly body: Syntax;
}

export type Syntax =
  | LiteralSyntax
  | SyntaxOf<'unit'>
  | NameSyntax
  | LambdaSyntax
  | UnarySyntax
  | BinarySyntax
  | ConditionalSyntax
  | LetSyntax
  | LetrecSyntax
  | NilSyntax
  | WhileSyntax
  | TrySyntax;

/** A declaration's span is that of its name. */
interface DeclarationSyntaxOf<Kind extends string> extends SyntaxOf<Kind> {
  readonly name: string;
}

export interface ImportSyntax extends DeclarationSyntaxOf<'import'> {
  readonly type: MethodType;
}

export interface MethodSyntax extends DeclarationSyntaxOf<'method'> {
  readonly isPublic: boolean;
  readonly lambda: LambdaSyntax;
  /** An invariant is a method that has no name in scope. */
  readonly invariant?: MethodDeclaration['invariant'];
}

export interface ReferenceSyntax extends DeclarationSyntaxOf<'reference'> {
  initial: Syntax;
  /** Declared, but for a `fun`, whose first value gives it. */
  content?: Type;
}

/** A name for a number. The core never sees it. */
export interface ConstantSyntax extends DeclarationSyntaxOf<'constant'> {
  readonly initial: Syntax;
  readonly type: Type;
  value?: bigint;
}

export type DeclarationSyntax = ImportSyntax | MethodSyntax | ReferenceSyntax;

/** One file: a library, or with a `main` a client. */
export interface ModuleSyntax {
  readonly source: Source;
  readonly bounds?: Bounds;
  readonly clientThrows: boolean;
  readonly comparedTypes: MethodType[];
  readonly declarations: DeclarationSyntax[];
  readonly constants: readonly ConstantSyntax[];
  readonly main?: { readonly span: Span; readonly body: Syntax };
}

export function childrenOf(term: Syntax): readonly Syntax[] {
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
    case 'while':
      return [term.condition, term.body];
    case 'try':
      return [term.body, term.handler];
    case 'nil':
    case 'int':
    case 'unit':
    case 'name':
      return [];
    default:
      return unreachable(term);
  }
}

export function isIndex(term: Syntax): term is BinarySyntax & { readonly operator: '[]' } {
  return term.kind === 'binary' && term.operator === '[]';
}

/** For `r[a][b]`: the terms `r[a]` and `r[a][b]`. */
export function indicesOf(term: Syntax): BinarySyntax[] {
  const indices: BinarySyntax[] = [];
  for (let inner = term; isIndex(inner); inner = inner.left) indices.push(inner);
  return indices.reverse();
}

/** The indices of an assignment that lie inside its cell. Where no type says otherwise, all do. */
export function writtenIndices({ left, keys }: BinarySyntax): BinarySyntax[] {
  const indices = indicesOf(left);
  return indices.slice(indices.length - (keys ?? indices.length));
}

/** A term and all that is under it, parents first. */
export function partsOf(root: Syntax): Syntax[] {
  const found: Syntax[] = [];
  const waiting = [root];
  for (let term = waiting.pop(); term; term = waiting.pop()) {
    found.push(term);
    waiting.push(...childrenOf(term).toReversed());
  }
  return found;
}

export function rootsOf({ declarations, main }: ModuleSyntax): Syntax[] {
  const terms = declarations.flatMap((declaration): Syntax[] => {
    if (declaration.kind === 'import') return [];
    return [declaration.kind === 'method' ? declaration.lambda : declaration.initial];
  });
  return main ? [...terms, main.body] : terms;
}
