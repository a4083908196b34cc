import { type Formula, negate } from '../../arithmetic/integer.js';
import { symbolsOf } from '../../arithmetic/model.js';
import { tighten } from '../../arithmetic/tighten.js';
import { type Bounds, unbounded } from '../../core/bounds.js';
import { lengthOf, toArray } from '../../core/chain.js';
import type { Configuration, Question } from '../../machine/configuration.js';
import { opponent } from '../../machine/game.js';
import { answers, type Opening, pendingQuestion, symbolicMoves } from '../../machine/opponent.js';
import { isCutByData, type Stop } from '../../machine/outcome.js';
import { formulasOf } from '../../machine/path.js';
import { step } from '../../machine/step.js';
import { type Closure, leaves } from '../../machine/value.js';
import { satisfy } from '../../solver/satisfy.js';
import type { SolverServices } from '../../solver/services.js';
import { joinAlike } from './alike-ends.js';
import { isAnySymbol } from './any-state.js';
import { type Footprint, union } from './footprint.js';
import { all, sameState } from './likeness.js';
import { type Remainder, remainderOf } from './remainder.js';
import type { Rules } from './rules.js';
import { feasible, lastMove, moved, repeat, type Strand, type TurnEnd, turnEnds } from './strand.js';
import { isBeneath, type Turn } from './transaction.js';

// Runs of one call from any state, in which O answers but does not call back.

/** Thrown where the runs from any state cannot all be listed. */
export class Unprovable extends Error {}

/** Some turns in a row of one call. */
export type Piece = readonly PlainTurn[];

interface PlainTurn extends Pick<Turn, 'move' | 'start' | 'end'> {
  /** If a `try` undoes the callback that the turn comes after: the configuration at which it last does. */
  readonly undoneAt: Configuration | undefined;
  readonly footprint: Footprint;
}

export function footprintOf(piece: Piece): Footprint {
  return union(piece.map(({ footprint }) => footprint));
}

/** From just after a move of O's to just after P's. */
export function turnBetween(from: Strand, to: Strand): PlainTurn {
  const moments = toArray(to.log, lengthOf(from.log));
  const undo = moments.findLast(({ kind, at }) => kind === 'undo' && isBeneath(at.frames, from.at));
  return { move: lastMove(from.at), start: from.at, end: to.at, undoneAt: undo?.at, footprint: to.footprint };
}

export interface Played {
  readonly strand: Strand;
  readonly piece: Piece;
}

/** A path that the bound on loops has cut. Its `piece` has the turns before the one that was cut. */
export interface Unfinished extends Played {
  readonly remainder: Remainder;
}

export class Pieces {
  private readonly bounds: Bounds;

  constructor(
    { k, loops }: Bounds,
    readonly rules: Rules,
    readonly services: SolverServices,
    private readonly onUnfinished?: (path: Unfinished) => void,
  ) {
    this.bounds = { k, l: Number.POSITIVE_INFINITY, loops };
  }

  /** The same runs, for a caller that answers for the paths that a loop leaves unfinished. */
  telling(onUnfinished: (path: Unfinished) => void): Pieces {
    return new Pieces(this.bounds, this.rules, this.services, onUnfinished);
  }

  /** Every move of O's on an opening, with a bare value. */
  *moves(from: Strand, opening: Opening): Generator<Strand> {
    for (const { configuration } of symbolicMoves(from.at, opening, this.bounds)) {
      const move = lastMove(configuration);
      const { symbols, made, known } = configuration;
      yield moved(
        from,
        repeat({ ...from.at, symbols, made, known }, { ...move, value: this.rules.split(move, from.at).bare }),
      );
    }
  }

  /** The call may be a nested one, so a `try` of another call's may let O revert. */
  answers({ at }: Strand): Opening[] {
    const allowed = [...answers(at)];
    const mayRevert = at.build.features.hasTry && !allowed.some(({ kind }) => kind === 'revert');
    return mayRevert ? [...allowed, { kind: 'revert', question: pendingQuestion(at) as Question }] : allowed;
  }

  /** P's turns after a move of O's, but for those that revert the call or never end. */
  *turns(from: Strand, before: Piece): Generator<Played> {
    for (const { strand, stop } of this.ends(from)) {
      if (stop ? isInNoPlay(stop, strand.at) : lastMove(strand.at).kind === 'revert') continue;
      const live = feasible(strand, this.services.solver);
      if (live && stop && this.mayHoldInRange(live, [])) this.leave({ strand: live, piece: before }, stop);
      if (live && !stop) yield { strand: live, piece: [...before, turnBetween(from, live)] };
    }
  }

  private leave(path: Played, stop: Stop): void {
    const remainder = isCutByData(stop) && this.onUnfinished ? remainderOf(path.strand.at) : undefined;
    if (!remainder) throw new Unprovable();
    this.onUnfinished?.({ ...path, remainder });
  }

  *after({ strand, piece }: Played, opening: Opening): Generator<Played> {
    for (const move of this.moves(strand, opening)) yield* this.turns(move, piece);
  }

  /** Every stop of a call from here on: at each question, and at its end. It takes only the turns that it `follows`. */
  *stops(from: Played, opening: Opening, follows: (piece: Piece) => boolean = () => true): Generator<Played> {
    for (const played of this.after(from, opening)) {
      if (!follows(played.piece)) continue;
      yield played;
      if (played.strand.at.frames)
        for (const answer of this.answers(played.strand)) yield* this.stops(played, answer, follows);
    }
  }

  /** The whole calls of a method from the store of `from`, whose own stack waits. `onQuestion` hears if one calls O. */
  *calls(from: Strand, method: Closure, onQuestion?: () => void): Generator<Played> {
    for (const { strand, piece } of this.stops({ strand: aside(from), piece: [] }, method)) {
      if (strand.at.frames) onQuestion?.();
      else yield { strand: resumed(strand, from.at), piece };
    }
  }

  /** Every way for P's turn to end, with no guess as to which are possible. */
  ends(from: Strand): Iterable<TurnEnd> {
    // More rounds would tell no more, if the rest is read off the code anyway.
    const bounds = this.onUnfinished ? { ...this.bounds, loops: 1 } : this.bounds;
    const ends = turnEnds(from, bounds, this.services);
    return lastMove(from.at).kind === 'ret' ? joinAlike(from, ends) : ends;
  }

  /** That some turn of a piece changes something. */
  busy(piece: Piece): Formula {
    return negate(all(piece.map(({ start, end }) => sameState(start, end, this.rules.state))));
  }

  /** False only if it is certain that these formulas cannot hold on the path. */
  mayHold({ at, model, checked }: Strand, formulas: readonly Formula[]): boolean {
    const suspects = [...formulas, ...toArray(at.pc, Math.min(checked, lengthOf(at.pc))).map(({ formula }) => formula)];
    return satisfy(this.services.solver, [...formulasOf(at), ...formulas], model, suspects).status !== 'unsat';
  }

  /** The same, but slower and more exact: a model that was only guessed may have a global outside its range. */
  mayHoldInRange(strand: Strand, formulas: readonly Formula[]): boolean {
    if (!this.mayHold(strand, formulas)) return false;
    if (!this.rules.rangesIn) return true;
    const whole = tighten([...formulasOf(strand.at), ...formulas]);
    return whole ? this.services.solver.check(whole).status !== 'unsat' : false;
  }
}

/**
 * A call that needs more than k on its own is in no play within the bounds, nor is one in which a foreign operation refuses
 * a length that O chose. Any other cut may be due to the state being unknown, as when a global counts a loop's rounds.
 */
function isInNoPlay(stop: Stop, at: Configuration): boolean {
  if (stop.kind !== 'cut') return stop.kind === 'fails' || stop.kind === 'excluded';
  const { control, pc } = at;
  if (stop.bound === 'k' || control.kind !== 'redex') return stop.bound === 'k';
  const refusal = control.sides?.length && pc?.last.origin.kind === 'branch' ? [pc.last.formula] : undefined;
  const causes = refusal ?? leaves(control.first).filter((leaf) => leaf.kind === 'int');
  return step(at, unbounded).kind === 'cut' && !causes.flatMap(symbolsOf).some(isAnySymbol);
}

/** With no call open. */
export function aside(strand: Strand): Strand {
  return { ...strand, at: { ...strand.at, control: opponent, frames: undefined, k: 0 } };
}

export function resumed(strand: Strand, { frames, k }: Configuration): Strand {
  return { ...strand, at: { ...strand.at, frames, k } };
}
