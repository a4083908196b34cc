import { isConcrete } from '../arithmetic/integer.js';
import type { Loop, Term } from '../core/term.js';
import type { Configuration, LoopFrame, Move, Redex } from './configuration.js';
import { evaluateIn, plug, redex, withControl } from './context.js';
import { next, type Outcome, type Transition } from './outcome.js';
import { partsOf, unit, type Value } from './value.js';

// A round that neither branches on a symbol nor moves is free, so `while !i < 1000 do { i := !i + 1 }` runs to its end.
// The others are counted. After the last that the bound allows, the loop may still test its condition and leave.

export function startRound(from: Configuration, term: Loop, { environment, rounds = 0 }: Redex): Transition {
  const frame: LoopFrame = { kind: 'loop', term, environment, rounds, since: from.steps, next: from.frames };
  return next('INT round', evaluateIn(from, term.round, environment, frame));
}

export function endRound(from: Configuration, frame: LoopFrame, value: Value): Transition {
  const { term, environment } = frame;
  if (value.kind !== 'int' || !isConcrete(value)) throw new Error('a round does not end in a literal');
  if (value.constant === 0n) return next('INT end round', plug(from, unit, frame.next));
  const rounds = frame.rounds + Number(isCounted(frame, from));
  return next('INT end round', withControl(from, { ...redex(term, environment, unit, unit), rounds }, frame.next));
}

/** The lengths of the lists that O chose in a move. The same bound cuts those. */
export function listLengthsOf({ player, value, store }: Move): number[] {
  const lengths = (whole: Value): number[] => {
    if (whole.kind === 'list') return [whole.items.length, ...whole.items.flatMap(lengths)];
    return whole.kind === 'pair' ? partsOf(whole).flatMap(lengths) : [];
  };
  return player === 'O' ? [value, ...store.flat()].flatMap(lengths) : [];
}

/** Whether a round has branched or moved so far. */
export function isCounted({ since }: LoopFrame, { trace, pc }: Configuration): boolean {
  if (trace && trace.last.step >= since) return true;
  for (let link = pc; link && link.last.step >= since; link = link.before)
    if (link.last.origin.kind === 'branch') return true;
  return false;
}

/**
 * The least bound on rounds that lets a configuration go on to this outcome. Loops beneath the nearest question have
 * moved in this round, so they were looked at then.
 */
export function roundsNeeded(from: Configuration, outcome: Outcome): number {
  const { control, frames } = from;
  const willCount = outcome.kind === 'branch' || (outcome.kind === 'next' && outcome.rule === 'PQ');
  let needed = control.kind === 'redex' ? (control.rounds ?? 0) : 0;
  let inner: Term | undefined = control.kind === 'redex' ? control.term : undefined;
  for (let frame = frames; frame && frame.kind !== 'question' && frame.kind !== 'check'; frame = frame.next) {
    if (frame.kind === 'loop') {
      const isOutsideBody = inner === frame.term.round || (frame === frames && control.kind === 'value');
      if (!isOutsideBody && (willCount || isCounted(frame, from))) needed = Math.max(needed, frame.rounds + 1);
    }
    inner = frame.kind === 'term' ? frame.term : undefined;
  }
  return needed;
}
