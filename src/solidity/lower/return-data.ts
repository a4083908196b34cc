// The data of the last call, for assembly that reads it outside the block that made the call. The cell exists only if
// some assembly does, and is empty whenever a call begins or O has control.

import { bytesInMemory } from '../types.js';
import type { Code } from './code.js';
import { first, int, no, op, tuple } from './code.js';
import { ensure, giveUp, noBytes } from './reverts.js';
import type { Scope } from './scope.js';
import { ownPlace } from './state.js';

const name = 'last data returned';

/** After a call whose results were never encoded. */
const notKnown = tuple([int(-1), no]);

export function keepReturnData({ lowering, builder }: Scope, data: Code = notKnown): void {
  if (lowering.has('return data')) builder.run(ownPlace(lowering, name, bytesInMemory).write(data));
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
  builder.run(ensure(op(first(data), '>=', no), giveUp('assembly that reads the data returned by a typed call')));
  return data;
}
