import { decided, type Formula, falsity, formulaKey, negate, truth } from '../../arithmetic/integer.js';
import { remembered } from '../../core/table.js';
import { type Configuration, read } from '../../machine/configuration.js';
import { sameKeys } from '../../machine/maps.js';
import { type Cell, type Closure, typeOfMethod } from '../../machine/value.js';
import { congruence } from './any-solver.js';
import { withAnyIn } from './any-state.js';
import { areApart, bitsOf, type Footprint, union } from './footprint.js';
import { all, Likeness } from './likeness.js';
import { aside, footprintOf, type Piece, type Pieces, type Played, resumed, turnBetween } from './pieces.js';
import { lastMove, moved, repeat, type Strand } from './strand.js';
import { type Survey, stackKey } from './survey.js';
import { assuming, type Total } from './totals.js';
import { drawsBetween, type NamedDraw } from './transaction.js';

// Whether every call that O makes in a method's callbacks can be moved out of it (Albert and others, "Taming callbacks
// for smart contract modularity", OOPSLA 2020). The nested calls are taken to be whole, and idle ones to be gone.
//
// Take the first callback in which O calls. The method has run without interruption up to there, from some state. A call
// moves *back* if it can be run before the method in place of just after that prefix, and moves *on* if it can be run
// after the method's next stretch in place of just before it. If the calls can be sorted, by swapping neighbours, into
// those that move back and then those that move on, this callback can be emptied. The former now run before the method,
// which again starts from some state. The latter have joined the next callback, or run after the method. So one by one
// all callbacks are emptied, and what is left is an order of the same calls.
//
// Each move must keep all that the next one relies on: the globals, the method's stack, every question put to O, so that
// the same answers apply, and that no call reverts or becomes idle. A callback that a `try` undoes in P's next turn
// counts as empty: the survey has shown that it leaves no mark, and that no other is undone. A stretch goes on through
// such a callback, and through one in which nothing is live.
//
// Most moves need no second run: two pieces commute if neither writes a global that the other uses.
//
// A global is *pinned* if the next stretch only reads it, and either reverts or does just what it would with the value from
// the callback's start. So is a flag that is checked both before and after. The stretch is then taken to read that value.
//
// Say `deposit` calls O and then adds to a balance. A nested `deposit` moves back, as the prefix does nothing. Had
// `deposit` read the balance first, it would move neither back nor on, and a real play must be looked for.

/** The methods that could not be moved out of one of the callbacks. None means that all can. */
export function immovables(
  pieces: Pieces,
  survey: Survey,
  start: Strand,
  method: Closure,
  { totals, stopsAtFirst }: { readonly totals: readonly Total[]; readonly stopsAtFirst: boolean },
): Set<Closure> {
  const stuck = new Set<Closure>();
  for (const prefix of pieces.stops({ strand: start, piece: [] }, method)) {
    if (!prefix.strand.at.frames) continue;
    const { changing, live } = survey.callbackAt(prefix.strand.at);
    const amid = assuming(totals, { ...prefix.strand, at: withAnyIn(changing, prefix.strand.at) });
    for (const other of new Movers(pieces, survey, start.at, prefix, amid).immovables([...live.keys()]))
      stuck.add(other);
    if (stopsAtFirst && stuck.size > 0) break;
  }
  return stuck;
}

class Movers {
  /** Of every stretch that can follow. */
  private ahead: Footprint | undefined;
  private readonly pinned: Cell[] = [];

  /** `amid` is the callback that `prefix` leads to, after any calls of O's. */
  constructor(
    private readonly pieces: Pieces,
    private readonly survey: Survey,
    private readonly start: Configuration,
    private readonly prefix: Played,
    private readonly amid: Strand,
  ) {}

  immovables(live: readonly Closure[]): Closure[] {
    if (live.every((method) => this.isApart(method, footprintOf(this.prefix.piece)))) return [];
    const stuck = this.unsortable(live);
    if (stuck.length === 0 || !this.findPinned()) return stuck;
    const still = this.unsortable(live);
    return still.length === 0 ? [] : [...stuck, ...still];
  }

  private findPinned(): boolean {
    const { uses, writes } = this.ahead as Footprint;
    const ends = [...this.stretches(this.amid)];
    for (const cell of this.survey.callbackAt(this.amid.at).changing) {
      if ((bitsOf([cell]) & uses & ~writes) === 0n) continue;
      this.pinned.push(cell);
      if (!ends.every(({ strand, piece }) => this.commute(this.amid.at, [], piece, strand, [], true)))
        this.pinned.pop();
    }
    return this.pinned.length > 0;
  }

  /** With what the pinned globals hold in `source`. */
  private pin(strand: Strand, source = this.prefix.strand.at): Strand {
    const store = this.pinned.reduce((held, cell) => held.set(cell.address, read(source, cell)), strand.at.store);
    return { ...strand, at: { ...strand.at, store } };
  }

  private unsortable(live: readonly Closure[]): Closure[] {
    const movesOn = remembered((method: Closure) => this.movesOn(method));
    const movesBack = remembered((method: Closure) => this.movesBack(method));
    const entangled = live.filter((method) => !this.isApart(method, footprintOf(this.prefix.piece)));
    const stuck = entangled.filter((method) => !movesOn(method) && !movesBack(method));
    if (stuck.length > 0) return stuck;
    const back = new Set(live.filter((method) => !movesOn(method)));
    const rest = live.filter((method) => !back.has(method));
    if (back.size === 0 || rest.every(movesBack)) return [];
    for (const method of back)
      for (const other of rest.filter((each) => !back.has(each) && !this.swap(each, method))) {
        if (!movesBack(other)) return [...back, other];
        back.add(other);
      }
    return [];
  }

  private footprintOf(method: Closure): Footprint {
    return this.survey.callbackAt(this.amid.at).live.get(method) as Footprint;
  }

  private isApart(method: Closure, other: Footprint): boolean {
    return areApart(this.footprintOf(method), other, this.pieces.rules.state);
  }

  private movesBack(method: Closure): boolean {
    if (this.isApart(method, footprintOf(this.prefix.piece))) return true;
    for (const call of this.pieces.calls(this.prefix.strand, method))
      if (!this.commute(this.start, this.prefix.piece, call.piece, call.strand, [call.piece])) return false;
    return true;
  }

  private movesOn(method: Closure): boolean {
    this.ahead ??= union([...this.stretches(this.amid)].map(({ piece }) => footprintOf(piece)));
    if (this.isApart(method, { ...this.ahead, uses: this.ahead.uses & ~bitsOf(this.pinned) })) return true;
    for (const call of this.pieces.calls(this.amid, method))
      for (const { strand, piece } of this.stretches(this.pin(call.strand)))
        if (!this.commute(this.amid.at, call.piece, piece, this.pin(strand, call.strand.at), [call.piece], true))
          return false;
    return true;
  }

  private *stretches(from: Strand): Generator<Played> {
    const isEmpty = (at: Configuration): boolean =>
      at.frames !== undefined && this.survey.callbackAt(at).live.size === 0;
    const isStretch = (piece: Piece): boolean =>
      piece.every(({ undoneAt }, at) =>
        at === 0 ? !undoneAt : undoneAt || isEmpty(piece[at - 1]?.end as Configuration),
      );
    for (const answer of this.pieces.answers(from))
      for (const played of this.pieces.stops({ strand: from, piece: [] }, answer, isStretch))
        if (!isEmpty(played.strand.at)) yield played;
  }

  private swap(first: Closure, second: Closure): boolean {
    if (this.isApart(first, this.footprintOf(second))) return true;
    const from = aside(this.amid);
    for (const one of this.pieces.calls(from, first))
      for (const { strand, piece } of this.pieces.calls(one.strand, second))
        if (!this.commute(from.at, one.piece, piece, strand, [one.piece, piece])) return false;
    return true;
  }

  /** `played` ran the two pieces from `from`. Whether the other way round does the same, where the `nested` are not idle. */
  private commute(
    from: Configuration,
    first: Piece,
    second: Piece,
    played: Strand,
    nested: readonly Piece[],
    endsWithStretch = false,
  ): boolean {
    const { pieces } = this;
    const { state, records, memos } = pieces.rules;
    const end = played.at;
    let store = from.store.concat(end.store.slice(from.store.size));
    for (const cell of [...records, ...memos]) store = store.set(cell.address, read(end, cell));
    const restart = { ...played, at: { ...end, store, frames: from.frames, k: from.k } };
    const given = nested.map((piece) => pieces.busy(piece));
    for (const one of this.again(endsWithStretch ? this.pin(restart) : restart, second))
      for (const two of one.isWhole
        ? this.again(endsWithStretch ? this.pin(one.strand, from) : one.strand, first)
        : [undefined]) {
        const { strand } = two ?? one;
        const likeness = new Likeness(end, strand.at, from.made);
        const kept = two?.isWhole
          ? all([
              likeness.contents(state),
              likeness.stacks(end.frames, strand.at.frames),
              this.kept(second, one.piece, from.made),
              this.kept(first, two.piece, from.made),
            ])
          : falsity;
        if (decided(kept)) continue;
        const drawn = [...sameDraws(second, one.piece), ...sameDraws(first, two?.piece ?? [])];
        if (pieces.mayHoldInRange(strand, [negate(kept), ...given, ...drawn])) return false;
      }
    return true;
  }

  /** Every path on which O makes the moves of a piece again. It is whole if P goes to the same questions and the same end. */
  private *again(from: Strand, script: Piece, done: Piece = []): Generator<Played & { readonly isWhole: boolean }> {
    const turn = script[done.length];
    if (!turn) return yield { strand: from, piece: done, isWhole: true };
    const isCall = turn.move.kind === 'call';
    const base = isCall ? aside(from) : from;
    const start = moved(base, repeat(base.at, turn.move));
    for (const { strand, stop } of this.pieces.ends(start)) {
      const now = turnBetween(start, strand);
      const piece = [...done, now];
      if (stop || !isAtSameStop(turn.end, strand.at) || !turn.undoneAt !== !now.undoneAt)
        yield { strand, piece, isWhole: false };
      else
        for (const rest of this.again(strand, script, piece))
          yield isCall && !rest.strand.at.frames ? { ...rest, strand: resumed(rest.strand, from.at) } : rest;
    }
  }

  /** That a piece, run again, asks O the same and has not become idle. */
  private kept(before: Piece, after: Piece, made: number): Formula {
    const questions = before.map(({ end }, at) => this.sameQuestion(end, after[at]?.end as Configuration, made));
    const [was, is] = [this.pieces.busy(before), this.pieces.busy(after)];
    const isPlain = decided(was) === false || decided(is) === true || sameText(was, is);
    return all([...questions, pairedDraws(before, after).isRight, isPlain ? truth : negate(all([was, negate(is)]))]);
  }

  private sameQuestion(first: Configuration, second: Configuration, made: number): Formula {
    const [asked, again] = [lastMove(first), lastMove(second)];
    if (asked.kind !== 'call') return truth;
    if (asked.method.id !== again.method.id) return falsity;
    const hasOneAnswer =
      typeOfMethod(asked.method).result.kind === 'unit' &&
      this.pieces.answers({ ...this.amid, at: first }).length === 1;
    if (hasOneAnswer) return truth;
    return (
      this.pieces.rules.sameCall?.(asked.value, again.value) ??
      new Likeness(first, second, made).values(asked.value, again.value)
    );
  }
}

function sameText(a: Formula, b: Formula): boolean {
  return formulaKey(a) === formulaKey(b);
}

function isAtSameStop(first: Configuration, second: Configuration): boolean {
  return lastMove(second).kind !== 'revert' && stackKey(first) === stackKey(second);
}

function drawsIn(piece: Piece, areComputed: boolean): NamedDraw[] {
  return piece
    .flatMap(({ start, end }) => drawsBetween(start, end))
    .filter(({ compute }) => Boolean(compute) === areComputed);
}

/**
 * An integer that O chooses is like an answer. Each one of the second run is paired with one of the first, in order. It
 * may pass over some that are now remembered.
 */
function pairedDraws(before: Piece, after: Piece): { pairs: [NamedDraw, NamedDraw][]; isRight: Formula } {
  const left = drawsIn(before, false);
  const pairs: [NamedDraw, NamedDraw][] = [];
  const conditions: Formula[] = [];
  for (const draw of drawsIn(after, false)) {
    const same = (other: NamedDraw): Formula =>
      other.operation === draw.operation && other.inputs.length === draw.inputs.length
        ? sameKeys(other.inputs, draw.inputs)
        : falsity;
    const plainly = left.findIndex((other) => decided(same(other)) === true);
    const at = plainly >= 0 ? plainly : left.findIndex((other) => decided(same(other)) !== false);
    const partner = left[at];
    if (!partner) return { pairs, isRight: falsity };
    conditions.push(same(partner), ...left.slice(0, at).map((other) => negate(same(other))));
    pairs.push([partner, draw]);
    left.splice(at, 1);
  }
  return { pairs, isRight: all(conditions) };
}

function sameDraws(before: Piece, after: Piece): Formula[] {
  const computed = drawsIn(before, true).flatMap((draw) => drawsIn(after, true).map((other) => [draw, other] as const));
  return [...pairedDraws(before, after).pairs, ...computed]
    .filter(([a, b]) => a.operation === b.operation)
    .map(([a, b]) => congruence(a.inputs, a.value, b.inputs, b.value));
}
