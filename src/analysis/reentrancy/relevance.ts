import type { Closure } from '../../machine/value.js';
import { bitsOf, type Footprint, noFootprint, union } from './footprint.js';
import { footprintOf, type Pieces } from './pieces.js';
import type { Strand } from './strand.js';
import { isChanged } from './survey.js';

// Which plain calls are worth making before a suspect's. It is only a guess, for the rounds that need not be complete.
//
// A withdrawal does something only after a call that changed what it changes, such as a deposit. Less often it also needs
// one that changed what it only reads, such as a setter.

export type Link = keyof Footprint;

/** What the whole calls of a method use, and what they leave changed: so not a lock. Throws `Unprovable`. */
export function effectsOf(pieces: Pieces, start: Strand, method: Closure): Footprint {
  const { state } = pieces.rules;
  let effects = noFootprint;
  for (const { strand, piece } of pieces.calls(start, method)) {
    const writes = bitsOf(state.filter((cell) => isChanged(cell, start.at, strand.at)));
    effects = union([effects, { uses: footprintOf(piece).uses, writes }]);
  }
  return effects;
}

/** Whether a call with these effects may prepare for later ones. */
export function prepares(earlier: Footprint, later: Footprint, link: Link): boolean {
  return (earlier.writes & later[link]) !== 0n;
}
