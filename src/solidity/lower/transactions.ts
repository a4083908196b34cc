// What O does around its calls: it begins transactions, lets time pass and forces ether.

import { commit } from '../data/effects.js';
import type { Field } from '../model.js';
import type { ValueType } from '../types.js';
import { address, boolean, rangeOf, uint256 } from '../types.js';
import {
  amountType,
  circumstancePlace,
  forgetAccounts,
  isKnownToHaveCode,
  isOfKind,
  onlyAddress,
  originWithNoCode,
  receiveEther,
  takeAsSender,
} from './accounts.js';
import type { Code } from './code.js';
import { branch, foreign, given, named, no, not, noValue, op, read, some, write, yes } from './code.js';
import { field, type Received } from './fields.js';
import type { Lowering } from './lowering.js';
import type { Place } from './places.js';
import { keepReturnData } from './return-data.js';
import { noBytes } from './reverts.js';
import type { Scope } from './scope.js';
import { isUnrestricted, ownPlace, stateGlobal, transientCells } from './state.js';

const neverGoBack = ['timestamp', 'number'];
const uint64 = { ...uint256, bits: 64 };

function typeOfCircumstance(name: string): ValueType {
  if (name === 'origin' || name === 'coinbase') return address;
  return [...neverGoBack, 'gaslimit'].includes(name) ? uint64 : uint256;
}

export function readCircumstance({ lowering, builder }: Scope, name: string): Code {
  lowering.use(`circumstance ${name}`);
  return builder.bind(circumstancePlace(lowering, name).read, rangeOf(typeOfCircumstance(name)));
}

function hasTransientState(lowering: Lowering): boolean {
  return lowering.all('transient').length > 0;
}

export function forcingFields(lowering: Lowering): Field[] {
  if (!lowering.has('ether')) return [];
  return lowering.contracts.flatMap((_, kind) => [
    { ...field('forced', amountType), kind },
    ...(lowering.isSingle(kind) ? [] : [{ ...field('forcedOn', address), kind }]),
  ]);
}

/** With no transient state, a new transaction can do all that the old one could, so each outermost call begins one. */
export function transactionFields(lowering: Lowering, isFirst: boolean): Field[] {
  const chosen = lowering.all('circumstance').filter((name) => isFirst || name !== 'chainid');
  return [
    ...forcingFields(lowering),
    ...chosen.sort().map((name) => field('circumstance', typeOfCircumstance(name), name)),
    ...(hasTransientState(lowering) && !isFirst ? [field('continues', boolean)] : []),
  ];
}

/** Undefined if nothing depends on it. */
function insidePlace(lowering: Lowering): Place | undefined {
  const matters = lowering.all('circumstance').length > 0 || hasTransientState(lowering);
  return matters && lowering.has('calls O') ? ownPlace(lowering, 'inside a call') : undefined;
}

function isOutermost({ lowering }: Scope): Code {
  const inside = insidePlace(lowering);
  return inside ? not(inside.read) : yes;
}

/** Around a call that gives O control. */
export function withOInside(scope: Scope, build: () => Code): Code {
  const { builder, lowering } = scope;
  const inside = insidePlace(lowering);
  if (!inside) return build();
  const before = builder.bind(inside.read);
  builder.ambient(() => builder.run(inside.write(yes)));
  const result = build();
  builder.ambient(() => builder.run(inside.write(before)));
  return result;
}

export function forceEther(scope: Scope, received: Received): void {
  const { builder, lowering } = scope;
  const targets = received.all('forcedOn');
  for (const [kind, amount] of received.all('forced').entries()) {
    builder.run(given(some([isUnrestricted(scope), not(amount)])));
    if (lowering.isSingle(kind)) builder.ambient(() => receiveEther(scope, kind, onlyAddress(kind), amount));
    else forceOnOne(scope, kind, amount, targets.shift() as Code);
  }
}

/** The address may also be one that is yet to get its contract. With no ether, it is 0. */
function forceOnOne(scope: Scope, kind: number, amount: Code, target: Code): void {
  const { builder, lowering } = scope;
  const receive = (): Code => {
    builder.run(given(isOfKind(kind, target)));
    receiveEther(scope, kind, target, amount);
    return noValue;
  };
  const sides = ['no ether is forced', `ether is forced on a ${lowering.contracts[kind]?.name}`] as const;
  builder.run(builder.choose(not(amount), () => given(not(target)), receive, { sides, usual: 'yes' }));
}

/** All that happens before the call itself. A revert does not undo it. */
export function beginCall(scope: Scope, received: Received): void {
  const { builder, lowering } = scope;
  const names = lowering.all('circumstance');
  const lasting = names.filter((name) => lastsBetweenCalls(lowering, name));
  const set = (chosen: readonly string[]): void => {
    if (chosen.length > 0)
      builder.when(isOutermost(scope), () => {
        for (const name of chosen) builder.ambient(() => setCircumstance(scope, received, name));
      });
  };
  const continues = received.get('continues');
  if (continues) builder.when(isOutermost(scope), () => builder.ambient(() => clearTransient(scope, continues)));
  set(lasting);
  forceEther(scope, received);
  if (continues || lasting.length > 0 || received.get('forced')) builder.run(foreign(commit));
  set(names.filter((name) => !lasting.includes(name)));
  const origin = originWithNoCode(lowering);
  const sender = received.get('sender');
  if (origin && sender) builder.run(given(some([isOutermost(scope), op(sender, '!=', origin)])));
}

function lastsBetweenCalls(lowering: Lowering, name: string): boolean {
  return neverGoBack.includes(name) || name === 'chainid' || hasTransientState(lowering);
}

function setCircumstance(scope: Scope, received: Received, name: string): void {
  const { builder, lowering } = scope;
  const value = received.get('circumstance', name);
  if (!value) return;
  const place = circumstancePlace(lowering, name);
  const continues = received.get('continues');
  if (continues) builder.run(given(some([not(continues), op(value, '==', place.read)])));
  if (neverGoBack.includes(name)) builder.run(given(op(value, '>=', place.read)));
  if (name === 'origin') {
    takeAsSender(scope, value);
    if (originWithNoCode(lowering)) builder.run(given(not(isKnownToHaveCode(lowering, value))));
  }
  builder.run(place.write(value));
}

function clearTransient({ builder, lowering }: Scope, continues: Code): void {
  for (const [key, cell] of transientCells(lowering)) {
    const global = stateGlobal(lowering, key, cell);
    if (global.kind !== 'cell') continue;
    const clear = branch(continues, noValue, write(named(global), global.initial), {
      sides: ['same transaction', 'new transaction'],
    });
    // A value that is 0 already needs no branch on O's choice.
    builder.run(lowering.isSingle(cell.kind) ? branch(read(named(global)), clear, noValue) : clear);
  }
}

/** Leaves nothing of this call in the store, so that two plays that differ only in such things come to one position. */
export function endCall(scope: Scope): void {
  const { builder, lowering } = scope;
  builder.ambient(() => {
    forgetAccounts(scope);
    keepReturnData(scope, noBytes);
    for (const name of lowering.all('circumstance').filter((each) => !lastsBetweenCalls(lowering, each)))
      builder.when(isOutermost(scope), () => builder.run(circumstancePlace(lowering, name).write(no)));
  });
}
