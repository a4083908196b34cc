import type { Bounds } from '../../core/bounds.js';
import { append } from '../../core/chain.js';
import type { Bound } from '../../machine/outcome.js';
import type { Closure, Value } from '../../machine/value.js';
import type { Meter } from '../bounded/breadth-first.js';
import { type Phantom, pendingPhantom } from '../bounded/phantom.js';
import { movesOf, type SearchState } from '../bounded/state.js';
import type { Slice } from '../flow/slice.js';
import type { LockBehaviour, Reply, Stage } from './lock-behaviour.js';

// Why stand-ins miss no real play. A method outside the slice of an abstract game writes nothing that the game follows
// but its locks. Beyond that it matters only by calling back, which gives O a fresh l. Its replies were found with every
// other global blurred, so they include what it really does, in as many moves and with as much of k and l. Put the reply
// in the place of each such move of a real play, and the slice's own calls see the same locks, and do the same.
//
// Say `w0` to `w199` each take `lock` around a callback, and the slice has only `w0`. Inside the callback of `w0` the
// lock is 1, where every stand-in returns and leaves it 1. So nothing gets into `w0` again. Add `reset`, and there is one
// more reply, from 1 to 0. It names `reset`, which is how the real play is found afterwards.
//
// A stand-in undoes nothing. A call that reverts as a whole is erased with all that it undid, as in flow/slice.ts. If O
// reverts a callback, and the method's `try` undoes just that callback, then O could have made no call in it. A method
// that undoes O's calls in any other way may have learnt something from them, so it is opaque. So is one that shares a
// closure or a cell, uses a global that cannot be blurred, or makes a lock symbolic. An opaque method joins the slice.

/** Thrown where a game cannot go on without these methods in its slice. */
export class NeedsMethods {
  constructor(readonly methods: readonly Closure[]) {}
}

/** Plays the methods outside a slice by their replies. */
export class StandIns {
  constructor(
    private readonly behaviour: LockBehaviour,
    private readonly slice: Slice,
    private readonly bounds: Bounds,
  ) {}

  /** Each stands for two moves: one of O's, and the reply. */
  movesFrom(from: SearchState, meter: Meter): SearchState[] {
    const pending = pendingPhantom(from);
    const calls = this.play(from, this.behaviour.first, undefined, meter);
    return pending?.standIn ? [...this.play(from, pending.standIn.stage, pending, meter), ...calls] : calls;
  }

  private play(from: SearchState, stage: Stage, pending: Phantom | undefined, meter: Meter): SearchState[] {
    const { store, k, l } = from.configuration;
    // The search itself notes the cut, as it does for the slice's own methods.
    if (!pending && (k >= this.bounds.k || l >= this.bounds.l)) return [];
    const locks = this.behaviour.locks.map(({ address }) => store.get(address) as Value);
    const { replies, opaque, takesList } = this.behaviour.repliesAt(stage, locks, (units) => meter.spend(units));
    const needed = [...opaque].filter((method) => this.isOutside(method));
    if (needed.length > 0) throw new NeedsMethods(needed);
    const cut = (bound: Bound): [] => {
      meter.cutBy(bound, from);
      return [];
    };
    if (takesList) cut('loops');
    const under = k - (pending?.profile.depth ?? 0);
    return replies.flatMap((reply) => {
      const method = this.firstOutside(reply.methods);
      if (!method) return [];
      return under + reply.deepest > this.bounds.k ? cut('k') : this.after(from, reply, method, pending);
    });
  }

  private after(from: SearchState, reply: Reply, method: Closure, pending: Phantom | undefined): SearchState {
    const { configuration } = from;
    const { waiting, depth, locks } = reply;
    const index = movesOf(from) / 2;
    const call = pending?.standIn?.call ?? index;
    const l = pending?.l ?? configuration.l + reply.calls;
    const outer = pending ? from.phantoms?.before : from.phantoms;
    const profile = { count: Number.POSITIVE_INFINITY, depth };
    const standIn = waiting && { stage: waiting, call };
    const store = this.behaviour.locks.reduce(
      (all, { address }, at) => all.set(address, locks[at] as Value),
      configuration.store,
    );
    const k = configuration.k - (pending?.profile.depth ?? 0) + depth;
    return {
      ...from,
      configuration: { ...configuration, store, k, l: waiting ? 0 : l },
      phantoms: standIn ? append(outer, { profile, callbacks: 0, frames: configuration.frames, l, standIn }) : outer,
      phantomMoves: from.phantomMoves + 2,
      standInMoves: append(from.standInMoves, { index, call, kind: reply.move, callsBack: Boolean(waiting), method }),
    };
  }

  private firstOutside(methods: Iterable<Closure>): Closure | undefined {
    for (const method of methods) if (this.isOutside(method)) return method;
    return undefined;
  }

  private isOutside({ lambda }: Closure): boolean {
    return !this.slice.hasEntry(lambda);
  }
}
