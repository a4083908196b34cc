import type { Bounds } from '../../core/bounds.js';
import { append } from '../../core/chain.js';
import type { Frames } from '../../machine/configuration.js';
import type { Stage } from '../abstraction/lock-behaviour.js';
import type { Profile } from '../flow/providers.js';
import type { SearchState } from './state.js';

// Why no real play is missed. Take a real play, and put a phantom in the place of each call of a provider outside the
// slice. The real call gave O some callbacks, each under some of the library's calls. A phantom with that provider's
// profile can give as many, under no more calls, in no more moves, and it writes nothing that matters. So the play
// with phantoms is within the bounds, is no longer, and fails where the real one does.
//
// The converse is false. If `ping` calls back three times only when `!open`, and nothing ever sets `open`, its phantom
// still does. So a failure with a phantom in it is never reported. It only tells which providers to take into the slice.
//
// A phantom never reverts, and has no `try` open. The real provider may do both, and so undo calls of the slice or let
// O make one revert. Erase the undone calls first, as flow/slice.ts explains: that only gives O more of l. Where O could
// keep something from them, such a provider is in the slice from the start. A phantom needs no rounds either. Its
// profile covers its own loops, and a round of the slice's in whose callback it runs has moved, so it counts already.

/** A call of any provider outside the slice: it calls back as often as O likes, up to its profile, and then returns. */
export interface Phantom {
  readonly profile: Profile;
  readonly callbacks: number;
  /** The stack that it was called on, and the counter l that its answer brings back. */
  readonly frames: Frames;
  readonly l: number;
  /** For a stand-in, which calls back only as its stage allows. `call` is the number of O's move that called it. */
  readonly standIn?: { readonly stage: Stage; readonly call: number };
}

/** The phantom whose callback O is in, at this very level. */
export function pendingPhantom({ phantoms, configuration }: SearchState): Phantom | undefined {
  return phantoms && phantoms.last.frames === configuration.frames ? phantoms.last : undefined;
}

/** Each stands for two moves: one of O's, and the phantom's reply. */
export function phantomMoves(from: SearchState, profiles: readonly Profile[], bounds: Bounds): SearchState[] {
  const { k, l, frames } = from.configuration;
  const pending = pendingPhantom(from);
  // A callback with no room left under k would be of no use.
  const useful = l < bounds.l ? profiles.filter(({ depth }) => k + depth < bounds.k) : [];
  const moves = useful.map((profile) =>
    callBack(from, from.phantoms, { profile, callbacks: 1, frames, l: l + 1 }, k + profile.depth),
  );
  if (!pending) return moves;
  const outer = from.phantoms?.before;
  const { profile, callbacks } = pending;
  if (callbacks < profile.count && l > 0)
    moves.push(callBack(from, outer, { ...pending, callbacks: callbacks + 1 }, k));
  const configuration = { ...from.configuration, k: k - profile.depth, l: pending.l };
  return [...moves, { ...from, configuration, phantoms: outer, phantomMoves: from.phantomMoves + 2 }];
}

function callBack(from: SearchState, outer: SearchState['phantoms'], phantom: Phantom, k: number): SearchState {
  return {
    ...from,
    configuration: { ...from.configuration, k, l: 0 },
    isReal: false,
    phantoms: append(outer, phantom),
    borrowed: append(from.borrowed, { count: phantom.callbacks, depth: phantom.profile.depth }),
    phantomMoves: from.phantomMoves + 2,
  };
}
