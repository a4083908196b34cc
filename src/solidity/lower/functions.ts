// Functions and their modifiers.

import type {
  Block,
  Expression,
  FunctionDefinition,
  InlineAssembly,
  ModifierDefinition,
  ParameterList,
  VariableDeclaration,
} from 'solidity-ast';
import { OutOfScope } from '../data/wire.js';
import { nodesIn, objectsIn, targetOf } from '../syntax.js';
import type { SolidityType } from '../types.js';
import { isValueType } from '../types.js';
import { evaluateFor } from './arguments.js';
import { guarded } from './assertions.js';
import type { Code } from './code.js';
import { int, no, noValue, numberIn, op, tuple, yes } from './code.js';
import { convert } from './convert.js';
import { callRoutine, type Routine } from './methods.js';
import { isSurelyPure } from './mutability.js';
import type { Operand } from './operand.js';
import { operandsIn, partsOfResult } from './operand.js';
import { refuseIfViaIr } from './order.js';
import { ensure, noBytes, revertWith } from './reverts.js';
import type { Scope } from './scope.js';
import { declare, evaluate, execute, typeOf } from './scope.js';
import { hasEffects } from './side-effects.js';
import { variableTarget } from './targets.js';

export function typesOf(scope: Scope, { parameters }: ParameterList): SolidityType[] {
  return parameters.map((declaration) => typeOf(scope, declaration));
}

/** An internal call. */
export function callFunction(scope: Scope, definition: FunctionDefinition, operands: readonly Operand[]): Operand[] {
  const types = typesOf(scope, definition.parameters);
  const values = operands.map((operand, at) => convert(scope, operand, types[at] as SolidityType));
  if (!definition.body) throw new OutOfScope('a call of a function with no body');
  if (!scope.around.includes(definition)) {
    const known = knownResult(scope, definition, values);
    if (known) return [known];
    // Assembly is understood only where its operands, such as a slot, are known from the text.
    if (hasAssembly(definition)) return runAssembly(scope, definition, values);
  }
  const depths = depthsFor(scope, definition);
  const routine: Routine = {
    unit: scope.unit,
    key: `function ${definition.id}`,
    label: definition.name,
    span: scope.lowering.span(definition),
    isPure: isSurelyPure(scope.lowering.project, definition),
    build: (inside, parameters) =>
      guardedBodyOf(
        { ...inside, depth: parameters[types.length] },
        definition,
        types.map((type, at) => ({ type, code: parameters[at] as Code })),
      ),
  };
  const result = callRoutine(scope, routine, scope.context, [...values.map(({ code }) => code), ...depths]);
  return operandsIn(result, typesOf(scope, definition.returnParameters));
}

/** Each open call takes at least one word of the EVM's stack. */
const stackSize = 1024;

/** A function that calls itself takes one more argument, so that a recursion with no end reverts. */
function depthsFor({ lowering, builder, around, depth = no }: Scope, definition: FunctionDefinition): Code[] {
  const isInside = around[0] === definition;
  if (isInside) lowering.use(`recursive ${definition.id}`);
  if (!lowering.has(`recursive ${definition.id}`)) return [];
  if (isInside) builder.run(ensure(op(depth, '<', int(stackSize)), revertWith(noBytes)));
  return [isInside ? op(depth, '+', yes) : yes];
}

function hasAssembly(definition: FunctionDefinition): boolean {
  return nodesIn(definition).some(({ nodeType }) => nodeType === 'InlineAssembly');
}

function runAssembly(outer: Scope, definition: FunctionDefinition, values: readonly Operand[]): Operand[] {
  const block = blockGivingSlot(definition);
  if (!block) return runFunction(outer, definition, values);
  const scope = enter(outer, definition, values);
  for (const statement of definition.body?.statements?.slice(0, -1) ?? []) scope.builder.run(execute(scope, statement));
  return [scope.lowering.lowerers.slotGivenBy(scope, block)];
}

/** The block of a function that ends with `assembly { result.slot := … }`, and does nothing else with its result. */
function blockGivingSlot({ body, returnParameters, modifiers }: FunctionDefinition): InlineAssembly | undefined {
  const block = body?.statements?.at(-1);
  if (block?.nodeType !== 'InlineAssembly' || modifiers.length > 0) return undefined;
  const [only, ...others] = block.AST.statements;
  const [result, ...more] = returnParameters.parameters;
  const mentions = objectsIn(body as object).filter(
    (node) =>
      ('nodeType' in node && node.nodeType === 'Return') ||
      ('name' in node && typeof node.name === 'string' && node.name.split('.')[0] === result?.name),
  );
  const assigns = only?.nodeType === 'YulAssignment' && only.variableNames[0]?.name === `${result?.name}.slot`;
  return assigns && others.length + more.length === 0 && mentions.length === 1 ? block : undefined;
}

/** For a pure function that only returns an expression, if the text settles that. */
function knownResult(outer: Scope, definition: FunctionDefinition, values: readonly Operand[]): Operand | undefined {
  const [only, ...others] = definition.body?.statements ?? [];
  const [type] = typesOf(outer, definition.returnParameters);
  const returned = only?.nodeType === 'Return' && others.length === 0 ? only.expression : undefined;
  const isSimple =
    isSurelyPure(outer.lowering.project, definition) &&
    returnsDirectly(outer, definition) &&
    definition.returnParameters.parameters.length === 1;
  if (!returned || !type || !isSimple || !isValueType(type) || values.some(({ code }) => numberIn(code) === undefined))
    return undefined;
  const scope = scopeOf(outer, definition);
  for (const [at, { id }] of definition.parameters.parameters.entries())
    scope.variables.set(id, { operand: values[at] as Operand });
  if (hasEffects(scope, returned)) return undefined;
  const code = scope.builder.nested(() => convert(scope, evaluate(scope, returned), type).code);
  return numberIn(code) === undefined ? undefined : { type, code };
}

/** Writes out the body where it is called. */
export function runFunction(scope: Scope, definition: FunctionDefinition, values: readonly Operand[]): Operand[] {
  const { builder } = scope;
  const result = builder.bind(builder.nested(() => guardedBodyOf(scope, definition, values)));
  return operandsIn(result, typesOf(scope, definition.returnParameters));
}

function scopeOf(outer: Scope, definition: FunctionDefinition | ModifierDefinition): Scope {
  const owner = outer.lowering.project.syntax.ownerOf(definition);
  return {
    ...outer,
    variables: new Map(),
    isUnchecked: false,
    around: [...outer.around, definition],
    owner,
    placeholder: undefined,
  };
}

/** The scope of a body, with its parameters bound. */
export function enter(
  outer: Scope,
  definition: FunctionDefinition | ModifierDefinition,
  values: readonly Operand[],
): Scope {
  const scope = scopeOf(outer, definition);
  for (const [at, parameter] of definition.parameters.parameters.entries())
    declare(scope, parameter, convert(scope, values[at] as Operand, typeOf(scope, parameter)));
  return scope;
}

/** Statements and expressions guard themselves, but passing values in and out may be out of scope too. */
function guardedBodyOf(scope: Scope, definition: FunctionDefinition, values: readonly Operand[]): Code {
  return guarded(scope, definition, () => bodyOf(scope, definition, values)) ?? noValue;
}

function bodyOf(outer: Scope, definition: FunctionDefinition, values: readonly Operand[]): Code {
  const scope = enter(outer, definition, values);
  const { builder, layouts } = scope;
  const results = definition.returnParameters.parameters;
  const statements = definition.body?.statements ?? [];
  const last = statements.at(-1);
  if (last?.nodeType === 'Return' && last.expression && returnsDirectly(scope, definition)) {
    for (const statement of statements.slice(0, -1)) builder.run(execute(scope, statement));
    builder.markStatement(scope.lowering.span(last));
    return tuple(returnedValues(scope, last.expression, results).map(({ code }) => code));
  }
  for (const result of results) {
    const type = typeOf(scope, result);
    declare(scope, result, { type, code: layouts.zero(type) }, true);
  }
  runModified(scope, definition);
  return tuple(results.map((result) => variableTarget(scope, result).get().code));
}

/** Whether its results need no variables: there is one `return`, and nothing runs after it. */
function returnsDirectly({ lowering }: Scope, definition: FunctionDefinition): boolean {
  const { syntax } = lowering.project;
  return (
    definition.modifiers.length === 0 &&
    !definition.returnParameters.parameters.some(({ id }) => syntax.isMentioned(id)) &&
    nodesIn(definition).filter(({ nodeType }) => nodeType === 'Return').length === 1
  );
}

export function returnedValues(
  scope: Scope,
  expression: Expression,
  results: readonly VariableDeclaration[],
): Operand[] {
  const value = evaluate(scope, expression);
  const parts = results.length === 1 ? [value] : partsOfResult(value);
  return results.map((result, at) => convert(scope, parts[at] as Operand, typeOf(scope, result)));
}

/** The body, inside the modifiers from the one at `index` on. */
export function runModified(scope: Scope, definition: FunctionDefinition, index = 0): void {
  const { builder, lowering } = scope;
  const { syntax } = lowering.project;
  // The others give a base's constructor its arguments.
  const invocation = definition.modifiers.filter(({ kind }) => kind === 'modifierInvocation')[index];
  if (!invocation) {
    builder.run(execute(scope, definition.body as Block));
    return;
  }
  const named = syntax.get(invocation.modifierName.referencedDeclaration ?? -1, 'ModifierDefinition');
  const isVirtual = named.virtual && !invocation.modifierName.name.includes('.');
  const modifier = isVirtual ? syntax.overrideOf(named, syntax.hierarchyOf(scope.unit.contract)) : named;
  const run = (): Code => {
    // With `via_ir` each modifier has its own copies of the function's parameters and results.
    const assigns = (): boolean => nodesIn(invocation).some((node) => targetOf(node) !== undefined);
    refuseIfViaIr(scope, assigns, "an assignment in a modifier's argument");
    const values = evaluateFor(scope, invocation.arguments ?? [], modifier.parameters);
    const placeholder = (runsOnce: boolean): void => runModified({ ...scope, runsOnce }, definition, index + 1);
    return execute({ ...enter(scope, modifier, values), placeholder }, modifier.body as Block);
  };
  builder.run(builder.from(lowering.span(invocation), () => builder.nested(run)));
}
