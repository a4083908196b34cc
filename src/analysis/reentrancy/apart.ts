import type { Cell, Closure } from '../../machine/value.js';
import { areApart, type Footprint } from './footprint.js';
import type { Survey } from './survey.js';

// The argument of movers.ts with footprints alone, for a method whose paths cannot all be listed.
//
// A nested call that is apart from all that the method does after any callback takes the same steps once the method has
// ended, and leaves the method's own steps as they were. So it moves on. Likewise, one that is apart from all that the
// method does before any callback moves back, if it is also apart from those that move on, which it may have to pass.
//
// A call that a `try` undoes is in no order. If it would have moved on, the method never saw it. If not, the method may
// have, so nothing moves back where a callback may be undone.

/** The methods that could not be moved out of the surveyed one. None means that all can. */
export function entangled({ live, before, after, undoesCallbacks }: Survey, state: readonly Cell[]): Set<Closure> {
  const meets = (method: Closure, other: Footprint): boolean => !areApart(live.get(method) as Footprint, other, state);
  const methods = [...live.keys()];
  const back = new Set(methods.filter((method) => meets(method, after)));
  if (undoesCallbacks) return back;
  for (const method of back)
    for (const other of methods) if (meets(other, live.get(method) as Footprint)) back.add(other);
  return [...back].some((method) => meets(method, before)) ? back : new Set();
}
