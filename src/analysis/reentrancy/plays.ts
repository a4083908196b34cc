import type { Bounds } from '../../core/bounds.js';
import type { Configuration } from '../../machine/configuration.js';
import { boundAgainst } from '../../machine/game.js';
import { answers, kindOf, type Opening, publicMethods, symbolicMoves } from '../../machine/opponent.js';
import type { Stop } from '../../machine/outcome.js';
import { IllegalMove } from '../../machine/symval.js';
import { type Closure, sameValue } from '../../machine/value.js';
import type { SolverServices } from '../../solver/services.js';
import { describeStop } from '../../trace/replay/outcome.js';
import { Cuts, placeOfCut, placeOfStop } from '../report/cuts.js';
import { endAlike } from './alike-ends.js';
import type { Footprint } from './footprint.js';
import { prepares } from './relevance.js';
import { fewestCalls, type Narrowing, type Round } from './rounds.js';
import { type Rules, rulesOf } from './rules.js';
import { feasible, lastMove, moved, type Strand, turnEnds } from './strand.js';
import type { Suspects } from './suspects.js';

// Lists the plays that end with a re-entered call of a suspect, by their number of calls.
//
// It leaves out a play with a call that reverts, or in which nothing changes, unless O learns something by it. The
// play without that call gets to the same place with fewer orders to explain it, so it fails if the longer one does.

/** What plays must know of the methods that may be re-entered. */
export type Guide = Pick<Suspects, 'isClosed' | 'isSuspect' | 'isPrime' | 'isLikely' | 'effectsOf'>;

interface Position {
  readonly strand: Strand;
  /** The calls that O has yet to make. */
  readonly left: number;
  /** The outermost call, if the play is to end with it. */
  readonly judged: Closure | undefined;
  /** The effects of the calls so far that a narrow round still wants some later call to need. */
  readonly unneeded: readonly Footprint[];
}

export class Plays {
  /** Whether the last round refused a call only for its number. */
  wasShort = false;
  /** Why some play could not be followed to its end. */
  doubt: string | undefined;
  readonly cuts = new Cuts();
  private readonly rules: Rules;
  private round: Round = { calls: 0 };

  constructor(
    private readonly start: Strand,
    private readonly bounds: Bounds,
    private readonly suspects: Guide,
    private readonly services: SolverServices,
  ) {
    this.rules = rulesOf(start.at.build.program);
  }

  *of(round: Round): Generator<Strand> {
    this.round = round;
    this.wasShort = false;
    const { at } = this.start;
    const open = outermostCall(at);
    if (!open && at.trace && round.calls === 0) yield this.start;
    const from = { strand: this.start, left: round.calls, judged: undefined, unneeded: [] };
    if (open && this.suspects.isSuspect(open)) yield* this.playerMoves({ ...from, judged: open });
    if (!open) yield* this.opponentMoves(from);
    else if (this.hasRoom(from.left, fewestCalls)) yield* this.playerMoves(from);
  }

  private *playerMoves(from: Position): Generator<Strand> {
    const followed: Strand[] = [];
    const skipsAlike = this.round.narrow && from.strand.at.trace?.last.kind === 'ret';
    for (const { strand, stop } of turnEnds(from.strand, this.bounds, this.services)) {
      if (stop?.kind === 'cut') this.cuts.add(stop.bound, placeOfStop(stop.bound, strand.at));
      if (stop ? stop.kind !== 'stuck' && stop.kind !== 'limit' : this.isPointless(strand, from)) continue;
      if (!stop && followed.some((other) => endAlike(from.strand, other, strand))) continue;
      const isOver = !stop && !strand.at.frames && from.judged !== undefined;
      const live = isOver && from.left > 0 ? undefined : feasible(strand, this.services.solver);
      if (!live) continue;
      if (skipsAlike && !stop) followed.push(live);
      if (stop) this.noteStop(stop, live.at);
      else if (isOver) yield live;
      else yield* this.opponentMoves({ ...from, strand: live });
    }
  }

  private noteStop(stop: Stop, { build }: Configuration): void {
    this.doubt ??= `a path ${describeStop(stop, build.program)}`;
  }

  private *opponentMoves(from: Position): Generator<Strand> {
    const { at } = from.strand;
    if (at.frames) for (const answer of answers(at)) yield* this.move(from, answer);
    if (at.frames && (from.judged ? this.suspects.isClosed(at) : this.round.narrow)) return;
    const bound = boundAgainst('call', at, this.bounds);
    if (bound) return this.cuts.add(bound, placeOfCut(at));
    for (const method of publicMethods(at).filter((each) => !this.rules.views.has(each)))
      for (const next of this.rolesOf(method, from)) yield* this.move(next, method);
  }

  /** A call is part of the judged transaction, or else must leave room for that. */
  private rolesOf(method: Closure, from: Position): Position[] {
    const { at } = from.strand;
    const cost = Number(!method.lambda.isFree);
    const next = { ...from, left: from.left - cost };
    if (from.judged) {
      const isWanted = !this.round.narrow || this.suspects.isLikely(from.judged, method);
      return isWanted && this.hasRoom(next.left, 0) ? [next] : [];
    }
    const isLast = !at.frames && at.l + cost >= this.bounds.l;
    const before = !isLast && this.hasRoom(next.left, fewestCalls) ? [next] : [];
    const { narrow } = this.round;
    if (narrow)
      return next.left === 1
        ? this.asLikely(method, next, narrow)
        : before.flatMap((each) => this.asPreparation(method, each, narrow));
    const mayEnd = !at.frames && this.suspects.isSuspect(method);
    return mayEnd && this.hasRoom(next.left, 1) ? [{ ...next, judged: method }, ...before] : before;
  }

  private asLikely(method: Closure, next: Position, { link }: Narrowing): Position[] {
    const { suspects } = this;
    const isNeeded = (earlier: Footprint): boolean => prepares(earlier, suspects.effectsOf(method, true), link);
    return suspects.isPrime(method) && next.unneeded.every(isNeeded) ? [{ ...next, judged: method }] : [];
  }

  /** The last plain call must leave only what some suspect needs. */
  private asPreparation(method: Closure, next: Position, narrow: Narrowing): Position[] {
    if (method === this.rules.firstMove) return [next];
    const own = this.suspects.effectsOf(method);
    const after = {
      ...next,
      unneeded: [...next.unneeded.filter((earlier) => !prepares(earlier, own, narrow.link)), own],
    };
    const isNeeded = (): boolean =>
      publicMethods(next.strand.at).some((last) => this.asLikely(last, after, narrow).length > 0);
    return own.writes !== 0n && (next.left > fewestCalls || isNeeded()) ? [after] : [];
  }

  private hasRoom(left: number, needed: number): boolean {
    this.wasShort ||= left < needed;
    return left >= needed;
  }

  private *move(from: Position, opening: Opening): Generator<Strand> {
    if (boundAgainst(kindOf(opening), from.strand.at, this.bounds)) return;
    for (const at of this.movesOn(from.strand.at, opening)) {
      const usual = (this.round.narrow?.isUsual && this.rules.usually?.(lastMove(at), !from.strand.at.frames)) || [];
      const presumed = [...(from.strand.presumed ?? []), ...usual];
      yield* this.playerMoves({ ...from, strand: { ...moved(from.strand, at), presumed } });
    }
  }

  private movesOn(at: Configuration, opening: Opening): Configuration[] {
    try {
      return symbolicMoves(at, opening, this.bounds).map(({ configuration }) => configuration);
    } catch (thrown) {
      if (!(thrown instanceof IllegalMove)) throw thrown;
      this.doubt ??= `a limit was met: ${thrown.message}`;
      return [];
    }
  }

  /** Whether P has just ended a call that O may as well not have made. */
  private isPointless({ at, log }: Strand, { judged }: Position): boolean {
    const { kind } = lastMove(at);
    if (kind === 'call') return false;
    if (judged && !at.frames) return kind === 'revert';
    const stores: Configuration[] = [];
    for (let link = log; link && link !== this.start.log; link = link.before) {
      const moment = link.last;
      stores.push(moment.at);
      if (moment.kind !== 'move' || moment.move.kind !== 'call' || moment.before.frames !== at.frames) continue;
      const { before } = moment;
      const learns =
        at.known.disclosed.size + at.known.shared.size > before.known.disclosed.size + before.known.shared.size;
      return !learns && (kind === 'revert' || (judged ? stores : [at]).every((later) => isUnchanged(before, later)));
    }
    return false;
  }
}

function isUnchanged(before: Configuration, after: Configuration): boolean {
  return (
    before.store === after.store ||
    before.store.every((value, address) => sameValue(value, after.store.get(address) ?? value))
  );
}

function outermostCall({ frames }: Configuration): Closure | undefined {
  let frame = frames;
  while (frame?.next) frame = frame.next;
  return frame?.kind === 'question' && frame.method.kind === 'closure' ? frame.method : undefined;
}
