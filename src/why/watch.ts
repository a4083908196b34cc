import type { Model } from '../arithmetic/model.js';
import { lengthOf, toArray } from '../core/chain.js';
import { sourceViewOf } from '../front-end/load.js';
import { startOfPlay } from '../machine/build.js';
import type { Configuration, Move } from '../machine/configuration.js';
import { follow, type Path, pathTo } from '../machine/path.js';
import type { History } from './history.js';
import { Recorder } from './recorder.js';

/** A history holds something of every rule, so a longer play gets none. */
export const mostSteps = 500_000;

/** A recorder that has watched a play up to a move after which no call is open. */
interface Bookmark {
  readonly at: Configuration;
  readonly recorder: Recorder;
}

/** Plays that share a move share all before it. So a question after a step or two need not start from the beginning. */
const bookmarks = new WeakMap<Move, Bookmark>();

/** How many steps before the end the nearest bookmark is left. Each further one is twice as far back. */
const nearest = 250;

/** Plays the path to `end` again, and watches it. Undefined if that is longer than `mostSteps`. */
export function historyOf(end: Configuration): History | undefined {
  if (end.steps > mostSteps) return undefined;
  const moves = toArray(end.trace);
  const marked = moves.findLast((move) => bookmarks.has(move));
  const bookmark = marked && bookmarks.get(marked);
  const start = startOfPlay(end);
  const recorder = new Recorder(start, undefined, bookmark?.recorder);
  const toMark = movesToMark(moves, end);
  let at = bookmark?.at ?? start;
  for (const { rule, configuration } of follow(at, pathBetween(at, end))) {
    if (rule !== 'assume') recorder.observe(rule, at, configuration);
    at = configuration;
    const move = rule === 'PA' ? moves[lengthOf(at.trace) - 1] : undefined;
    if (move && toMark.has(move)) bookmarks.set(move, { at, recorder: new Recorder(start, undefined, recorder) });
  }
  return recorder.finish(at);
}

/** The history for one model, which settles whether two keys with symbols are the same, and whether a write changes anything. */
export function settledBy(model: Model, history: History): History {
  const { end, store } = history;
  if (!store.hasSymbolicKeys && !sourceViewOf(end.build.program)) return history;
  let at = startOfPlay(end);
  const recorder = new Recorder(at, model);
  for (const { rule, configuration } of follow(at, pathTo(end))) {
    if (rule !== 'assume') recorder.observe(rule, at, configuration);
    at = configuration;
  }
  return recorder.finish(at);
}

function pathBetween(from: Configuration, end: Configuration): Path {
  const path = pathTo(end);
  return {
    ...path,
    choices: toArray(end.trace, lengthOf(from.trace)).flatMap(({ choice }) => choice ?? []),
    assumptions: path.assumptions.filter(({ step }) => step >= from.steps),
  };
}

function movesToMark(moves: readonly Move[], end: Configuration): Set<Move> {
  // A linked client's `main` is always open.
  if (end.build.program.client) return new Set();
  let depth = 0;
  const closing = moves.filter(({ kind }) => {
    depth += kind === 'call' ? 1 : -1;
    return depth === 0;
  });
  const chosen = new Set<Move>();
  for (let distance = nearest; distance < end.steps; distance *= 2) {
    const move = closing.findLast(({ step }) => step <= end.steps - distance);
    if (move) chosen.add(move);
  }
  return chosen;
}
