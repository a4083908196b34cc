// Which function a name stands for, and function values.

import type { Expression, FunctionDefinition } from 'solidity-ast';
import { OutOfScope } from '../data/wire.js';
import { withoutParentheses } from '../syntax.js';
import type { FunctionType, SolidityType } from '../types.js';
import { isInStorage, isReference, located, typeName } from '../types.js';
import type { Code } from './code.js';
import { int, op, tuple } from './code.js';
import { convert, fromWire, inForm } from './convert.js';
import { callFunction, typesOf } from './functions.js';
import type { Operand } from './operand.js';
import { operandsIn } from './operand.js';
import { keepReturnData } from './return-data.js';
import { noBytes, panic } from './reverts.js';
import type { Scope } from './scope.js';
import { declarationOf } from './scope.js';

/** What a name such as `f`, `super.f`, `Base.f` or `x.f` runs. Undefined if it is a variable's. */
export function functionNamedBy(scope: Scope, written: Expression): FunctionDefinition | undefined {
  const { syntax } = scope.lowering.project;
  const node = withoutParentheses(written);
  const named = declarationOf(scope, node);
  if (named?.nodeType !== 'FunctionDefinition') return undefined;
  const hierarchy = syntax.hierarchyOf(scope.unit.contract);
  if (node.nodeType !== 'MemberAccess') return named.virtual ? syntax.overrideOf(named, hierarchy) : named;
  const isSuper = node.expression.typeDescriptions.typeIdentifier?.includes('t_super');
  return isSuper && scope.owner ? syntax.overrideOf(named, hierarchy.slice(hierarchy.indexOf(scope.owner) + 1)) : named;
}

/** An internal function's value is the id of its definition, plus 1 so that none is 0. */
export function pointerToFunction(scope: Scope, node: Expression): Code {
  const { id } = functionNamedBy(scope, node) as FunctionDefinition;
  scope.lowering.use(`pointer to ${id}`);
  return int(id + 1);
}

/** An external function's value is its address times this, plus its selector. */
export const selectors = int(1n << 32n);

export function callPointer(scope: Scope, pointer: Code, type: FunctionType, operands: readonly Operand[]): Operand[] {
  const { builder, lowering, unit } = scope;
  const { syntax } = lowering.project;
  const shape = (types: readonly SolidityType[]): string =>
    types
      .map((each) => (each.kind === 'function' ? each.form : typeName(each)) + (isInStorage(each) ? ' storage' : ''))
      .join();
  const fits = (definition: FunctionDefinition): boolean => {
    const owner = syntax.ownerOf(definition);
    const isWithinReach =
      !owner || owner.contractKind === 'library' || unit.contract.linearizedBaseContracts.includes(owner.id);
    return (
      isWithinReach &&
      shape(typesOf(scope, definition.parameters)) === shape(type.parameters) &&
      shape(typesOf(scope, definition.returnParameters)) === shape(type.returns)
    );
  };
  const values = operands.map((operand, at) => convert(scope, operand, type.parameters[at] as SolidityType));
  const among = ([definition, ...others]: readonly FunctionDefinition[]): Code =>
    definition
      ? builder.choose(
          op(pointer, '==', int(definition.id + 1)),
          () => tuple(callFunction(scope, definition, values).map(({ code }) => code)),
          () => among(others),
        )
      : panic('zeroFunction');
  const candidates = lowering.all('pointer to').map((id) => syntax.get(Number(id), 'FunctionDefinition'));
  return operandsIn(builder.bind(among(candidates.filter(fits))), type.returns);
}

/** A public function of a library runs in its caller's place, but on copies of what is in memory. */
export function callLibrary(scope: Scope, definition: FunctionDefinition, operands: readonly Operand[]): Operand[] {
  const { lowering } = scope;
  if (lowering.has('msg.data') || lowering.has('msg.sig'))
    throw new OutOfScope("a call of a library's public function, where `msg.data` or `msg.sig` is read");
  const copied = (operand: Operand, type: SolidityType): Operand =>
    isReference(type) && !isInStorage(type) ? fromWire(scope, inForm(scope, operand, type, 'wire'), type) : operand;
  const types = typesOf(scope, definition.parameters);
  keepReturnData(scope, noBytes);
  const results = callFunction(
    scope,
    definition,
    operands.map((operand, at) => copied(operand, types[at] as SolidityType)),
  );
  keepReturnData(scope);
  return results.map((result) => copied(result, located(result.type, isInStorage(result.type) ? 'storage' : 'memory')));
}
