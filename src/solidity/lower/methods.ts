// How the lowering's own methods are called: with one tuple, that has the context and then the arguments.

import type { Span } from '../../core/source.js';
import { selectorType } from '../data/abi.js';
import { upTo } from '../data/bytes.js';
import type { SolidityType } from '../types.js';
import { address, bytesInMemory, uint256 } from '../types.js';
import type { Code, Holding } from './code.js';
import { helper, local, named, part, tuple } from './code.js';
import type { Lowering, Unit } from './lowering.js';
import type { Context, Scope } from './scope.js';
import { newScope, noContext } from './scope.js';

const contextTypes: Readonly<Record<keyof Context, SolidityType>> = {
  self: address,
  sender: address,
  value: uint256,
  sig: selectorType,
  data: bytesInMemory,
};

function partsPassed(lowering: Lowering, { kind }: Unit, isPure: boolean): (keyof Context)[] {
  const members = isPure ? (['sig', 'data'] as const) : (['sender', 'value', 'sig', 'data'] as const);
  const read = members.filter((member) => lowering.has(`msg.${member}`));
  // Even a pure function may read an immutable, or call another contract.
  return kind > 0 ? ['self', ...read] : read;
}

function spelled(member: keyof Context): string {
  return member === 'self' ? 'this' : `msg.${member}`;
}

/** The same context, in variables that the debugger shows. */
export function withContext(scope: Scope, context: Context, isPure = false): Scope {
  const named = partsPassed(scope.lowering, scope.unit, isPure).map((member) => {
    const holding: Holding = { type: contextTypes[member], form: 'wire', isInCell: false };
    const variable = local(spelled(member), { holding });
    return [member, scope.builder.declare(variable, context[member])];
  });
  return { ...scope, context: { ...context, ...Object.fromEntries(named) } };
}

export interface Routine {
  readonly unit: Unit;
  /** No other routine of the unit has the same. */
  readonly key: string;
  readonly label: string;
  readonly span: Span;
  readonly isPure?: boolean;
  readonly parameterNames?: readonly string[];
  /** Called once, however often the routine is. */
  build(scope: Scope, parameters: readonly Code[]): Code;
}

export function callRoutine(scope: Scope, routine: Routine, context: Context, values: readonly Code[]): Code {
  const { lowering, builder } = scope;
  const { unit, key, label, span, isPure = false } = routine;
  const passed = partsPassed(lowering, unit, isPure);
  const method = lowering.method(`${key} of ${unit.kind} ${unit.isChecking}`, `${label}()`, { span }, () => {
    const inside = newScope(lowering, unit);
    const names = [...passed.map(spelled), ...(routine.parameterNames ?? values.map(() => 'tmp'))];
    const parameter = local('tmp', { parts: names });
    const count = passed.length + values.length;
    const parts = upTo(count).map((at) => part(parameter, at, count));
    const received = { ...noContext, ...Object.fromEntries(passed.map((member, at) => [member, parts[at]])) };
    const body = (): Code => routine.build(withContext(inside, received, isPure), parts.slice(passed.length));
    return helper(
      label,
      parameter,
      inside.builder.from(span, () => inside.builder.nested(body)),
    );
  });
  return builder.call(named(method), tuple([...passed.map((member) => context[member]), ...values]));
}
