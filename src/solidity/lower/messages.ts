// A message goes to one of P's own contracts, to an address with no code, or to O, where it is a move.

import { methodType, needlessType, pairType } from '../../core/type.js';
import { selectorType } from '../data/abi.js';
import { bytesType } from '../data/bytes.js';
import { refusePrecompile } from '../data/effects.js';
import type { Callee, CallMode, Field } from '../model.js';
import type { Parameter, SolidityType } from '../types.js';
import { address, boolean, bytesInMemory, nothing, typeName, uint256 } from '../types.js';
import { answersCalls, byOwner, forgetAccounts, isKnownToBeOs, payO, receiveEther, spendEther } from './accounts.js';
import type { Code, Global } from './code.js';
import { branch, first, foreign, local, named, no, noValue, numberIn, second, tuple, yes } from './code.js';
import { deliver } from './dispatch.js';
import { argumentFields, field, Received, takeAsValid, typeOfFields, wireZero } from './fields.js';
import { hexIn } from './literals.js';
import type { Unit } from './lowering.js';
import { inNewCall, keepReturnData } from './return-data.js';
import { giveUp, noBytes } from './reverts.js';
import type { Scope } from './scope.js';
import { livePlace, restricted } from './state.js';
import { forceEther, forcingFields, withOInside } from './transactions.js';

/** A function's arguments in the wire form, or else bytes, of which the text may settle the selector. */
export type Payload =
  | { readonly selector: Code; readonly parameters: readonly Parameter[]; readonly values: readonly Code[] }
  | { readonly data: Code; readonly selector?: bigint };

export interface TypedAnswer {
  readonly returns: readonly SolidityType[];
  /** Runs where there is no code, or the data does not decode. */
  readonly onMalformed: Code;
  /** Whether it stands in a `try`, so that this is not the same as a revert. */
  readonly isCaught: boolean;
}

export interface Message {
  /** What the source calls it. */
  readonly name: string;
  readonly target: Code;
  readonly ether: Code;
  readonly mode: CallMode;
  readonly payload: Payload;
  readonly expects: TypedAnswer | 'data' | 'nothing';
}

/** Gives the results in the wire form, or the data. If the callee reverts, so does this. */
export function send(scope: Scope, message: Message): Code {
  const { target, ether, mode } = message;
  spendEther(scope, ether);
  const toOwner = (): Code =>
    byOwner(
      scope,
      target,
      (unit, self) => sendToOurs(scope, message, unit, self),
      () => sendToO(scope, message),
    );
  return inNewCall(scope, () => restricted(scope, mode, toOwner), message.expects === 'data');
}

/** Gives whether it succeeded, and the data either way. */
export function sendLowLevel(scope: Scope, message: Message): [succeeded: Code, data: Code] {
  const usesData = message.expects === 'data';
  const { succeeded, result } = attempt(
    scope,
    usesData,
    () => send(scope, message),
    (data) => (usesData ? data : noBytes),
  );
  return [succeeded, result];
}

/** Catches a revert of what `build` builds. The result is then what `otherwise` makes of its data. */
export function attempt(
  scope: Scope,
  usesData: boolean,
  build: () => Code,
  otherwise: (data: Code) => Code,
): { succeeded: Code; result: Code } {
  const { builder, lowering } = scope;
  lowering.use('catches');
  if (usesData) lowering.use('revert data');
  const data = local('tmp');
  const body = builder.nested(() => tuple([yes, builder.bind(build())]));
  const handler = builder.nested(() => {
    if (usesData || lowering.has('return data')) takeAsValid(scope, data, bytesInMemory);
    keepReturnData(scope, data);
    return tuple([no, otherwise(data)]);
  });
  const outcome = builder.bind({ kind: 'try', body, local: data, handler });
  return { succeeded: builder.bind(first(outcome)), result: second(outcome) };
}

/** What an address with no code gives. */
function silence({ builder }: Scope, { expects }: Message): Code {
  if (typeof expects === 'string') return noBytes;
  builder.run(expects.onMalformed);
  return tuple(expects.returns.map(wireZero));
}

function sendToOurs(scope: Scope, message: Message, unit: Unit, self: Code): Code {
  const { builder, lowering } = scope;
  receiveEther(scope, unit.kind, self, message.ether);
  return builder.choose(
    livePlace(lowering, unit.kind, self).read,
    () => deliver(scope, message, unit, self),
    () => silence(scope, message),
  );
}

function sendToO(scope: Scope, message: Message): Code {
  const { builder, lowering, unit } = scope;
  const { target, ether, expects } = message;
  if (unit.isChecking) return giveUp("a call from an invariant to a contract that is not the deployed one's own");
  if (!isKnownToBeOs(scope, target))
    builder.run(foreign(refusePrecompile(lowering.has('precompiles'), lowering.has('decodes addresses')), target));
  // `try` does not catch the lack of code, and with no results there is no data that could fail to decode in its place.
  if (typeof expects !== 'string' && expects.isCaught && expects.returns.length === 0) lowering.use("O's code");
  payO(scope, target, ether);
  return builder.choose(
    answersCalls(scope, target),
    () => callO(scope, message),
    () => silence(scope, message),
    { sides: ['has code', 'has no code'] },
  );
}

function callO(scope: Scope, message: Message): Code {
  const { builder, lowering } = scope;
  const { name, mode, payload, expects } = message;
  lowering.use('calls O');
  const sent = fieldsSent(scope, message);
  const fields = sent.map(([each]) => each);
  const results = [...fieldsExpected(expects), ...(mode === 'call' ? forcingFields(lowering) : [])];
  const selector = 'values' in payload ? numberIn(payload.selector) : undefined;
  const callee = importOf(scope, { name, mode, selector, fields, results });
  if (mode === 'call') forgetAccounts(scope);
  const answer = withOInside(scope, () => builder.call(named(callee), tuple(sent.map(([, value]) => value))));
  const received = new Received(scope, results, answer);
  forceEther(scope, received);
  if (typeof expects === 'string') return received.get('data') ?? noBytes;
  builder.run(
    branch(received.get('malformed') ?? no, expects.onMalformed, noValue, {
      sides: ['bad data', 'data that decodes'],
      usual: 'no',
    }),
  );
  return tuple(received.all('argument'));
}

function fieldsSent({ context, unit }: Scope, { target, ether, payload }: Message): (readonly [Field, Code])[] {
  const sent: (readonly [Field, Code])[] = [[field('target', address), target]];
  if (unit.kind > 0) sent.push([field('sender', address), context.self]);
  if (numberIn(ether) !== 0n) sent.push([field('ether', uint256), ether]);
  if ('data' in payload)
    return hexIn(payload.data) === '' ? sent : [...sent, [field('data', bytesInMemory), payload.data]];
  if (numberIn(payload.selector) === undefined) sent.push([field('selector', selectorType), payload.selector]);
  return [
    ...sent,
    ...argumentFields(payload.parameters, 'argument').map((each, at) => [each, payload.values[at] as Code] as const),
  ];
}

function fieldsExpected(expects: Message['expects']): Field[] {
  if (typeof expects === 'string') return expects === 'data' ? [field('data', bytesInMemory)] : [];
  const results = expects.returns.map((type) => field('argument', type, 'result'));
  return expects.isCaught && results.length > 0 ? [...results, field('malformed', boolean)] : results;
}

function importOf({ lowering, builder, unit }: Scope, callee: Callee): Global {
  const { name, mode, selector, fields, results } = callee;
  const shape = [...fields, field('data', nothing), ...results].map(({ role, type }) => `${role} ${typeName(type)}`);
  return lowering.global(`import ${name} ${mode} ${selector} ${shape}`, `O.${name}`, (unique) => {
    lowering.callees.set(unique, callee);
    return {
      kind: 'import',
      name: unique,
      span: builder.span ?? lowering.span(unit.contract),
      type: methodType(typeOfFields(fields), typeOfFields(results)),
      // Where no code looks at the data of a revert, O's has none.
      revertsWith: lowering.has('revert data') ? bytesType : pairType(needlessType, needlessType),
    };
  });
}
