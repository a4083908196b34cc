import type { TryCatchClause, TryStatement } from 'solidity-ast';
import { leadingBytes } from '../data/bytes.js';
import type { SolidityType } from '../types.js';
import { bytesInMemory, stringInMemory, uint256 } from '../types.js';
import type { Code } from './code.js';
import { first, int, no, not, op, read, second, tuple, write, yes } from './code.js';
import { convert } from './convert.js';
import { allFromWire, decoded } from './encoding.js';
import { prepareCall } from './external-calls.js';
import { wireZero } from './fields.js';
import { newCell } from './layout.js';
import { computed } from './literals.js';
import { attempt } from './messages.js';
import type { Operand } from './operand.js';
import { ensure, errorSelector, noBytes, panicSelector, revertWith } from './reverts.js';
import type { Scope } from './scope.js';
import { declare, execute, typeOf } from './scope.js';

export function tryStatement(scope: Scope, { externalCall, clauses }: TryStatement): Code {
  const { builder } = scope;
  const [success, ...catches] = clauses as [TryCatchClause, ...TryCatchClause[]];
  const { returns, run } = prepareCall(scope, externalCall);
  const usesData = catches.some(({ parameters }) => parameters);
  // Data that does not decode reverts the caller. That must not happen inside the core's `try`, which would catch it.
  const isMalformed = builder.bind(newCell(no, 'malformed'));
  const { succeeded, result } = attempt(
    scope,
    usesData,
    () => tuple([builder.bind(run(write(isMalformed, yes), true)), noBytes]),
    (data) => tuple([tuple(returns.map(wireZero)), data]),
  );
  const goOn = (): Code => {
    builder.run(ensure(not(read(isMalformed)), revertWith(noBytes)));
    return runClause(scope, success, first(result), returns);
  };
  const ordered = catches.toSorted((a, b) => b.errorName.length - a.errorName.length);
  return builder.choose(succeeded, goOn, () => catchAmong(scope, ordered, builder.bind(second(result))));
}

function runClause(
  scope: Scope,
  { parameters, block }: TryCatchClause,
  values: Code,
  types: readonly SolidityType[],
): Code {
  const declarations = parameters?.parameters ?? [];
  const operands = declarations.length > 0 ? allFromWire(scope, values, types) : [];
  for (const [at, declaration] of declarations.entries())
    declare(scope, declaration, convert(scope, operands[at] as Operand, typeOf(scope, declaration)));
  return execute(scope, block);
}

/** A clause with no name comes last. */
function catchAmong(scope: Scope, [clause, ...others]: readonly TryCatchClause[], data: Code): Code {
  const { builder } = scope;
  if (!clause) return revertWith(data);
  if (!clause.errorName) return runClause(scope, clause, data, [bytesInMemory]);
  const [selector, type] = clause.errorName === 'Error' ? [errorSelector, stringInMemory] : [panicSelector, uint256];
  const isOfClause = op(computed(builder, leadingBytes, data, int(4)), '==', int(selector));
  const outcome = builder.bind(
    builder.choose(
      isOfClause,
      () => tuple(decoded(scope, data, [type], 4)),
      () => tuple([no, wireZero(type)]),
    ),
  );
  return builder.choose(
    first(outcome),
    () => runClause(scope, clause, second(outcome), [type]),
    () => catchAmong(scope, others, data),
  );
}
