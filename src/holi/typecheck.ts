import { type Diagnostic, error, warning } from '../core/diagnostic.js';
import { limits } from '../core/limits.js';
import { binaryPrimitives, unaryPrimitives } from '../core/primitives.js';
import { type Recursion, recurse } from '../core/recursion.js';
import { excerpt } from '../core/source.js';
import { intType, pairType, refType, sameType, showType, type Type, unitType, withoutBools } from '../core/type.js';
import { unreachable } from '../core/unreachable.js';
import type {
  BinarySyntax,
  BinderSyntax,
  ConstantSyntax,
  DeclarationSyntax,
  LambdaSyntax,
  ModuleSyntax,
  Syntax,
  UnarySyntax,
} from './syntax/tree.js';
import { rootsOf } from './syntax/tree.js';

/** Undefined after a mismatch, so that one mistake gives one message. */
type Inferred = Type | undefined;

interface TypeContext {
  readonly locals: Map<BinderSyntax, Inferred>;
  readonly diagnostics: Diagnostic[];
  readonly strict: boolean;
}

/** The typing rules of Figure 1, with cells. A mismatch is a warning unless `strict`, because HOLiK never checked. */
export function typecheck(module: ModuleSyntax, strict: boolean): Diagnostic[] {
  const context: TypeContext = { locals: new Map(), diagnostics: [], strict };
  for (const declaration of module.declarations) {
    if (declaration.kind === 'reference') declaration.content ??= initialType(declaration.initial);
  }
  for (const term of rootsOf(module)) {
    const type = recurse(infer(term, context));
    if (term === module.main?.body) expectType(term, type, unitType, '`main`', context);
  }
  return context.diagnostics;
}

function initialType(term: Syntax): Inferred {
  if (term.kind === 'fun') return term.type;
  if (term.kind !== 'name') return intType;
  return term.binding?.kind === 'method' || term.binding?.kind === 'import' ? declaredType(term.binding) : undefined;
}

export function declaredType(declaration: DeclarationSyntax | ConstantSyntax): Inferred {
  if (declaration.kind === 'constant') return declaration.type;
  if (declaration.kind === 'reference') return declaration.content && refType(declaration.content);
  return declaration.kind === 'import' ? declaration.type : declaration.lambda.type;
}

function* infer(term: Syntax, context: TypeContext): Recursion<Inferred> {
  switch (term.kind) {
    case 'int':
      return intType;
    case 'unit':
      return unitType;
    case 'name':
      if (term.binding?.kind === 'local') return context.locals.get(term.binding);
      return term.binding && term.binding.kind !== 'outer' ? declaredType(term.binding) : undefined;
    case 'fun':
      return yield inferLambda(term, context);
    case 'unary':
      return small(inferUnary(term, yield infer(term.operand, context), context));
    case 'binary':
      return small(inferBinary(term, yield infer(term.left, context), yield infer(term.right, context), context));
    case 'if': {
      expectType(term.condition, yield infer(term.condition, context), intType, 'A condition', context);
      const yes = yield infer(term.yes, context);
      const no = yield infer(term.no, context);
      return !yes || expectType(term.no, no, yes, 'Like its `then` branch, this branch', context)
        ? (yes ?? no)
        : undefined;
    }
    case 'let': {
      const bound = yield infer(term.bound, context);
      if (term.binder) context.locals.set(term.binder, bound);
      return yield infer(term.body, context);
    }
    case 'letrec':
      yield infer(term.lambda, context);
      return yield infer(term.body, context);
    default:
      return unreachable(term);
  }
}

/** The machine stops at a value this large, so its type is never needed. */
function small(type: Inferred): Inferred {
  return type && type.size <= limits.parts ? type : undefined;
}

function* inferLambda(term: LambdaSyntax, context: TypeContext): Recursion<Inferred> {
  if (term.self) context.locals.set(term.self, term.type);
  context.locals.set(term.parameter, term.type.parameter);
  const result = yield infer(term.body, context);
  let last = term.body;
  while (last.kind === 'let' || last.kind === 'letrec') last = last.body;
  expectType(last, result, term.type.result, `The result of \`${term.label}\``, context);
  return term.type;
}

function inferUnary(term: UnarySyntax, operand: Inferred, context: TypeContext): Inferred {
  switch (term.operator) {
    case '!':
      return expectKind(term.operand, operand, 'ref', '`!` reads a reference (`not` negates)', context)?.content;
    case 'ref':
      term.content = operand;
      return operand && refType(operand);
    case 'fst':
    case 'snd': {
      const rule = term.isImplied ? 'These names take a pair apart' : `\`${term.operator}\` takes a pair`;
      const pair = expectKind(term.operand, operand, 'pair', rule, context);
      return term.operator === 'fst' ? pair?.left : pair?.right;
    }
    case 'assert':
    case 'assume':
    case 'not':
    case '-':
      expectType(term.operand, operand, intType, `The operand of \`${term.operator}\``, context);
      return unaryPrimitives[term.operator].role === 'calculate' ? intType : unitType;
    default:
      return unreachable(term.operator);
  }
}

function inferBinary(term: BinarySyntax, left: Inferred, right: Inferred, context: TypeContext): Inferred {
  const { role } = binaryPrimitives[term.operator];
  switch (role) {
    case 'pair':
      return left && right && pairType(left, right);
    case 'call': {
      const method = expectKind(term.left, left, 'method', 'Only a method can be called (is a `;` missing?)', context);
      if (method) expectType(term.right, right, method.parameter, 'The argument', context);
      return method?.result;
    }
    case 'write': {
      const cell = expectKind(term.left, left, 'ref', '`:=` writes to a reference', context);
      if (cell) expectType(term.right, right, cell.content, 'The value assigned', context);
      return unitType;
    }
    case 'equate':
      if (!left || !right) return intType;
      warnOfComparedGlobals(term, context);
      expectOperands(term, [left, right], left.kind === 'ref' && right.kind === 'ref' ? left : intType, context);
      return intType;
    case 'calculate':
    case 'divide':
    case 'order':
      expectOperands(term, [left, right], intType, context);
      return intType;
    default:
      return unreachable(role);
  }
}

function expectOperands(term: BinarySyntax, found: readonly Inferred[], wanted: Type, context: TypeContext): void {
  expectType(term.left, found[0], wanted, `An operand of \`${term.operator}\``, context);
  expectType(term.right, found[1], wanted, `An operand of \`${term.operator}\``, context);
}

/** Two globals are compared by identity, so the answer never changes. Their contents were almost surely meant. */
function warnOfComparedGlobals({ left, right, operator, span }: BinarySyntax, { diagnostics }: TypeContext): void {
  if (left.kind !== 'name' || right.kind !== 'name') return;
  if (left.binding?.kind !== 'reference' || right.binding?.kind !== 'reference') return;
  const message = `This compares two references, not their contents. Write \`!${left.name} ${operator} !${right.name}\` for those.`;
  diagnostics.push(warning('compared-references', span, message));
}

/** A `bool` is an `int`. Inside a cell or a method the two must agree, since there the type says what O may play. */
function fits(found: Type, wanted: Type): boolean {
  return sameType(found, wanted) || (found.size === wanted.size && sameType(withoutBools(found), withoutBools(wanted)));
}

function expectType(term: Syntax, found: Inferred, wanted: Type, role: string, context: TypeContext): boolean {
  if (!found || fits(found, wanted)) return true;
  if (found.kind === 'ref' && fits(found.content, wanted)) missingRead(term, found, context);
  else {
    const types = `should have type \`${showType(wanted)}\`, but has type \`${showType(found)}\`.`;
    const isBareAssert = term.kind === 'unary' && term.operator === 'assert' && role.startsWith('An operand');
    mismatch(term, `${role} ${types}${isBareAssert ? ' Put the whole condition in parentheses.' : ''}`, context);
  }
  return false;
}

function expectKind<Kind extends Type['kind']>(
  term: Syntax,
  found: Inferred,
  kind: Kind,
  rule: string,
  context: TypeContext,
): Extract<Type, { kind: Kind }> | undefined {
  if (!found || found.kind === kind) return found as Extract<Type, { kind: Kind }> | undefined;
  if (found.kind === 'ref' && found.content.kind === kind) missingRead(term, found, context);
  else mismatch(term, `${rule}, but this has type \`${showType(found)}\`.`, context);
  return undefined;
}

function mismatch(term: Syntax, message: string, { diagnostics, strict }: TypeContext): void {
  diagnostics.push((strict ? error : warning)('type-mismatch', term.span, message));
}

/** Always an error: a reference in the place of its contents is a slip, and never runs as meant. */
function missingRead(term: Syntax, found: Type, { diagnostics }: TypeContext): void {
  const text = excerpt(term.span, 30);
  const fix = term.kind === 'name' ? `!${text}` : `!(${text})`;
  const message = `\`${text}\` is a reference, of type \`${showType(found)}\`, but its contents are needed. Write \`${fix}\`.`;
  diagnostics.push(error('missing-deref', term.span, message));
}
