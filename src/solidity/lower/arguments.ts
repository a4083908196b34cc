import type { Expression, FunctionCall, ParameterList } from 'solidity-ast';
import { OutOfScope } from '../data/wire.js';
import { getterOf } from '../interface.js';
import { constructorOf, withoutParentheses } from '../syntax.js';
import { isInStorage, type SolidityType } from '../types.js';
import { convert } from './convert.js';
import type { Operand } from './operand.js';
import { inCompilersOrder } from './order.js';
import type { Scope } from './scope.js';
import { declarationOf, evaluate, typeOf } from './scope.js';

/** A call's arguments in the order of the parameters, which is also the order in which the legacy compiler evaluates them. */
export function argumentsOf(scope: Scope, { names, arguments: written, expression }: FunctionCall): Expression[] {
  if (names.length === 0) return written;
  const parameters = parameterNames(scope, expression).filter((name) => names.includes(name));
  if (parameters.length !== names.length) throw new OutOfScope('naming the arguments of this call');
  return parameters.map((name) => written[names.indexOf(name)] as Expression);
}

function parameterNames(scope: Scope, written: Expression): string[] {
  const callee = withoutParentheses(written);
  if (callee.nodeType === 'FunctionCallOptions') return parameterNames(scope, callee.expression);
  const created = callee.nodeType === 'NewExpression' ? typeOf(scope, callee.typeName) : undefined;
  const declaration =
    created?.kind === 'address' && created.contract ? constructorOf(created.contract) : declarationOf(scope, callee);
  if (declaration?.nodeType === 'StructDefinition') return declaration.members.map(({ name }) => name);
  if (declaration?.nodeType === 'VariableDeclaration')
    return getterOf(scope.lowering.project, declaration).parameters.map(({ name }) => name);
  const list = declaration && 'parameters' in declaration ? declaration.parameters : undefined;
  return list && 'parameters' in list ? list.parameters.map(({ name }) => name) : [];
}

/** Storage is copied to memory at once, before a later argument can change it. */
export function evaluateAs(scope: Scope, argument: Expression, type: SolidityType): Operand {
  const operand = evaluate(scope, argument);
  return isInStorage(operand.type) ? convert(scope, operand, type) : operand;
}

/** The arguments of a modifier, or of a base's constructor. */
export function evaluateFor(scope: Scope, written: readonly Expression[], { parameters }: ParameterList): Operand[] {
  return parameters.map((parameter, at) => evaluateAs(scope, written[at] as Expression, typeOf(scope, parameter)));
}

export function evaluateArguments(scope: Scope, node: FunctionCall): Operand[] {
  return inCompilersOrder(scope, argumentsOf(scope, node));
}
