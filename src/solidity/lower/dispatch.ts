// The side of a message that runs one of P's own contracts.

import type { VariableDeclaration } from 'solidity-ast';
import { encoder } from '../data/abi.js';
import { leadingBytes } from '../data/bytes.js';
import type { Exposed } from '../interface.js';
import { exposedBy, membersReturned } from '../interface.js';
import type { Parameter, SolidityType } from '../types.js';
import { abiName } from '../types.js';
import type { Code } from './code.js';
import { all, first, int, no, not, noValue, numberIn, op, part, tuple, yes } from './code.js';
import { fromWire } from './convert.js';
import { allOnWire, decoded } from './encoding.js';
import { runFunction } from './functions.js';
import { computed, hexIn } from './literals.js';
import type { Unit } from './lowering.js';
import type { Message } from './messages.js';
import type { Routine } from './methods.js';
import { callRoutine } from './methods.js';
import type { Operand } from './operand.js';
import { ensure, noBytes, revertWith } from './reverts.js';
import type { Context, Scope } from './scope.js';
import { indexTarget, memberTarget, variableTarget } from './targets.js';

/** Writes out what an external function does. Its arguments and its results are in the wire form. */
export function runExposed(scope: Scope, { definition, parameters, returns }: Exposed, values: readonly Code[]): Code {
  const operands = parameters.map(({ type }, at) => fromWire(scope, scope.builder.bind(values[at] as Code), type));
  const results =
    definition.nodeType === 'FunctionDefinition'
      ? runFunction(scope, definition, operands)
      : runGetter(scope, definition, operands);
  return tuple(
    allOnWire(
      scope,
      results,
      returns.map(({ type }) => type),
    ),
  );
}

function runGetter(scope: Scope, variable: VariableDeclaration, keys: readonly Operand[]): Operand[] {
  scope.builder.markStatement(scope.lowering.span(variable));
  const whole = variableTarget(scope, variable).get();
  const value = keys.reduce((outer, key) => indexTarget(scope, outer, key, revertWith(noBytes)).get(), whole);
  return value.type.kind === 'struct'
    ? membersReturned(value.type).map(({ index }) => memberTarget(scope, value, index).get())
    : [value];
}

export function refuseEther({ builder }: Scope, mutability: string, ether: Code): void {
  if (mutability !== 'payable') builder.run(ensure(not(ether), revertWith(noBytes)));
}

export function typesIn(parameters: readonly Parameter[]): SolidityType[] {
  return parameters.map(({ type }) => type);
}

/** Equal just where every value of the one list of types passes for a value of the other. */
function shapeOf(types: readonly SolidityType[]): string {
  const shape = (type: SolidityType): string => {
    if (type.kind === 'struct') return `(${shapeOf(type.members())})`;
    if (type.kind === 'array') return `${shape(type.item)}[${type.length ?? ''}]`;
    return type.kind === 'enum' ? `enum${type.definition.members.length}` : abiName(type);
  };
  return types.map(shape).join();
}

/** Runs the contract at `self`, which has code. The types match in most calls, and then nothing needs encoding. */
export function deliver(scope: Scope, message: Message, unit: Unit, self: Code): Code {
  const { builder, lowering } = scope;
  const { payload, expects, ether } = message;
  const exposed = exposedBy(lowering.project, unit.contract);
  const selector =
    'values' in payload ? numberIn(payload.selector) : (payload.selector ?? literalSelector(payload.data));
  const match = exposed.find((each) => selector !== undefined && each.selector === selector);
  const calldata = (): Code =>
    'data' in payload
      ? payload.data
      : computed(builder, encoder(typesIn(payload.parameters), 'selector'), payload.selector, ...payload.values);
  const contextWith = (data: Code, sig: Code): Context => ({
    self,
    sender: scope.context.self,
    value: ether,
    sig,
    data,
  });
  if (match && 'values' in payload && shapeOf(typesIn(match.parameters)) === shapeOf(typesIn(payload.parameters))) {
    const results = callExposed(
      scope,
      match,
      unit,
      contextWith(lowering.has('msg.data') ? calldata() : noBytes, payload.selector),
      payload.values,
    );
    const fits = typeof expects !== 'string' && shapeOf(typesIn(match.returns)) === shapeOf(expects.returns);
    return fits ? results : asExpected(scope, expects, () => encodedResults(scope, match, results));
  }
  const candidates = exposed.filter((each) =>
    selector === undefined ? true : match ? each === match : each.form === 'fallback',
  );
  if (candidates.length === 0) return builder.bind(revertWith(noBytes));
  const data = calldata();
  const answer = builder.bind(
    dispatch(
      scope,
      candidates,
      unit,
      contextWith(data, selector === undefined ? no : int(selector)),
      selector !== undefined,
      expects,
    ),
  );
  return asExpected(scope, expects, () => answer);
}

function literalSelector(data: Code): bigint | undefined {
  const hex = hexIn(data) ?? '';
  return hex.length >= 8 ? BigInt(`0x${hex.slice(0, 8)}`) : undefined;
}

function asExpected(scope: Scope, expects: Message['expects'], data: () => Code): Code {
  if (typeof expects === 'string') return expects === 'data' ? data() : noBytes;
  if (expects.returns.length === 0) return noValue;
  const [isValid, values] = decoded(scope, data(), expects.returns);
  scope.builder.run(ensure(isValid, expects.onMalformed));
  return values;
}

function encodedResults({ builder }: Scope, { form, returns }: Exposed, results: Code): Code {
  if (form === 'function') return computed(builder, encoder(typesIn(returns), 'padded'), results);
  return returns.length > 0 ? results : noBytes;
}

function callExposed(scope: Scope, exposed: Exposed, unit: Unit, context: Context, values: readonly Code[]): Code {
  const { lowering } = scope;
  const { definition, name, mutability } = exposed;
  refuseEther(scope, mutability, context.value);
  lowering.use('calls itself');
  const build: Routine['build'] = (inside, parameters) => runExposed(inside, exposed, parameters);
  return callRoutine(
    scope,
    { unit, key: `external ${definition.id}`, label: name, span: lowering.span(definition), build },
    context,
    values,
  );
}

/** Picks among the candidates by the calldata, as the contract's own dispatcher does. Gives the data that is returned. */
function dispatch(
  scope: Scope,
  candidates: readonly Exposed[],
  unit: Unit,
  known: Context,
  hasSelector: boolean,
  expects: Message['expects'],
): Code {
  const { builder } = scope;
  const { data } = known;
  const length = builder.bind(first(data));
  const context = hasSelector ? known : { ...known, sig: computed(builder, leadingBytes, data, int(4)) };
  const run = (exposed: Exposed): Code => {
    const results = callExposed(scope, exposed, unit, context, argumentsIn(scope, exposed, data));
    return expects === 'nothing' ? noBytes : encodedResults(scope, exposed, results);
  };
  const matches = ({ form, selector }: Exposed): Code => {
    if (form !== 'function') return form === 'receive' ? not(length) : yes;
    return all([hasSelector ? yes : op(length, '>=', int(4)), op(context.sig, '==', int(selector ?? 0n))]);
  };
  const among = ([exposed, ...others]: readonly Exposed[]): Code =>
    exposed
      ? builder.choose(
          matches(exposed),
          () => run(exposed),
          () => among(others),
          { sides: [`calls ${exposed.name}`, `does not call ${exposed.name}`] },
        )
      : revertWith(noBytes);
  return among(candidates.toSorted((a, b) => Number(a.form === 'fallback') - Number(b.form === 'fallback')));
}

function argumentsIn(scope: Scope, { form, parameters }: Exposed, data: Code): Code[] {
  if (form !== 'function' || parameters.length === 0) return parameters.map(() => data);
  const [isValid, values] = decoded(scope, data, typesIn(parameters), 4);
  scope.builder.run(ensure(isValid, revertWith(noBytes)));
  return parameters.map((_, at) => part(values, at, parameters.length));
}
