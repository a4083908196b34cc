import type { Configuration } from '../../machine/configuration.js';
import type { MapValue, Value } from '../../machine/value.js';
import { isUnchanged } from '../merging/unknowns.js';
import type { PlainGlobal } from './globals.js';
import { unknownLike } from './spell-out.js';

// Why a game that blurs some globals misses no real play. Whenever O gets control, a blurred global comes to hold
// anything at all of its form. That includes what it really holds, whoever wrote it. So the calls that write only such
// globals can be erased, as flow/slice.ts erases those that write nothing that matters, and each call that is left can
// take the path that it really takes.
//
// Say `withdraw` begins with `require(not !paused)` and asserts something of `fees`. With `paused` blurred it may pass
// or revert at any time, so neither `pause` nor the methods that choose who may call `pause` need be played. If the
// assertion holds even so, it holds. If it fails, that may be only because `withdraw` ran while the library was paused.
//
// A map can be blurred by halves. It is followed exactly until a call that wrote to it returns, and then only its sum
// is kept. After `transfer` the balances are again "any that add up to s0", however many transfers came before. A map
// that no call inside a callback can write is still the same map after that callback.
//
// An unknown number is a symbol where the real one may be plain. A loop over it then counts its rounds, and a foreign
// operation may refuse it. So such an end of a path shows nothing, and nearest-play.ts reports it as an obstacle.

/** How closely an abstract game follows a global. */
export type Precision = 'blurred' | 'summed' | 'exact';

/** A global that is left out is blurred. */
export type Precisions = ReadonlyMap<PlainGlobal, Precision>;

export function exactOn(precisions: Precisions, globals: readonly PlainGlobal[]): Precisions {
  return new Map([...precisions, ...globals.map((global) => [global, 'exact'] as const)]);
}

export class Blur {
  private readonly blurred: readonly PlainGlobal[];
  private readonly summed: readonly PlainGlobal[];
  /** The globals of the game that are not followed exactly. */
  readonly inexact: readonly PlainGlobal[];

  constructor(
    globals: readonly PlainGlobal[],
    precisions: Precisions,
    private readonly start: Configuration,
  ) {
    this.blurred = globals.filter((global) => (precisions.get(global) ?? 'blurred') === 'blurred');
    this.summed = globals.filter((global) => precisions.get(global) === 'summed');
    this.inexact = [...this.blurred, ...this.summed];
  }

  /** For when O has got control. `before` is where it last had it. */
  apply(at: Configuration, before: Configuration | undefined): Configuration {
    let { store } = at;
    for (const { address, blank } of this.blurred) store = store.set(address, blank);
    for (const { address } of before && at.trace?.last.kind !== 'call' ? this.summed : []) {
      const map = store.get(address) as MapValue;
      const isKept = at.frames ? isUnchanged(before?.store.get(address) as Value, map) : this.isAsAtStart(address, map);
      if (!isKept) store = store.set(address, { ...(unknownLike(map) as MapValue), sum: map.sum });
    }
    return store === at.store ? at : { ...at, store };
  }

  private isAsAtStart(address: number, map: MapValue): boolean {
    return this.start.store.get(address) === map;
  }
}
