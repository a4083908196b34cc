// After `uint8(x)`, `~x` or `x << 1`, the compiler leaves junk in the bits of the word that a narrow type does not use,
// until it needs them clean. Only assembly can see that junk, and the machine does not hold it.

import type { ValueType } from '../types.js';
import { bitsOf } from '../types.js';
import type { Code } from './code.js';
import type { Feature } from './lowering.js';
import type { Scope } from './scope.js';

/** Types between which a conversion changes no bit have the same. */
function featureOf(type: ValueType): Feature {
  return `dirty ${type.kind === 'bool' || type.kind === 'fixedBytes' ? type.kind : 'number'} ${bitsOf(type)}`;
}

export function noteDirt({ lowering }: Scope, type: ValueType): void {
  if (bitsOf(type) < 256) lowering.use(featureOf(type));
}

/** Only assembly leaves junk in a `bool`, and what it assigns to is never a literal. */
export function mayBeDirty({ lowering }: Scope, type: ValueType, value: Code): boolean {
  return lowering.has(featureOf(type)) && !(type.kind === 'bool' && value.kind === 'int');
}
