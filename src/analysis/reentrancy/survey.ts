import { isConcrete } from '../../arithmetic/integer.js';
import { symbolsOf } from '../../arithmetic/model.js';
import { lengthOf, toArray } from '../../core/chain.js';
import type { Term } from '../../core/term.js';
import { type Configuration, read } from '../../machine/configuration.js';
import { type Cell, type Closure, leaves, sameValue } from '../../machine/value.js';
import { newSince, withAnyIn } from './any-state.js';
import { type Footprint, noFootprint, union } from './footprint.js';
import { footprintOf, type Pieces, type Played, Unprovable } from './pieces.js';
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

export class Survey {
  private readonly callbacks = new Map<string, Callback>();
  /** Those of all its callbacks. */
  readonly entrants = new Set<Closure>();
  /** The calls of P's at which there are any. */
  readonly doors = new Set<Term>();
  /** Whether a `try` may undo a callback in any other way than at once and with no mark, in a call that ends well. */
  undoesCallbacks = false;

  /** Throws `Unprovable`. With `rough`, `start` must stand for every state. */
  constructor(
    private readonly pieces: Pieces,
    private readonly access: Access,
    private readonly start: Strand,
    method: Closure,
    private readonly rough?: RoughCallbacks,
  ) {
    for (const played of pieces.after({ strand: start, piece: [] }, method)) this.walk(played, [], []);
  }

  callbackAt(at: Configuration): Callback {
    const callback = this.callbacks.get(stackKey(at));
    if (!callback) throw new Unprovable();
    return callback;
  }

  /** `entered` are the callbacks so far in which O may have changed something, and that were not undone at once. */
  private walk({ strand }: Played, entered: readonly Configuration[], earlier: readonly Closure[]): void {
    if (!strand.at.frames) {
      this.undoesCallbacks ||= toArray(strand.log).some(
        (moment) => moment.kind === 'undo' && entered.some((at) => isBeneath(moment.at.frames, at)),
      );
      return;
    }
    const { changing, live } = this.open(strand, earlier);
    const isNew = newSince();
    const after = { strand: { ...strand, at: withAnyIn(changing, strand.at) }, piece: [] };
    for (const answer of this.pieces.answers(strand))
      for (const next of this.pieces.after(after, answer)) {
        const isGone = live.size === 0 || leavesNoMark(strand.at, next.piece[0]?.undoneAt, isNew);
        this.walk(next, isGone ? entered : [...entered, strand.at], [...earlier, ...live.keys()]);
      }
  }

  /** A closed callback that has asides must still take the `earlier` methods, whose calls may be moved on to it. */
  private open(strand: Strand, earlier: readonly Closure[]): Callback {
    const { publics, asides, isClosed } = this.access;
    const key = stackKey(strand.at);
    const here = this.callbacks.get(key) ?? noCalls();
    this.callbacks.set(key, here);
    if (isClosed(strand.at)) return this.fill(here, strand, asides.length > 0 ? [...asides, ...earlier] : []);
    if (this.rough) absorb(here, this.roughly(strand.at, this.rough));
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

  private attempt(from: Strand, method: Closure, { changing, live, entrants }: Callback): void {
    const enter = (): void => {
      if (!this.access.asides.includes(method)) entrants.add(method);
    };
    for (const { strand, piece } of this.pieces.calls(from, method, enter)) {
      if (!live.has(method) && !this.pieces.mayHold(strand, [this.pieces.busy(piece)])) continue;
      live.set(method, union([live.get(method) ?? noFootprint, footprintOf(piece)]));
      enter();
      for (const cell of this.pieces.rules.state) if (isChanged(cell, from.at, strand.at)) changing.add(cell);
    }
  }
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
