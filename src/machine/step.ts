import type { Formula } from '../arithmetic/integer.js';
import type { Bounds } from '../core/bounds.js';
import { append } from '../core/chain.js';
import { limits, showCount } from '../core/limits.js';
import type { Term } from '../core/term.js';
import { isCall } from '../core/term.js';
import { unreachable } from '../core/unreachable.js';
import { wrongBoolIn } from './booleans.js';
import { type Configuration, ownerOf, type Redex } from './configuration.js';
import { opponentAnswer, opponentQuestion, outOfMoves, playerAnswer, playerQuestion } from './game.js';
import type { Transition } from './outcome.js';
import { limit, type Outcome } from './outcome.js';
import { call, leaveBox, reduce } from './reductions.js';
import { isMethod, type Value } from './value.js';

const opponentToMove: Outcome = { kind: 'opponent' };

/** Applies one rule. Pure: whether a side of a branch is satisfiable is for the driver to ask. */
export function step(from: Configuration, bounds: Bounds): Outcome {
  const { control } = from;
  if (control.kind === 'opponent') return opponentToMove;
  if (from.steps >= limits.steps) return limit(undefined, `the run has more than ${showCount(limits.steps)} steps`);
  switch (control.kind) {
    case 'redex':
      return question(from, control, bounds) ?? reduce(from, control, bounds);
    case 'enter':
      return call(from, control.method, control.argument, undefined, bounds);
    case 'value':
      return finish(from, control.value, bounds);
    default:
      return unreachable(control);
  }
}

/** A call is a move when the method is the other player's. */
function question(from: Configuration, focus: Redex, bounds: Bounds): Outcome | undefined {
  const { term, first: method, second: argument } = focus;
  if (!isCall(term) || !isMethod(method)) return undefined;
  const caller = term.owner;
  if (caller === ownerOf(method)) return undefined;
  const cut = outOfMoves(from, bounds);
  if (cut || caller === 'P') return cut ?? playerQuestion(from, method, argument, focus);
  return clientsMove(opponentQuestion(from, method, argument, focus), term);
}

function finish(from: Configuration, value: Value, bounds: Bounds): Outcome {
  const { frames } = from;
  if (frames?.kind === 'box') return leaveBox(from, frames, value);
  if (frames?.kind !== 'question') return { kind: 'finished' };
  const cut = outOfMoves(from, bounds);
  if (cut || frames.player === 'O') return cut ?? playerAnswer(from, frames, value);
  return clientsMove(opponentAnswer(from, frames, value), frames.site?.term);
}

function clientsMove(move: Transition, term: Term | undefined): Outcome {
  const { trace } = move.configuration;
  const message = trace && wrongBoolIn(trace.last);
  return message && term ? { kind: 'stuck', term, message } : move;
}

/** Narrows the path condition. This is no rule, so `steps` stays as it is. */
export function assume(from: Configuration, formula: Formula): Configuration {
  return { ...from, pc: append(from.pc, { formula, step: from.steps, origin: { kind: 'assumption' } }) };
}

/** Steps until something other than a single transition comes, or `most` rules have been applied. */
export function run(start: Configuration, bounds: Bounds, most = Number.POSITIVE_INFINITY): [Configuration, Outcome] {
  for (let at = start; ; ) {
    const outcome = step(at, bounds);
    if (outcome.kind !== 'next' || at.steps - start.steps >= most) return [at, outcome];
    at = outcome.configuration;
  }
}
