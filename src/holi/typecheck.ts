import { type Diagnostic, warning } from '../core/diagnostic.js';
import { limits } from '../core/limits.js';
import { binaryPrimitives, unaryPrimitives } from '../core/primitives.js';
import { type Recursion, recurse } from '../core/recursion.js';
import { intType, listType, pairType, refType, type Type, unitType } from '../core/type.js';
import { unreachable } from '../core/unreachable.js';
import { Holes } from './holes.js';
import {
  type BinarySyntax,
  type ConstantSyntax,
  type DeclarationSyntax,
  indicesOf,
  isIndex,
  type LambdaSyntax,
  type ModuleSyntax,
  partsOf,
  rootsOf,
  type Syntax,
  type UnarySyntax,
} from './syntax/tree.js';
import { expectKind, expectType, type Inferred, known, type TypeContext } from './type-context.js';
import { inferBinaryOnCollection, inferIndex, inferUnaryOnCollection, writeToValue } from './typecheck-collections.js';

/** The typing rules of Figure 1, with cells. A mismatch is a warning unless `strict`, because HOLiK never checked. */
export function typecheck(module: ModuleSyntax, strict: boolean): Diagnostic[] {
  const context: TypeContext = {
    locals: new Map(),
    diagnostics: [],
    strict,
    holes: new Holes(),
    comparedTypes: module.comparedTypes,
  };
  for (const declaration of module.declarations) {
    if (declaration.kind === 'reference') declaration.content ??= initialType(declaration.initial);
  }
  const declared = new Map(
    module.declarations.flatMap((each) => (each.kind === 'reference' ? [[each.initial, each.content]] : [])),
  );
  for (const term of rootsOf(module)) {
    const type = recurse(infer(term, context));
    const content = declared.get(term);
    if (type && content) context.holes.fit(type, content);
    if (term === module.main?.body) expectType(term, type, unitType, '`main`', context);
  }
  for (const term of rootsOf(module).flatMap(partsOf)) fillIn(term, context.holes);
  return context.diagnostics;
}

function fillIn(term: Syntax, holes: Holes): void {
  if (term.kind === 'unary' && term.content) term.content = holes.filled(term.content);
  if (term.kind === 'nil' && term.type) term.type = listType(holes.filled(term.type.item));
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
      if (term.operator === ':=' && isIndex(term.left)) return yield inferWriteOfItem(term, context);
      return small(inferBinary(term, yield infer(term.left, context), yield infer(term.right, context), context));
    case 'if': {
      expectType(term.condition, yield infer(term.condition, context), intType, 'A condition', context);
      const yes = yield infer(term.yes, context);
      const no = yield infer(term.no, context);
      return common(yes, no, term.no, 'Like its `then` branch, this branch', context);
    }
    case 'nil':
      term.type = listType(context.holes.make());
      return term.type;
    case 'while':
      expectType(term.condition, yield infer(term.condition, context), intType, 'A condition', context);
      yield infer(term.body, context);
      return unitType;
    case 'try': {
      const body = yield infer(term.body, context);
      const handler = yield infer(term.handler, context);
      return term.isFinally ? body : common(body, handler, term.handler, 'Like its `try` block, this block', context);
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

function common(first: Inferred, second: Inferred, term: Syntax, role: string, context: TypeContext): Inferred {
  return !first || expectType(term, second, first, role, context) ? (first ?? second) : undefined;
}

/** In `a[i][j] := v`, the cell that is written is the first of `a`, `a[i]` and `a[i][j]` that is one. */
function* inferWriteOfItem(term: BinarySyntax, context: TypeContext): Recursion<Inferred> {
  const indices = indicesOf(term.left);
  const base = (indices[0] as BinarySyntax).left;
  let type = known(yield infer(base, context), context);
  let keys = type ? undefined : indices.length;
  for (const [at, index] of indices.entries()) {
    const isCell = type?.kind === 'ref' && keys === undefined;
    if (isCell) keys = indices.length - at;
    const whole = isCell && type?.kind === 'ref' ? type.content : type;
    type = known(inferIndex(index, whole, yield infer(index.right, context), context), context);
  }
  const value = yield infer(term.right, context);
  const isItemCell = type?.kind === 'ref' && keys === undefined;
  term.keys = isItemCell ? 0 : keys;
  if (term.keys === undefined) context.diagnostics.push(writeToValue(base));
  else if (type)
    expectType(
      term.right,
      value,
      isItemCell && type.kind === 'ref' ? type.content : type,
      'The value assigned',
      context,
    );
  return unitType;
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
    case 'throw':
    case 'revert':
      return context.holes.make();
    case 'map':
    case 'sum':
    case 'len':
      return inferUnaryOnCollection(term, term.operator, operand, context);
    case 'assert':
    case 'assume':
    case 'not':
    case '-':
      expectType(term.operand, operand, intType, `The operand of \`${term.operator}\``, context);
      return unaryPrimitives[term.operator].role === 'calculate' ? intType : unitType;
    case 'foreign':
      throw new Error('HOLi has no foreign operations');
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
      for (const type of [left, right].map((each) => known(each, context)))
        if (type?.kind === 'method') context.comparedTypes.push(type);
      if (!left || !right) return intType;
      warnOfComparedGlobals(term, context);
      expectOperands(term, [left, right], comparedType(known(left, context), known(right, context)), context);
      return intType;
    case 'collect':
      return inferBinaryOnCollection(term, left, right, context);
    case 'write item':
      throw new Error('the parser does not make this operator');
    case 'calculate':
    case 'divide':
    case 'order':
      expectOperands(term, [left, right], intType, context);
      return intType;
    default:
      return unreachable(role);
  }
}

/** Cells and methods are compared by identity. */
function comparedType(left: Inferred, right: Inferred): Type {
  return left && left.kind === right?.kind && (left.kind === 'ref' || left.kind === 'method') ? left : intType;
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
