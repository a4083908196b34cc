import type { Model } from '../../arithmetic/model.js';
import { type Bounds, defaultLoops, mostRounds } from '../../core/bounds.js';
import { lengthOf } from '../../core/chain.js';
import { type Diagnostic, showPlace } from '../../core/diagnostic.js';
import { needsLoopBound } from '../../core/features.js';
import type { Program, TextFile } from '../../core/program.js';
import { positionOf } from '../../core/source.js';
import { plural } from '../../core/text.js';
import type { Replayed } from '../../engine/jobs.js';
import { holdsMap } from '../../machine/value.js';
import { writeTrace } from '../../trace/format/write.js';
import { graft, graftAtOnce } from '../state/graft.js';
import { memoryIsShort } from '../state/memory.js';
import { type Action, finished, Refusal, type Session } from '../state/session.js';
import type { TreeNode } from '../state/tree.js';

// Traces in and out of a game.

const secondsToReplay = 60;

/** A trace file that leads back to a node. */
export async function traceTo(node: TreeNode, session: Session, signal: AbortSignal): Promise<string> {
  await session.satCache.of(node.configuration, signal);
  return writeTrace(node.configuration, session.modelAt(node), session.bounds, session.reentryAt(node) !== undefined);
}

/** Adds a replayed trace to the tree and goes to its end. */
export function showReplayed(session: Session, replayed: Replayed): void {
  session.playsShown++;
  showEnd(session, graftAtOnce(session.root, replayed.path), replayed.model, replayed.bounds);
}

/** Goes to the end of a path, in its model's numbers. A trace is not cut, so the bounds grow to hold it. */
export function showEnd(session: Session, end: TreeNode, model: Model | undefined, bounds?: Bounds): void {
  if (model) session.satCache.prefer(end.configuration, model);
  const wide = boundsToHold(end, { ...session.bounds, ...bounds });
  const isSame = (['k', 'l', 'loops', 'moves'] as const).every((bound) => wide[bound] === session.bounds[bound]);
  if (!isSame) session.setBounds(wide);
  session.moveTo(end);
}

function boundsToHold(end: TreeNode, bounds: Bounds): Bounds {
  const k = Math.max(bounds.k, end.needs.k);
  const l = Math.max(bounds.l, end.needs.l);
  const { client, library } = end.configuration.build.program;
  const hasLoops = !client && needsLoopBound(library);
  const loops = hasLoops ? { loops: Math.max(bounds.loops ?? defaultLoops, mostRounds(end.needs)) } : {};
  return { k, l, ...loops, moves: bounds.moves && Math.max(bounds.moves, lengthOf(end.configuration.trace)) };
}

export function replayOn(
  session: Session,
  { files }: Program,
  trace: TextFile,
  signal: AbortSignal,
): Promise<Replayed> {
  return finished(session.engines.solver.run('replay', { files, trace }, { signal, seconds: secondsToReplay }), signal);
}

/** A trace that the library cannot play to its end is shown as far as it goes. */
export function loadTrace(trace: TextFile): Action {
  return async (session, signal) => {
    if (session.program.client) throw new Refusal('A linked program has only one run. Open the library alone.');
    const replayed = await replayOn(session, session.program, trace, signal);
    showEnd(session, await graft(session.root, replayed.path, signal), replayed.model, replayed.bounds);
    session.playsShown++;
    if (replayed.mismatch) throw new Refusal(replayed.mismatch.diagnostic.message);
    session.say(describeReplay(session, replayed));
  };
}

export function describeReplay({ current }: Session, { doubt, path }: Replayed): string {
  if (current.configuration.steps < path.steps) return memoryIsShort;
  const moves = plural(lengthOf(current.configuration.trace), 'move');
  return `Replayed ${moves}${doubt === undefined ? '' : `, but ${doubt}`}. ${adviceAtEnd(current)}`;
}

/** What is read from a map at a symbolic key is a long formula, and a short number. */
export function adviceAtEnd({ configuration: { store, symbols } }: TreeNode): string {
  const numbers = symbols > 0 && store.some(holdsMap) ? ' m switches between symbols and numbers.' : '';
  return `Step back with C or S, or go to the start with g.${numbers}`;
}

export function describeError(diagnostics: readonly Diagnostic[]): string {
  const [first, ...others] = diagnostics.filter(({ severity }) => severity === 'error');
  const more = others.length > 0 ? ` (and ${plural(others.length, 'more error')})` : '';
  return first ? `${showPlace(first.span)}: ${first.message}${more}` : '';
}

export function describeWarnings(warnings: readonly Diagnostic[]): string | undefined {
  const [first] = warnings;
  if (!first) return undefined;
  const more = warnings.length > 1 ? ` The source marks ${warnings.length - 1} more with !, and i shows each.` : '';
  return `Warning on line ${positionOf(first.span).line}: ${first.message}${more}`;
}
