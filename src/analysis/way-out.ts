import type { Bounds } from '../core/bounds.js';
import type { Configuration } from '../machine/configuration.js';
import { boundAgainst } from '../machine/game.js';
import { kindOf, openings, symbolicMoves } from '../machine/opponent.js';
import { run } from '../machine/step.js';
import { IllegalMove } from '../machine/symval.js';
import { advance, type SearchState, startAt } from './bounded/state.js';
import { type Cut, Cuts, placeOfCut, placeOfStop } from './report/cuts.js';
import type { AnalysisServices } from './services.js';

/** Counted in stretches of a path, each of which ends at a branch, at O's turn, or after so many steps. */
const mostStretches = 4000;
const stepsInStretch = 256;

/** That no play was seen to get out. It is certain if all were tried. */
export interface NoWayOut {
  readonly cuts: readonly Cut[];
  readonly isCertain: boolean;
}

/**
 * Looks for one play from `start` in which the library returns from all of O's calls. If the bounds cut every play
 * before that, then "nothing fails" says little. Undefined if there is such a play, or if no bound is to blame.
 */
export function deadEndFrom(
  start: Configuration,
  bounds: Bounds,
  { solver, checkTime }: AnalysisServices,
): NoWayOut | undefined {
  const cuts = new Cuts();
  const waiting: (readonly [from: SearchState, next: Configuration])[] = [[startAt(start), start]];
  for (let left = mostStretches; left > 0; left--) {
    const entry = waiting.pop();
    if (!entry) break;
    checkTime();
    const from = advance(...entry, solver);
    if (!from) continue;
    const [at, outcome] = run(from.configuration, bounds, stepsInStretch);
    if (outcome.kind === 'opponent' && !at.frames && at.steps > start.steps) return undefined;
    if (outcome.kind === 'finished') return undefined;
    if (outcome.kind === 'cut') cuts.add(outcome.bound, placeOfStop(outcome.bound, at));
    if (outcome.kind === 'next') waiting.push([from, outcome.configuration]);
    if (outcome.kind === 'branch') waiting.push([from, outcome.no.configuration], [from, outcome.yes.configuration]);
    if (outcome.kind === 'opponent')
      for (const move of movesFrom(at, bounds, cuts).reverse()) waiting.push([from, move]);
  }
  const places = Cuts.list([cuts]);
  return places.length > 0 ? { cuts: places, isCertain: waiting.length === 0 } : undefined;
}

/** The answer first, since it is the nearest way out. */
function movesFrom(at: Configuration, bounds: Bounds, cuts: Cuts): Configuration[] {
  return openings(at).flatMap((opening) => {
    const bound = boundAgainst(kindOf(opening), at, bounds);
    // l never leaves a call unfinished.
    if (bound && bound !== 'l') cuts.add(bound, placeOfCut(at));
    try {
      return bound ? [] : symbolicMoves(at, opening, bounds).map(({ configuration }) => configuration);
    } catch (thrown) {
      if (thrown instanceof IllegalMove) return [];
      throw thrown;
    }
  });
}
