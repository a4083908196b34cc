// Constructors, in the legacy compiler's order: all variables, then the bases' arguments, and then the bodies.

import type { ContractDefinition, Expression, VariableDeclaration } from 'solidity-ast';
import { addressesForKind, createdAddress } from '../addresses.js';
import { parametersIn } from '../interface.js';
import type { Project } from '../model.js';
import { constructorOf, nodesIn, ownVariablesOf } from '../syntax.js';
import type { Parameter } from '../types.js';
import { receiveEther, spendEther } from './accounts.js';
import { evaluateFor } from './arguments.js';
import { guarded } from './assertions.js';
import type { Code } from './code.js';
import { given, int, named, noValue, op, read, tuple, write, yes } from './code.js';
import { typesIn } from './dispatch.js';
import { allFromWire } from './encoding.js';
import { enter, runModified } from './functions.js';
import type { Routine } from './methods.js';
import { callRoutine } from './methods.js';
import type { Operand } from './operand.js';
import { refuseIfViaIr } from './order.js';
import { inNewCall } from './return-data.js';
import type { Scope } from './scope.js';
import { evaluate, noContext } from './scope.js';
import { existenceGlobal, livePlace, variablePlace } from './state.js';
import { variableTarget } from './targets.js';

export function constructorParameters(project: Project, contract: ContractDefinition): Parameter[] {
  return parametersIn(project, constructorOf(contract)?.parameters);
}

export function construct(scope: Scope, values: readonly Operand[]): void {
  const { builder, lowering, unit, context } = scope;
  const hierarchy = lowering.project.syntax.hierarchyOf(unit.contract);
  refuseIfViaIr(
    scope,
    () => initialisersDependOnOrder(hierarchy),
    "a variable's first value that a base's constructor may affect",
  );
  for (const owner of hierarchy.toReversed())
    for (const variable of ownVariablesOf(owner)) initialise({ ...scope, owner }, variable);
  const scopes = new Map<ContractDefinition, Scope>();
  for (const contract of hierarchy) {
    const definition = constructorOf(contract);
    const given = contract === unit.contract ? values : baseArguments(scopes, contract);
    scopes.set(contract, definition ? enter(scope, definition, given) : { ...scope, owner: contract });
  }
  for (const [contract, inside] of [...scopes].reverse()) {
    const definition = constructorOf(contract);
    if (definition) runModified(inside, definition);
  }
  builder.run(livePlace(lowering, unit.kind, context.self).write(yes));
}

/** `via_ir` runs a base's constructor before it gives a derived contract's variables their values. */
function initialisersDependOnOrder(hierarchy: readonly ContractDefinition[]): boolean {
  const readsState = (value: Expression): boolean =>
    nodesIn(value).some((node) =>
      node.nodeType === 'FunctionCall'
        ? node.kind === 'functionCall'
        : node.nodeType === 'Identifier' && !/^t_(magic|type)/.test(node.typeDescriptions.typeIdentifier ?? ''),
    );
  return hierarchy.some(
    (contract, at) =>
      hierarchy.slice(at + 1).some(constructorOf) &&
      ownVariablesOf(contract).some(({ value }) => value && !('isPure' in value && value.isPure) && readsState(value)),
  );
}

function initialise(scope: Scope, variable: VariableDeclaration): void {
  const { builder, lowering, unit, context } = scope;
  // Every variable gets its cell, so that the debugger shows even one that no code uses.
  variablePlace(lowering, unit.kind, variable, context.self);
  const { value } = variable;
  if (!value) return;
  const span = lowering.span(variable);
  builder.markStatement(span);
  builder.from(span, () => variableTarget(scope, variable).set(evaluate(scope, value)));
}

/** They are written in a derived contract, after `is` or on its constructor. */
function baseArguments(derived: ReadonlyMap<ContractDefinition, Scope>, base: ContractDefinition): Operand[] {
  for (const [contract, scope] of derived) {
    const written = [
      ...contract.baseContracts.filter(({ baseName }) => baseName.referencedDeclaration === base.id),
      ...(constructorOf(contract)?.modifiers ?? []).filter(
        ({ modifierName }) => modifierName.referencedDeclaration === base.id,
      ),
    ].flatMap((each) => each.arguments ?? []);
    const parameters = constructorOf(base)?.parameters;
    if (parameters && written.length > 0) return evaluateFor(scope, written, parameters);
  }
  return [];
}

/** `new`. Gives the address. */
export function create(scope: Scope, contract: ContractDefinition, ether: Code, values: readonly Code[]): Code {
  const { builder, lowering, context } = scope;
  const kind = lowering.kindOfCreated(contract, scope.runsOnce === true);
  lowering.use('calls itself');
  spendEther(scope, ether);
  const count = named(existenceGlobal(lowering, kind));
  const number = builder.bind(op(read(count), '+', yes));
  builder.run(given(op(number, '<', int(addressesForKind))));
  builder.run(write(count, number));
  const self = builder.bind(op(lowering.isSingle(kind) ? yes : number, '+', int(createdAddress(kind, 0n))));
  receiveEther(scope, kind, self, ether);
  const types = typesIn(constructorParameters(lowering.project, contract));
  const routine: Routine = {
    unit: { contract, kind, isChecking: scope.unit.isChecking },
    key: 'constructor',
    label: `new ${contract.name}`,
    span: lowering.span(constructorOf(contract) ?? contract),
    build(inside, parameters) {
      guarded(inside, contract, () =>
        construct({ ...inside, runsOnce: lowering.isSingle(kind) }, allFromWire(inside, tuple(parameters), types)),
      );
      return noValue;
    },
  };
  inNewCall(scope, () =>
    callRoutine(scope, routine, { ...noContext, self, sender: context.self, value: ether }, values),
  );
  return self;
}
