import type { Bounds } from '../core/bounds.js';
import { append, lengthOf } from '../core/chain.js';
import { limits, showCount } from '../core/limits.js';
import type { Exit } from '../core/primitives.js';
import type { ChosenMove, Configuration, Control, Move, Question, Raised, Site } from './configuration.js';
import { plug, withControl } from './context.js';
import { raise, savedAt, undone } from './exceptions.js';
import { disclose, sharedStore } from './knowledge.js';
import { type Bound, limit, next, type Stop, type Transition } from './outcome.js';
import { type Method, unit, type Value } from './value.js';

// The game rules of Figure 4. In an open game O's code is absent, so control passes to `opponent` where a linked
// program would go on into the client.

/** PQ: P calls a method of O's, and O gets a fresh counter l. */
export function playerQuestion(from: Configuration, method: Method, argument: Value, site: Site): Transition {
  const frame: Question = {
    kind: 'question',
    player: 'P',
    method,
    argument,
    l: from.l,
    site,
    saved: savedAt(from),
    next: from.frames,
  };
  const moved = record(from, 0, { player: 'P', kind: 'call', method, value: argument, site: site.term });
  return next('PQ', withControl(moved, entering(method, argument), frame));
}

/** OQ: O calls a public method. `by` is O's choice in an open game, and the place of the call in a linked client. */
export function opponentQuestion(
  from: Configuration,
  method: Method,
  argument: Value,
  by: ChosenMove | Site,
): Transition {
  const [choice, site] = 'term' in by ? [undefined, by] : [by, undefined];
  const isFree = method.kind === 'closure' && method.lambda.isFree;
  const frame: Question = {
    kind: 'question',
    player: 'O',
    method,
    argument,
    l: from.l + Number(!isFree),
    site,
    // A cell that a linked client passes in this very call is its secret no longer, so a revert restores it.
    saved: { store: from.store, known: from.build.program.client ? disclose(argument, from) : from.known },
    next: from.frames,
  };
  const moved = record(from, frame.l, { player: 'O', kind: 'call', method, value: argument }, choice);
  return next('OQ', withControl(moved, entering(method, argument), frame));
}

/** PA: P answers O's last question. */
export function playerAnswer(from: Configuration, question: Question, value: Value): Transition {
  const moved = record(from, question.l, { player: 'P', kind: 'ret', method: question.method, value });
  return next('PA', question.site ? plug(moved, value, question.next) : withControl(moved, opponent, question.next));
}

/** OA: O answers P's last question, and P goes on in the context that waited. */
export function opponentAnswer(from: Configuration, question: Question, value: Value, choice?: ChosenMove): Transition {
  const moved = record(from, question.l, { player: 'O', kind: 'ret', method: question.method, value }, choice);
  return next('OA', plug(moved, value, question.next));
}

/** PA with `throw` or `revert`. A revert undoes the whole call, and the calls that O made inside it. */
export function playerExit(from: Configuration, question: Question, { how, value }: Raised): Transition {
  const { method, site, saved } = question;
  const at = how === 'revert' ? undone(from, saved, 'P') : from;
  const moved = record(at, question.l, { player: 'P', kind: how, method, value });
  if (!site) return next('PA', withControl(moved, opponent, question.next));
  return next('PA', raise(moved, { kind: 'raised', how, value, site, isAnswer: true }, question.next));
}

/** OA with `throw` or `revert`: the library's call does that in its turn. */
export function opponentExit(
  from: Configuration,
  question: Question,
  how: Exit,
  value = unit,
  choice?: ChosenMove,
): Transition {
  const moved = record(from, question.l, { player: 'O', kind: how, method: question.method, value }, choice);
  const site = question.site as Site;
  return next('OA', raise(moved, { kind: 'raised', how, value, site, isAnswer: true }, question.next));
}

export const opponent: Control = { kind: 'opponent' };

function entering(method: Method, argument: Value): Control {
  return method.kind === 'closure' ? { kind: 'enter', method, argument } : opponent;
}

/** Adds a move to the trace, and sets the counter l. As in `withControl`, a spread would take most of the time. */
function record(
  from: Configuration,
  l: number,
  { player, kind, method, value, site }: Pick<Move, 'player' | 'kind' | 'method' | 'value' | 'site'>,
  choice?: ChosenMove,
): Configuration {
  const { build, control, frames, store, pc, k, steps, made, symbols, definitions } = from;
  const known = disclose(value, from);
  const trace = append(from.trace, {
    player,
    kind,
    method,
    value,
    store: sharedStore(known, from),
    step: steps,
    choice,
    site,
  });
  return { build, control, frames, store, known, pc, trace, k, l, steps, made, symbols, definitions };
}

/** Why no further move may be made, if so. */
export function outOfMoves({ trace }: Configuration, bounds: Bounds): Stop | undefined {
  if (lengthOf(trace) >= (bounds.moves ?? Number.POSITIVE_INFINITY)) return { kind: 'cut', bound: 'moves' };
  if (lengthOf(trace) >= limits.moves)
    return limit(undefined, `the play has more than ${showCount(limits.moves)} moves`);
  return undefined;
}

/** The bound that a move of O's would pass. A call needs room under k too, or it would be cut as it starts. */
export function boundAgainst(kind: Move['kind'], { trace, k, l }: Configuration, bounds: Bounds): Bound | undefined {
  if (lengthOf(trace) >= (bounds.moves ?? Number.POSITIVE_INFINITY)) return 'moves';
  if (kind !== 'call') return undefined;
  if (l >= bounds.l) return 'l';
  return k >= bounds.k ? 'k' : undefined;
}
