import { type CheckFrame, type Configuration, type Invariant, isEnabled } from './configuration.js';
import { evaluateIn } from './context.js';
import { next, type Transition } from './outcome.js';
import { bindArgument } from './reductions.js';
import { fresh, type Supplied, symval, type ValueChooser } from './symval.js';

// An invariant is checked on a side path. Where O has control, a driver may take that path in place of a move. It ends
// in a failure, or with nothing to go on to. So the play itself is the same with and without invariants: a false one
// hides no other failure, and its variables and branches stay out of the path condition.

/** The invariants that must hold here, by their places among the library's. */
export function invariantsDue(at: Configuration): number[] {
  const { invariants } = at.build;
  if (invariants.length === 0 || !hasJustYielded(at)) return [];
  let isOpen = false;
  for (let frame = at.frames; frame && !isOpen; frame = frame.next) isOpen = frame.kind === 'question';
  return invariants.flatMap(({ method, isAlways }, index) =>
    (isAlways || !isOpen) && isEnabled(method, at) ? [index] : [],
  );
}

/** A linked client goes on at once, so there this is the one configuration just after P's move. */
function hasJustYielded({ control, build, trace, steps }: Configuration): boolean {
  if (!build.program.client) return control.kind === 'opponent';
  return trace ? trace.last.player === 'P' && trace.last.step === steps - 1 : steps === 0;
}

/** Unless values are chosen, each variable of a `forall` gets a fresh symbol. The invariant has all of k to itself. */
export function startCheck(from: Configuration, invariant: number, chooser: ValueChooser = fresh): Transition {
  const { method, assertion } = from.build.invariants[invariant] as Invariant;
  const { body, type } = method.lambda;
  const { value: argument, chosen, configuration } = symval(type.parameter, chooser, [], from)[0] as Supplied;
  const environment = bindArgument(method, argument);
  const { steps: step, symbols, frames } = from;
  const choice = { invariant, value: chosen };
  const frame: CheckFrame = {
    kind: 'check',
    term: method.lambda.body,
    environment,
    assertion,
    choice,
    argument,
    step,
    symbols,
    next: frames,
  };
  return next('INT invariant', evaluateIn({ ...configuration, k: 0 }, body, environment, frame));
}

export function checksAt(at: Configuration): Transition[] {
  return invariantsDue(at).map((invariant) => startCheck(at, invariant));
}

/** The check that a configuration is part of. */
export function checkIn({ build, frames }: Configuration): CheckFrame | undefined {
  for (
    let frame = build.invariants.length > 0 ? frames : undefined;
    frame && frame.kind !== 'question';
    frame = frame.next
  )
    if (frame.kind === 'check') return frame;
  return undefined;
}
