import { isConcrete } from '../../arithmetic/integer.js';
import { symbolsOf } from '../../arithmetic/model.js';
import { lengthOf, toArray } from '../../core/chain.js';
import type { Term } from '../../core/term.js';
import { type Configuration, read } from '../../machine/configuration.js';
import type { Opening } from '../../machine/opponent.js';
import { type Cell, type Closure, leaves, sameValue } from '../../machine/value.js';
import { newSince, withAnyIn } from './any-state.js';
import { type Footprint, noFootprint, union, writtenBy } from './footprint.js';
import { footprintOf, type Pieces, type Played, type Unfinished, Unprovable } from './pieces.js';
import { siteAt } from './sites.js';
import type { Strand } from './strand.js';
import { isBeneath } from './transaction.js';

// What O can do in the callbacks of one method, whatever came before. At a callback the globals are as the method left
// them, but for those that a call of O's can change there, which may hold anything. That set starts empty and grows
// until no call changes any other. So a lock that is held stays held, unless some method releases it.
//
// A *rough* survey keeps of a callback only the globals that hold plain numbers, as a lock does. That is a wider set of
// states, and the same for most callbacks, so its work is done once.

export interface Callback {
  /** The globals that O's calls may change there. */
  readonly changing: Set<Cell>;
  /** The methods, asides among them, of which a call there may succeed and change something, and what such calls use. */
  readonly live: Map<Closure, Footprint>;
  /** The public methods that are live there, or that get as far as a callback of their own. */
  readonly entrants: Set<Closure>;
}

/** By the globals that hold plain numbers. */
export type RoughCallbacks = Map<string, Callback>;

/** The callbacks that O may use, and what for. */
export interface Access {
  readonly publics: readonly Closure[];
  readonly asides: readonly Closure[];
  isClosed(at: Configuration): boolean;
}

export interface Manner {
  /** With this, `start` must stand for every state. */
  readonly rough?: RoughCallbacks;
  /** For a rough one: where a loop cuts one of the method's paths, read the rest off its code. */
  readonly passesLoops?: boolean;
}

/** Where a path has got to. */
interface History {
  /** The callbacks so far in which O may have changed something, and that were not undone at once. */
  readonly entered: readonly Configuration[];
  /** The methods that were live in the callbacks so far. */
  readonly earlier: readonly Closure[];
  readonly hasCalledBack: boolean;
}

export class Survey {
  private readonly callbacks = new Map<string, Callback>();
  /** For the callbacks that may come after a loop has cut a path. */
  private readonly unseen = noCalls();
  /** Those of all its callbacks. */
  readonly entrants = new Set<Closure>();
  /** The calls of P's at which there are any. */
  private readonly doors = new Set<Term>();
  /** Of all that the method does before some callback, and after some callback. */
  before = noFootprint;
  after = noFootprint;
  /** Whether a `try` may undo a callback in any other way than at once and with no mark, in a call that ends well. */
  undoesCallbacks = false;

  /** Throws `Unprovable`. */
  constructor(
    private readonly pieces: Pieces,
    private readonly access: Access,
    private readonly start: Strand,
    method: Closure,
    private readonly manner: Manner = {},
  ) {
    const history = { entered: [], earlier: [], hasCalledBack: false };
    for (const played of this.turnsAfter(start, method, history)) this.walk(played, history);
  }

  /** Whether any method may enter at this call of P's. */
  isDoor(site: Term): boolean {
    return this.doors.has(site) || this.unseen.entrants.size > 0;
  }

  /** Those of all its callbacks. */
  get live(): ReadonlyMap<Closure, Footprint> {
    const all = noCalls();
    for (const callback of [...this.callbacks.values(), this.unseen]) absorb(all, callback);
    return all.live;
  }

  callbackAt(at: Configuration): Callback {
    const callback = this.callbacks.get(stackKey(at));
    if (!callback) throw new Unprovable();
    return callback;
  }

  private turnsAfter(from: Strand, opening: Opening, history: History): Iterable<Played> {
    const { pieces } = this;
    const runner = this.manner.passesLoops ? pieces.telling((path) => this.passLoop(path, history)) : pieces;
    return runner.after({ strand: from, piece: [] }, opening);
  }

  private walk({ strand, piece }: Played, { entered, earlier, hasCalledBack }: History): void {
    if (hasCalledBack) this.after = union([this.after, footprintOf(piece)]);
    if (!strand.at.frames) {
      this.undoesCallbacks ||= hasUndone(strand, entered);
      return;
    }
    this.before = union([this.before, footprintOf(piece)]);
    const { changing, live } = this.open(strand, earlier);
    if (live.size > 0 && this.isRestrained(strand.at)) throw new Unprovable();
    const isNew = newSince();
    const amid = { ...strand, at: withAnyIn(changing, strand.at) };
    const history = { entered: [...entered, strand.at], earlier: [...earlier, ...live.keys()], hasCalledBack: true };
    for (const answer of this.pieces.answers(strand))
      for (const next of this.turnsAfter(amid, answer, history)) {
        const isGone = live.size === 0 || leavesNoMark(strand.at, next.piece[0]?.undoneAt, isNew);
        this.walk(next, isGone ? { ...history, entered } : history);
      }
  }

  /** A call that O makes there need not take the same steps once it is moved out. */
  private isRestrained(at: Configuration): boolean {
    return this.pieces.rules.restraints.some((cell) => isChanged(cell, this.start.at, at));
  }

  /** At a callback that is still to come, a global that may have been written by then may hold anything. */
  private passLoop({ strand, remainder }: Unfinished, { entered, hasCalledBack }: History): void {
    const { footprint, beforeCallback, mayUndo } = remainder;
    if (!hasCalledBack && !beforeCallback) return;
    this.undoesCallbacks ||= mayUndo || hasUndone(strand, entered);
    this.after = union([this.after, footprint, hasCalledBack ? strand.footprint : noFootprint]);
    if (!beforeCallback) return;
    const mayRestrain = writtenBy(beforeCallback, this.pieces.rules.restraints).length > 0;
    this.before = union([this.before, strand.footprint, beforeCallback]);
    const store = writtenBy(beforeCallback, strand.at.build.references).reduce(
      (held, cell) => held.set(cell.address, read(this.start.at, cell)),
      strand.at.store,
    );
    absorb(this.unseen, this.roughly({ ...strand.at, store }, this.manner.rough ?? new Map()));
    if (this.unseen.live.size > 0 && (mayRestrain || this.isRestrained(strand.at))) throw new Unprovable();
    for (const method of this.unseen.entrants) this.entrants.add(method);
  }

  /** A closed callback that has asides must still take the `earlier` methods, whose calls may be moved on to it. */
  private open(strand: Strand, earlier: readonly Closure[]): Callback {
    const { publics, asides, isClosed } = this.access;
    const key = stackKey(strand.at);
    const here = this.callbacks.get(key) ?? noCalls();
    this.callbacks.set(key, here);
    if (isClosed(strand.at)) return this.fill(here, strand, asides.length > 0 ? [...asides, ...earlier] : []);
    if (this.manner.rough) absorb(here, this.roughly(strand.at, this.manner.rough));
    else this.fill(here, strand, [...asides, ...publics]);
    for (const method of here.entrants) this.entrants.add(method);
    if (here.entrants.size > 0) this.doors.add(siteAt(strand.at));
    return here;
  }

  private roughly(at: Configuration, known: RoughCallbacks): Callback {
    const plain = at.build.references.flatMap((cell) => {
      const value = read(at, cell);
      return value.kind === 'int' && isConcrete(value) ? [[cell.address, value] as const] : [];
    });
    const key = plain.map(([address, { constant }]) => `${address}=${constant}`).join();
    const store = plain.reduce((held, [address, value]) => held.set(address, value), this.start.at.store);
    const { asides, publics } = this.access;
    const from = { ...this.start, at: { ...this.start.at, store } };
    const callback = known.get(key) ?? this.fill(noCalls(), from, [...asides, ...publics]);
    known.set(key, callback);
    return callback;
  }

  private fill(here: Callback, strand: Strand, methods: readonly Closure[]): Callback {
    for (let size = -1; size < here.changing.size; ) {
      size = here.changing.size;
      const from = { ...strand, at: withAnyIn(here.changing, strand.at) };
      for (const method of new Set(methods)) this.attempt(from, method, here);
    }
    return here;
  }

  private attempt(from: Strand, method: Closure, here: Callback): void {
    try {
      this.attemptWith(this.pieces, from, method, here);
    } catch (thrown) {
      if (!(thrown instanceof Unprovable)) throw thrown;
      const pieces = this.pieces.telling((path) => this.takeInUnfinished(path, method, here));
      this.attemptWith(pieces, from, method, here);
    }
  }

  private takeInUnfinished({ strand, piece, remainder }: Unfinished, method: Closure, here: Callback): void {
    const footprint = union([footprintOf(piece), strand.footprint, remainder.footprint]);
    here.live.set(method, union([here.live.get(method) ?? noFootprint, footprint]));
    here.entrants.add(method);
    for (const cell of writtenBy(footprint, this.pieces.rules.state)) here.changing.add(cell);
  }

  private attemptWith(pieces: Pieces, from: Strand, method: Closure, { changing, live, entrants }: Callback): void {
    const enter = (): void => {
      if (!this.access.asides.includes(method)) entrants.add(method);
    };
    for (const { strand, piece } of pieces.calls(from, method, enter)) {
      if (!live.has(method) && !this.pieces.mayHold(strand, [this.pieces.busy(piece)])) continue;
      live.set(method, union([live.get(method) ?? noFootprint, footprintOf(piece)]));
      enter();
      for (const cell of this.pieces.rules.state) if (isChanged(cell, from.at, strand.at)) changing.add(cell);
    }
  }
}

function hasUndone({ log }: Strand, entered: readonly Configuration[]): boolean {
  return toArray(log).some((moment) => moment.kind === 'undo' && entered.some((at) => isBeneath(moment.at.frames, at)));
}

function noCalls(): Callback {
  return { changing: new Set(), live: new Map(), entrants: new Set() };
}

function absorb(into: Callback, { changing, live, entrants }: Callback): void {
  for (const cell of changing) into.changing.add(cell);
  for (const [method, footprint] of live)
    into.live.set(method, union([into.live.get(method) ?? noFootprint, footprint]));
  for (const method of entrants) into.entrants.add(method);
}

/** Whether a callback is undone, by a path and with a value that do not depend on what O changed in it. */
function leavesNoMark(
  callback: Configuration,
  undoneAt: Configuration | undefined,
  isNew: (symbol: string) => boolean,
): boolean {
  if (undoneAt?.control.kind !== 'raised') return false;
  const conditions = toArray(undoneAt.pc, lengthOf(callback.pc)).map(({ formula }) => formula);
  const thrown = leaves(undoneAt.control.value).filter((leaf) => leaf.kind === 'int');
  return ![...conditions, ...thrown].flatMap(symbolsOf).some(isNew);
}

export function isChanged(cell: Cell, before: Configuration, after: Configuration): boolean {
  const [old, now] = [read(before, cell), read(after, cell)];
  return old !== now && (old.kind !== 'int' || !sameValue(old, now));
}

/** Tells apart the ways in which one call of P's is reached. */
export function stackKey({ frames }: Configuration): string {
  const ids: (number | undefined)[] = [];
  for (let frame = frames; frame; frame = frame.next) ids.push('term' in frame ? frame.term.id : frame.site?.term.id);
  return ids.join();
}
