import type { Formula } from '../arithmetic/integer.js';
import { type Bounds, mostRounds } from '../core/bounds.js';
import { append } from '../core/chain.js';
import { limits, showCount } from '../core/limits.js';
import type { Term } from '../core/term.js';
import { isCall } from '../core/term.js';
import { unreachable } from '../core/unreachable.js';
import { wrongBoolIn } from './booleans.js';
import { type Configuration, type Finished, ownerOf, type Question, type Raised, type Redex } from './configuration.js';
import { endFinally, endTry, ruleAgainst } from './exceptions.js';
import {
  opponentAnswer,
  opponentExit,
  opponentQuestion,
  outOfMoves,
  playerAnswer,
  playerExit,
  playerQuestion,
} from './game.js';
import { checkIn } from './invariants.js';
import { endRound, roundsNeeded } from './loops.js';
import { limit, type Outcome, type Stop, type Transition } from './outcome.js';
import { call, leaveBox, reduce } from './reductions.js';
import { type Closure, holdsMap, isMethod, type Value } from './value.js';

const opponentToMove: Outcome = { kind: 'opponent' };

/** Applies one rule. Pure: whether a side of a branch is satisfiable is for the driver to ask. */
export function step(from: Configuration, bounds: Bounds): Outcome {
  const outcome = applyRule(from, bounds);
  if (!from.build.features.hasLoops || mostRounds(bounds) === Number.POSITIVE_INFINITY) return outcome;
  return roundsNeeded(from, outcome) > mostRounds(bounds) ? { kind: 'cut', bound: 'loops' } : outcome;
}

function applyRule(from: Configuration, bounds: Bounds): Outcome {
  const { control } = from;
  if (control.kind === 'opponent') return opponentToMove;
  if (from.steps >= limits.steps) return limit(undefined, `the run has more than ${showCount(limits.steps)} steps`);
  switch (control.kind) {
    case 'redex':
      return question(from, control, bounds) ?? reduce(from, control, bounds);
    case 'enter':
      return call(from, control.method, control.argument, undefined, bounds);
    case 'value':
      return finish(from, control, bounds);
    case 'raised':
      return land(from, control, bounds);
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
  if (checkIn(from)) return { kind: 'stuck', term, message: "an invariant calls a method of the client's" };
  const cut = outOfMoves(from, bounds) ?? mapAgainst(argument, term);
  if (cut || caller === 'P') return cut ?? playerQuestion(from, method, argument, focus);
  return clientsMove(opponentQuestion(from, method, argument, focus), term);
}

function mapAgainst(carried: Value, term: Term): Stop | undefined {
  return holdsMap(carried) ? { kind: 'stuck', term, message: 'a map does not cross to the other side' } : undefined;
}

function finish(from: Configuration, finished: Finished, bounds: Bounds): Outcome {
  const { frames } = from;
  const { value } = finished;
  if (!frames) return { kind: 'finished' };
  switch (frames.kind) {
    case 'box':
      return leaveBox(from, frames, value);
    case 'question':
      return answer(from, frames, value, bounds);
    case 'loop':
      return endRound(from, frames, value);
    case 'try':
      return endTry(from, frames, finished);
    case 'finally':
      return endFinally(from, frames);
    case 'check':
      return { kind: 'finished' };
    case 'term':
      throw new Error('a value was not plugged into its term');
    default:
      return unreachable(frames);
  }
}

function answer(from: Configuration, question: Question, value: Value, bounds: Bounds): Outcome {
  const { player, method, site } = question;
  const cut = outOfMoves(from, bounds) ?? mapAgainst(value, (method as Closure).lambda);
  if (cut || player === 'O') return cut ?? playerAnswer(from, question, value);
  return clientsMove(opponentAnswer(from, question, value), site?.term);
}

/** An invariant that throws or reverts is not true. A `main` that does has ended. */
function land(from: Configuration, raised: Raised, bounds: Bounds): Outcome {
  const { frames } = from;
  if (frames?.kind === 'try') return endTry(from, frames, raised);
  if (frames?.kind === 'check') return { kind: 'fails', term: frames.assertion };
  if (frames?.kind !== 'question') return { kind: 'finished' };
  const cut = outOfMoves(from, bounds);
  if (cut || frames.player === 'O') return cut ?? playerExit(from, frames, raised);
  const message = ruleAgainst(raised.how, from);
  if (message) return { kind: 'stuck', term: raised.site.term, message };
  return clientsMove(opponentExit(from, frames, raised.how), raised.site.term);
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
