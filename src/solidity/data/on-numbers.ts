// Foreign operations outside the machine, on values that have no symbols.

import { decided } from '../../arithmetic/integer.js';
import type { ForeignContext, ForeignOperation } from '../../machine/foreign.js';
import type { Value } from '../../machine/value.js';
import { tupleOf } from './tuples.js';

class NeedsMachine extends Error {}

function needsMachine(): never {
  throw new NeedsMachine();
}

const context: ForeignContext = {
  decide: (condition) => decided(condition) ?? needsMachine(),
  given: (condition) => decided(condition) || needsMachine(),
  lengths: [],
  draw: needsMachine,
  commit: needsMachine,
  cut: needsMachine,
  getStuck: needsMachine,
  meetLimit: needsMachine,
};

/** Undefined if the operation would branch, draw or stop. */
export function onNumbers(operation: ForeignOperation, ...operands: readonly Value[]): Value | undefined {
  try {
    return operation.apply(tupleOf(operands), context);
  } catch (thrown) {
    if (thrown instanceof NeedsMachine) return undefined;
    throw thrown;
  }
}
