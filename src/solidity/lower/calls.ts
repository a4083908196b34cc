import type { Expression, FunctionCall } from 'solidity-ast';
import { OutOfScope } from '../data/wire.js';
import { withoutParentheses } from '../syntax.js';
import type { FunctionType, SolidityType, StructType } from '../types.js';
import { argumentsOf, evaluateArguments, evaluateAs } from './arguments.js';
import { builtIn } from './built-ins.js';
import { tuple, unary } from './code.js';
import { convert } from './convert.js';
import { externalCall, lowLevelCall } from './external-calls.js';
import { callFunction } from './functions.js';
import { callLibrary, callPointer, functionNamedBy } from './internal-calls.js';
import { newCell } from './layout.js';
import type { Operand } from './operand.js';
import { placeOf, resultsOperand } from './operand.js';
import { inCompilersOrder, refuseIfArgumentIsCopiedLate } from './order.js';
import type { Scope } from './scope.js';
import { evaluate, typeOf } from './scope.js';

export function functionCall(scope: Scope, node: FunctionCall): Operand {
  const type = typeOf(scope, node);
  if (node.kind === 'typeConversion') return conversion(scope, node.arguments[0] as Expression, type);
  if (node.kind === 'structConstructorCall' && type.kind === 'struct') return newStruct(scope, node, type);
  const callee = typeOf(scope, node.expression);
  if (callee.kind !== 'function') throw new OutOfScope('this call');
  switch (callee.form) {
    case 'internal':
    case 'delegatecall':
      return resultsOperand(internalCall(scope, node, callee));
    case 'external':
    case 'creation':
      return resultsOperand(externalCall(scope, node));
    case 'barecall':
    case 'barestaticcall':
    case 'send':
    case 'transfer':
      return lowLevelCall(scope, node, callee.form);
    default:
      return builtIn(scope, node, callee);
  }
}

function conversion(scope: Scope, argument: Expression, type: SolidityType): Operand {
  const operand = evaluate(scope, argument);
  if (operand.type.kind === 'typeName') throw new OutOfScope("a library's address");
  if (type.kind !== 'bytes') return convert(scope, operand, type);
  // Between `bytes` and `string` nothing is copied.
  return operand.type.kind === 'bytes' ? { ...operand, type: { ...type, location: operand.type.location } } : operand;
}

function newStruct(scope: Scope, node: FunctionCall, type: StructType): Operand {
  const members = type.members();
  const written = argumentsOf(scope, node);
  refuseIfArgumentIsCopiedLate(scope, written, members);
  const values = inCompilersOrder(scope, written, (value, at) =>
    convert(scope, evaluate(scope, value), members[at] as SolidityType),
  );
  return { type, code: scope.builder.bind(tuple(values.map(({ code }) => newCell(code)))) };
}

/** For the legacy compiler the arguments come first, and then the function value or what is before the dot. */
function internalCall(scope: Scope, node: FunctionCall, type: FunctionType): Operand[] {
  const callee = withoutParentheses(node.expression);
  const definition = functionNamedBy(scope, callee);
  const before = type.receiver && callee.nodeType === 'MemberAccess' ? [callee.expression] : [];
  if (definition && scope.lowering.project.added.sums.has(definition.id)) return [sumOf(scope, node)];
  if (definition && type.form === 'delegatecall')
    return callLibrary(scope, definition, [
      ...before.map((each) => evaluateAs(scope, each, type.receiver as SolidityType)),
      ...evaluateArguments(scope, node),
    ]);
  const written = argumentsOf(scope, node);
  refuseIfArgumentIsCopiedLate(scope, written, type.parameters);
  const operands = inCompilersOrder(scope, [...written, ...(definition ? before : [callee])], (part, at) =>
    at < written.length ? evaluateAs(scope, part, type.parameters[at] as SolidityType) : evaluate(scope, part),
  );
  const head = operands.splice(written.length);
  if (!definition) return callPointer(scope, (head[0] as Operand).code, type, operands);
  return callFunction(scope, definition, [...head, ...operands]);
}

function sumOf(scope: Scope, node: FunctionCall): Operand {
  const [mapping] = evaluateArguments(scope, node) as [Operand];
  return { type: typeOf(scope, node), code: scope.builder.bind(unary('sum', placeOf(mapping).read)) };
}
