import { asSymbol, isConcrete } from '../../arithmetic/integer.js';
import { isInputOf } from '../../arithmetic/symbols.js';
import { unbounded } from '../../core/bounds.js';
import type { Configuration } from '../../machine/configuration.js';
import { mapIntegers } from '../../machine/map-integers.js';
import { step } from '../../machine/step.js';
import type { Value } from '../../machine/value.js';
import { takeAsEqual } from '../data/effects.js';
import { partsOfTuple } from '../data/tuples.js';
import type { ValueReader } from './read-value.js';

/**
 * The arguments that `--deploy` gives. They are Solidity that may read `msg.sender`, so the constructor's call is run,
 * with any arguments, up to where it compares them. Undefined if it does not get there.
 */
export function deployedArguments(
  before: Configuration,
  called: Configuration,
  count: number,
  reader: ValueReader,
): Value[] | undefined {
  for (let at = called; ; ) {
    const { control } = at;
    if (control.kind === 'redex' && control.term.kind === 'unary' && control.term.foreign === takeAsEqual) {
      const fixed = mapIntegers(partsOfTuple(control.first, 2)[1] as Value, (integer) =>
        isConcrete(integer) || isInputOf(asSymbol(integer) ?? '', before) ? integer : reader.blank(),
      );
      return partsOfTuple(fixed, count);
    }
    const outcome = step(at, unbounded);
    if (outcome.kind !== 'next' && outcome.kind !== 'branch') return undefined;
    at = outcome.kind === 'next' ? outcome.configuration : outcome.yes.configuration;
  }
}
