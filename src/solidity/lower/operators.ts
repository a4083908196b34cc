// Operators and assignments, in the legacy compiler's order: the right side first.

import type { Assignment, BinaryOperation, Conditional, Expression, UnaryOperation } from 'solidity-ast';
import { OutOfScope } from '../data/wire.js';
import { withoutParentheses } from '../syntax.js';
import type { SolidityType } from '../types.js';
import { isInStorage, isReference, isValueType, typeName } from '../types.js';
import { arithmetic, complement } from './arithmetic.js';
import type { Code } from './code.js';
import { binary, branch, no, not, noValue, numberIn, op, part, tuple, yes } from './code.js';
import { convert, mobileType, numberAs } from './convert.js';
import { noteDirt } from './dirt.js';
import { callFunction } from './functions.js';
import type { Operand } from './operand.js';
import { noOperand, partsOfResult, resultsOperand } from './operand.js';
import { inCompilersOrder, refuseIfAssignedLate } from './order.js';
import type { Scope } from './scope.js';
import { evaluate, typeOf } from './scope.js';
import type { Target } from './targets.js';
import { locate } from './targets.js';

export function binaryOperation(scope: Scope, node: BinaryOperation): Operand {
  const { operator, leftExpression, rightExpression } = node;
  const type = typeOf(scope, node);
  if (node.function) return userOperator(scope, node.function, [leftExpression, rightExpression]);
  if (operator === '&&' || operator === '||') return { type, code: shortCircuit(scope, node) };
  const chosen = selection(scope, node);
  if (chosen) return { type, code: chosen };
  const common = mobileType(typeOf(scope, { typeDescriptions: node.commonType }));
  const [right, left] = inCompilersOrder(scope, [rightExpression, leftExpression]) as [Operand, Operand];
  return { type, code: operate(scope, operator, common, left, right) };
}

/** `b ^ ((a ^ b) * k)` is how libraries choose with no jump. Where `k` is 0 or 1 it needs no bits, which symbols lack. */
function selection(scope: Scope, node: BinaryOperation): Code | undefined {
  const sidesOf = (written: Expression | undefined, operator: string): Expression[] => {
    const bare = written && withoutParentheses(written);
    const isSuch = bare?.nodeType === 'BinaryOperation' && bare.operator === operator && !bare.function;
    return isSuch ? [bare.leftExpression, bare.rightExpression] : [];
  };
  const fixed = (written: Expression | undefined): Operand | undefined => {
    const variable = written?.nodeType === 'Identifier' && scope.variables.get(written.referencedDeclaration ?? -1);
    return variable && 'operand' in variable ? variable.operand : undefined;
  };
  const [outer, product] = sidesOf(node, '^');
  const [difference, factor] = sidesOf(product, '*');
  const [a, b] = sidesOf(difference, '^').map(fixed);
  const type = typeOf(scope, node);
  if (!a || !b || !factor || b !== fixed(outer) || type.kind !== 'integer') return undefined;
  if ([difference, factor].some((each) => each && typeName(typeOf(scope, each)) !== typeName(type))) return undefined;
  const { builder } = scope;
  const k = evaluate(scope, factor).code;
  const xor = (left: Code, right: Code): Code => arithmetic(scope, '^', type, left, right);
  const inGeneral = (): Code => xor(b.code, arithmetic(scope, '*', type, xor(a.code, b.code), k));
  const unlessZero = (): Code => builder.choose(op(k, '==', yes), () => a.code, inGeneral);
  return builder.bind(builder.choose(k, unlessZero, () => b.code));
}

function operate(scope: Scope, operator: string, type: SolidityType, left: Operand, right: Operand): Code {
  if (!isValueType(type)) throw new OutOfScope(`\`${operator}\` on ${typeName(type)}`);
  const keepsType = ['<<', '>>', '**'].includes(operator);
  return arithmetic(
    scope,
    operator,
    type,
    numberAs(scope, left, type),
    keepsType ? right.code : numberAs(scope, right, type),
  );
}

function userOperator(scope: Scope, id: number, operands: readonly Expression[]): Operand {
  const definition = scope.lowering.project.syntax.get(id, 'FunctionDefinition');
  return resultsOperand(
    callFunction(
      scope,
      definition,
      operands.map((operand) => evaluate(scope, operand)),
    ),
  );
}

/** A right side that can neither fail nor change anything is evaluated in any case, which saves a branch. */
function shortCircuit(scope: Scope, { operator, leftExpression, rightExpression }: BinaryOperation): Code {
  const { builder } = scope;
  const left = evaluate(scope, leftExpression).code;
  const right = builder.nested(() => evaluate(scope, rightExpression).code);
  const isAnd = operator === '&&';
  if (onlyReads(right) && numberIn(left) === undefined) return builder.bind(binary(left, isAnd ? '&&' : '||', right));
  const fork = { test: scope.lowering.span(leftExpression) };
  return builder.bind(isAnd ? branch(left, right, no, fork) : branch(left, yes, right, fork));
}

export function onlyReads(code: Code): boolean {
  if (code.kind === 'at') return onlyReads(code.code);
  if (code.kind === 'let') return onlyReads(code.bound) && onlyReads(code.body);
  if (code.kind === 'unary') return ['!', 'fst', 'snd'].includes(code.operator) && onlyReads(code.operand);
  if (code.kind !== 'binary')
    return code.kind === 'int' || code.kind === 'unit' || code.kind === 'local' || code.kind === 'global';
  return !['apply', ':=', '[]:='].includes(code.operator) && onlyReads(code.left) && onlyReads(code.right);
}

export function unaryOperation(scope: Scope, node: UnaryOperation): Operand {
  const { operator, subExpression } = node;
  const type = typeOf(scope, node);
  if (node.function) return userOperator(scope, node.function, [subExpression]);
  if (operator === 'delete') {
    locate(scope, subExpression).clear();
    return noOperand;
  }
  if (!isValueType(type)) throw new OutOfScope(`\`${operator}\` on ${typeName(type)}`);
  if (operator === '++' || operator === '--') {
    const target = locate(scope, subExpression);
    const before = target.get();
    const after = { type, code: arithmetic(scope, operator === '++' ? '+' : '-', type, before.code, yes) };
    target.set(after);
    return node.prefix ? after : before;
  }
  const { code } = evaluate(scope, subExpression);
  if (operator === '-') return { type, code: arithmetic(scope, '-', type, no, code) };
  if (operator === '~') noteDirt(scope, type);
  return { type, code: operator === '!' ? not(code) : complement(code, type) };
}

/** A place to assign to, or the parts of a tuple of them. */
type Targets = Target | undefined | readonly Targets[];

export function assignment(scope: Scope, { operator, leftHandSide, rightHandSide }: Assignment): Operand {
  refuseIfAssignedLate(scope, leftHandSide, rightHandSide);
  const right = readyFor(scope, evaluate(scope, rightHandSide), typeOf(scope, leftHandSide));
  const left = withoutParentheses(leftHandSide);
  if (left.nodeType === 'TupleExpression') {
    assignAll(locateAll(scope, left), right);
    return noOperand;
  }
  const target = locate(scope, left);
  const { type } = target;
  const value =
    operator === '=' ? right : { type, code: operate(scope, operator.slice(0, -1), type, target.get(), right) };
  const assigned = isInStorage(type) ? value : convert(scope, value, type);
  target.set(assigned);
  return isInStorage(type) ? target.get() : assigned;
}

/** What goes to memory is copied there before the left side is evaluated, or any part of it is assigned. */
function readyFor(scope: Scope, value: Operand, type: SolidityType | undefined): Operand {
  if (type?.kind === 'tuple' && value.parts)
    return { ...value, parts: value.parts.map((each, at) => each && readyFor(scope, each, type.parts[at])) };
  return type && isReference(type) && type.location === 'memory' ? convert(scope, value, type) : value;
}

function locateAll(scope: Scope, written: Expression | null): Targets {
  const node = written && withoutParentheses(written);
  if (node?.nodeType === 'TupleExpression') return node.components.map((component) => locateAll(scope, component));
  return node ? locate(scope, node) : undefined;
}

/** The last part first. */
function assignAll(targets: Targets, value: Operand | undefined): void {
  if (!targets || !value) return;
  if ('set' in targets) targets.set(value);
  else for (const [at, target] of [...targets.entries()].reverse()) assignAll(target, partsOfResult(value)[at]);
}

export function conditional(scope: Scope, node: Conditional): Operand {
  const { builder } = scope;
  const type = typeOf(scope, node);
  const side = (expression: Expression) => (): Code => packed(convert(scope, evaluate(scope, expression), type));
  const condition = evaluate(scope, node.condition).code;
  const fork = { test: scope.lowering.span(node.condition) };
  return unpacked(
    builder.bind(builder.choose(condition, side(node.trueExpression), side(node.falseExpression), fork)),
    type,
  );
}

function packed({ code, parts }: Operand): Code {
  return parts ? tuple(parts.map((each) => (each ? packed(each) : noValue))) : code;
}

function unpacked(code: Code, type: SolidityType): Operand {
  if (type.kind !== 'tuple') return { type, code };
  const parts = type.parts.map((each, at) => each && unpacked(part(code, at, type.parts.length), each));
  return { type, code: noValue, parts };
}
