import { declarationOf, termsRunBy } from '../../core/named-code.js';
import { type Recursion, recurse } from '../../core/recursion.js';
import { children, type Lambda, type Term } from '../../core/term.js';
import type { Build } from '../../machine/configuration.js';
import { bitsOf, writtenBy } from './footprint.js';
import type { Rules } from './rules.js';
import { ownFootprint, passesGlobals, stretchOf } from './stretch.js';

// A method that has made all its checks and effects before it first calls O touches no state after any callback. So each
// nested call moves on past its end, as in apart.ts. That shows in the code, however many paths the method has.
//
// An ambient write after a callback, such as of ether that O forces with its answer, is O's own step and not the method's.

/** What a term may do, with all that it calls. */
interface Conduct {
  readonly touches: boolean;
  readonly callsOut: boolean;
  /** Whether it may touch the state after a call to O, or between two. */
  readonly isLate: boolean;
}

const idle: Conduct = { touches: false, callsOut: false, isLate: false };

export function hasEffectsFirst(method: Lambda, build: Build, { state, restraints }: Rules): boolean {
  const { isObscure, footprint } = stretchOf(method, build);
  if (passesGlobals(build.program) || isObscure || writtenBy(footprint, restraints).length > 0) return false;
  const bits = bitsOf(state);
  const touches = (term: Term): boolean =>
    (ownFootprint(term, build).uses & bits) !== 0n && !('isAmbient' in term && term.isAmbient);
  const callees = new Map<Lambda, Conduct>();

  /** Whether a callee is late in itself is asked of its own body, below. */
  function ownStep(term: Term): Conduct {
    const declaration = term.kind === 'binary' && term.operator === 'apply' ? declarationOf(term.left) : undefined;
    if (declaration?.kind !== 'method') return { ...idle, touches: touches(term), callsOut: declaration !== undefined };
    const { lambda } = declaration;
    const conduct = callees.get(lambda) ?? {
      ...idle,
      touches: termsRunBy(lambda).some(touches),
      callsOut: stretchOf(lambda, build).callsOut,
    };
    callees.set(lambda, conduct);
    return conduct;
  }

  function* conductOf(term: Term): Recursion<Conduct> {
    const parts: Conduct[] = [];
    for (const child of children(term)) parts.push(yield conductOf(child));
    const [first = idle, yes = idle, no = idle] = parts;
    if (term.kind === 'if') return inTurn(first, either(yes, no));
    if (term.kind === 'loop') return inTurn(first, first);
    return [...parts, ownStep(term)].reduce(inTurn);
  }

  return termsRunBy(method).every((term) => term.kind !== 'fun' || !recurse(conductOf(term)).isLate);
}

function either(a: Conduct, b: Conduct): Conduct {
  return { touches: a.touches || b.touches, callsOut: a.callsOut || b.callsOut, isLate: a.isLate || b.isLate };
}

function inTurn(first: Conduct, second: Conduct): Conduct {
  const both = either(first, second);
  return { ...both, isLate: both.isLate || (first.callsOut && second.touches) };
}
