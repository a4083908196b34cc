// Constructors. The legacy compiler gives all variables their values, then evaluates the bases' arguments, and then runs
// the bodies. `via_ir` starts with the arguments, and gives each contract's variables their values just before its body.

import type { ContractDefinition, VariableDeclaration } from 'solidity-ast';
import { addressesForKind, createdAddress } from '../addresses.js';
import { parametersIn } from '../interface.js';
import type { Project } from '../model.js';
import { constructorOf, ownVariablesOf } from '../syntax.js';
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
import { isViaIr } from './order.js';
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
  const initialiseVariablesOf = (owner: ContractDefinition): void => {
    for (const variable of ownVariablesOf(owner)) initialise({ ...scope, owner }, variable);
  };
  if (!isViaIr(scope)) hierarchy.toReversed().forEach(initialiseVariablesOf);
  for (const [contract, inside] of [...enterConstructors(scope, hierarchy, values)].reverse()) {
    if (isViaIr(scope)) initialiseVariablesOf(contract);
    const definition = constructorOf(contract);
    if (definition) runModified(inside, definition);
  }
  builder.run(livePlace(lowering, unit.kind, context.self).write(yes));
}

/** Passes the arguments on from the contract to its bases. Gives the scope of each constructor, in that order. */
function enterConstructors(
  scope: Scope,
  hierarchy: readonly ContractDefinition[],
  values: readonly Operand[],
): Map<ContractDefinition, Scope> {
  const scopes = new Map<ContractDefinition, Scope>();
  const evaluated = new Map([[scope.unit.contract, values]]);
  for (const contract of hierarchy) {
    const definition = constructorOf(contract);
    const received = evaluated.get(contract) ?? baseArguments(scopes, contract) ?? [];
    const inside = definition ? enter(scope, definition, received) : { ...scope, owner: contract };
    scopes.set(contract, inside);
    if (!isViaIr(scope)) continue;
    // `via_ir` evaluates all that a contract gives its bases before it goes on to the first of them.
    for (const base of hierarchy) {
      const early = baseArguments(new Map([[contract, inside]]), base);
      if (early) evaluated.set(base, early);
    }
  }
  return scopes;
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
function baseArguments(
  derived: ReadonlyMap<ContractDefinition, Scope>,
  base: ContractDefinition,
): Operand[] | undefined {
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
  return undefined;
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
