// The data of the last call, for assembly that reads it outside the block that made the call. The cell exists only if
// some assembly does, and is empty whenever a call begins or O has control.

import { bytesInMemory } from '../types.js';
import type { Code } from './code.js';
import { first, int, no, noValue, op, tuple } from './code.js';
import { ensure, giveUp, noBytes } from './reverts.js';
import type { Scope } from './scope.js';
import { ownPlace } from './state.js';

const name = 'last data returned';

/** After a call whose results were never encoded. */
const notKnown = tuple([int(-1), no]);

const writes = new WeakSet<Code>();
const checks = new WeakSet<Code>();

export function keepReturnData({ lowering, builder }: Scope, data: Code = notKnown): void {
  if (!lowering.has('return data')) return;
  const write = ownPlace(lowering, name, bytesInMemory).write(data);
  writes.add(write);
  builder.run(write);
}

/** Around a call. With `isData`, what `build` gives is the data that came back. */
export function inNewCall(scope: Scope, build: () => Code, isData = false): Code {
  keepReturnData(scope, noBytes);
  const result = scope.builder.bind(build());
  keepReturnData(scope, isData ? result : undefined);
  return result;
}

export function lastReturnData({ lowering, builder }: Scope): Code {
  lowering.use('return data');
  lowering.use('revert data');
  const data = builder.bind(ownPlace(lowering, name, bytesInMemory).read);
  const check = ensure(op(first(data), '>=', no), giveUp('assembly that reads the data returned by a typed call'));
  checks.add(check);
  builder.run(check);
  return data;
}

/**
 * Takes out of a method each check that the data is known which follows a call that leaves it known. The mere chance of
 * giving up would make a verdict unknown wherever a search does not finish.
 */
export function dropNeedlessChecks(method: Code): void {
  if (method.kind === 'fun') isKnownAfter(method.body, false);
}

function isKnownAfter(whole: Code, isKnownBefore: boolean): boolean {
  let isKnown = isKnownBefore;
  let code = whole;
  for (; code.kind === 'let' || code.kind === 'at'; code = code.kind === 'let' ? code.body : code.code)
    if (code.kind === 'let') isKnown = isKnownAfter(code.bound, isKnown);
  if (checks.has(code) && isKnown) Object.assign(code, noValue);
  switch (code.kind) {
    case 'if':
      isKnown = isKnownAfter(code.condition, isKnown);
      return [code.yes, code.no].map((side) => isKnownAfter(side, isKnown)).every(Boolean);
    case 'try':
      return [isKnownAfter(code.body, isKnown), isKnownAfter(code.handler, false)].every(Boolean);
    case 'loop':
      isKnownAfter(code.body, isKnownAfter(code.condition, false));
      return false;
    case 'unary':
      return isKnownAfter(code.operand, isKnown) || code.operator === 'revert';
    case 'binary':
      if (writes.has(code)) return code.right !== notKnown;
      return isKnownAfter(code.right, isKnownAfter(code.left, isKnown)) && code.operator !== 'apply';
    default:
      return isKnown;
  }
}
