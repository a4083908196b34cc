import type { Expression, Identifier, IndexRangeAccess, Literal, TupleExpression } from 'solidity-ast';
import { unreachable } from '../../core/unreachable.js';
import { sliceOfBytes } from '../data/bytes.js';
import { OutOfScope } from '../data/wire.js';
import type { SolidityType } from '../types.js';
import { isValueType } from '../types.js';
import { guarded } from './assertions.js';
import { functionCall } from './calls.js';
import type { Code } from './code.js';
import { all, binary, int, local, no, noValue, op, read, second, yes } from './code.js';
import { bytesIn, convert } from './convert.js';
import { pointerToFunction } from './internal-calls.js';
import { computed } from './literals.js';
import { memberAccess } from './members.js';
import type { Operand } from './operand.js';
import { textOperand } from './operand.js';
import { assignment, binaryOperation, conditional, unaryOperation } from './operators.js';
import { bytesCode, ensure, noBytes, revertWith } from './reverts.js';
import type { Scope } from './scope.js';
import { declarationOf, evaluate, typeOf } from './scope.js';
import { lengthOf, locate, variableTarget } from './targets.js';

export function lowerExpression(scope: Scope, node: Expression): Operand {
  const type = typeOf(scope, node);
  if (type.kind === 'rational' && type.denominator === 1n) return { type, code: int(type.numerator) };
  return guarded(scope, node, () => byKind(scope, node, type)) ?? standIn(scope, type);
}

/** For an expression that no path gets past. A plain number would settle later branches, and so hide their assertions. */
function standIn(scope: Scope, type: SolidityType): Operand {
  if (type.kind === 'tuple')
    return { type, code: noValue, parts: type.parts.map((each) => each && standIn(scope, each)) };
  return { type, code: isValueType(type) ? scope.builder.declare(local('tmp'), no) : revertWith(noBytes) };
}

function byKind(scope: Scope, node: Expression, type: SolidityType): Operand {
  if (type.kind === 'rational' || (type.kind === 'other' && /^u?fixed/.test(type.name)))
    throw new OutOfScope('a fraction');
  if (type.kind === 'typeName' || (type.kind === 'other' && node.nodeType !== 'FunctionCall'))
    return { type, code: noValue };
  switch (node.nodeType) {
    case 'Literal':
      return literal(node, type);
    case 'Identifier':
      return identifier(scope, node, type);
    case 'MemberAccess':
      return memberAccess(scope, node);
    case 'IndexAccess':
      return locate(scope, node).get();
    case 'IndexRangeAccess':
      return sliceOf(scope, node);
    case 'TupleExpression':
      return tupleExpression(scope, node, type);
    case 'UnaryOperation':
      return unaryOperation(scope, node);
    case 'BinaryOperation':
      return binaryOperation(scope, node);
    case 'Assignment':
      return assignment(scope, node);
    case 'Conditional':
      return conditional(scope, node);
    case 'FunctionCall':
      return functionCall(scope, node);
    // Alone, with no call, these do nothing but evaluate their parts.
    case 'FunctionCallOptions':
      for (const each of [node.expression, ...node.options]) evaluate(scope, each);
      return { type, code: no };
    case 'NewExpression':
    case 'ElementaryTypeNameExpression':
      return { type, code: no };
    default:
      return unreachable(node);
  }
}

function literal({ kind, value, hexValue }: Literal, type: SolidityType): Operand {
  if (kind === 'bool') return { type, code: value === 'true' ? yes : no };
  return kind === 'number'
    ? { type, code: int(BigInt((value ?? '').replaceAll('_', ''))) }
    : textOperand(bytesCode(hexValue));
}

function identifier(scope: Scope, node: Identifier, type: SolidityType): Operand {
  const declaration = declarationOf(scope, node);
  if (declaration?.nodeType === 'VariableDeclaration') return variableTarget(scope, declaration).get();
  if (declaration?.nodeType === 'FunctionDefinition') return { type, code: pointerToFunction(scope, node) };
  return { type, code: !declaration && node.name === 'this' ? scope.context.self : no };
}

function tupleExpression(scope: Scope, { components, isInlineArray }: TupleExpression, type: SolidityType): Operand {
  const [only] = components;
  if (type.kind === 'array' && isInlineArray) {
    const items = components.map((item) => convert(scope, evaluate(scope, item as Expression), type.item).code);
    return { type, code: scope.layouts.written(type, 'natural', items) };
  }
  if (only && components.length === 1) return evaluate(scope, only);
  return { type, code: noValue, parts: components.map((each) => (each ? evaluate(scope, each) : undefined)) };
}

function sliceOf(scope: Scope, { baseExpression, startExpression, endExpression }: IndexRangeAccess): Operand {
  const { builder, layouts } = scope;
  const base = evaluate(scope, baseExpression);
  const length = lengthOf(scope, base);
  const start = startExpression ? evaluate(scope, startExpression).code : no;
  const end = endExpression ? evaluate(scope, endExpression).code : length;
  builder.run(ensure(all([op(start, '<=', end), op(end, '<=', length)]), revertWith(noBytes)));
  const { type } = base;
  if (type.kind !== 'array') return textOperand(computed(builder, sliceOfBytes, bytesIn(scope, base), start, end));
  const itemAt = (index: Code): Code => binary(read(second(base.code)), '[]', op(start, '+', index));
  return { type, code: layouts.array(type, 'natural', builder.bind(op(end, '-', start)), itemAt) };
}
