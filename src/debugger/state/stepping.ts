import type { Bounds } from '../../core/bounds.js';
import { unbounded } from '../../core/bounds.js';
import { showCount } from '../../core/limits.js';
import { unreachable } from '../../core/unreachable.js';
import { sourceViewOf } from '../../front-end/load.js';
import { invariantsDue } from '../../machine/invariants.js';
import { step } from '../../machine/step.js';
import { type Breakpoints, isArmed } from './breakpoints.js';
import { breathing } from './breathing.js';
import type { Checks } from './checks.js';
import { assumptionsAt } from './choices.js';
import { unlessStopped } from './engines.js';
import { isMemoryShort, memoryIsShort } from './memory.js';
import { isBetweenStatements } from './statements.js';
import type { TreeNode } from './tree.js';
import type { TriggerContext } from './triggering.js';
import { breakpointReason, hasArmed, watchReason } from './triggering.js';

/** How far a command goes: one rule or statement, to another line, over a call, out of this call, on to a decision, or to a move or a constraint. */
export type Stride = 'rule' | 'statement' | 'line' | 'over' | 'out' | 'on' | 'event';

export interface StepContext extends TriggerContext {
  readonly bounds: Bounds;
  readonly checks: Checks;
  /** Told where a run stands while it waits for the solver, so that the screen need not wait too. */
  readonly waitsAt: (node: TreeNode) => void;
}

/** Where a command stopped, and why if the screen does not show it. */
export interface Arrival {
  readonly node: TreeNode;
  readonly reason?: string;
}

/** A run that may never end is paused now and then. Automatic play is not, since any key stops it. */
const mostInOneGo = 100_000;

/** The one way on from a node, `decision` if there are several, or nothing where the path ends. */
async function wayOn(node: TreeNode, context: StepContext): Promise<TreeNode | 'decision' | undefined> {
  const { bounds, satCache, signal, waitsAt } = context;
  const outcome = step(node.configuration, bounds);
  if (outcome.kind === 'opponent') return 'decision';
  if (invariantsDue(node.configuration).length > 0 && (await breaksInvariant(node, context))) return 'decision';
  if (outcome.kind !== 'next' && outcome.kind !== 'branch') return node.latest;
  if (assumptionsAt(node).length > 0) return 'decision';
  if (outcome.kind === 'next') return node.child(outcome);
  const sides = [outcome.yes, outcome.no].map((side) => node.child(side));
  if (sides.some(({ configuration }) => !satCache.peek(configuration))) waitsAt(node);
  const statuses = await Promise.all(sides.map(({ configuration }) => satCache.of(configuration, signal)));
  const possible = sides.filter((_, at) => statuses[at]?.status !== 'unsat');
  if (possible.length < 2) return possible[0];
  const usual = sourceViewOf(node.configuration.build.program)?.fork(outcome.term).usual;
  return usual ? (node.latest ?? sides[usual === 'yes' ? 0 : 1]) : 'decision';
}

/** A linked run does not stop at O's turn, but it must not pass an invariant that fails in silence. */
async function breaksInvariant(node: TreeNode, { checks, signal }: StepContext): Promise<boolean> {
  return (await unlessStopped(checks.failureAt(node), signal, undefined)) !== undefined;
}

async function isDecision(node: TreeNode, context: StepContext): Promise<boolean> {
  const { kind } = step(node.configuration, unbounded);
  if (kind === 'opponent' || assumptionsAt(node).length > 0 || node.latest?.startsCheck) return true;
  return kind === 'branch' && (await wayOn(node, { ...context, waitsAt() {} })) === 'decision';
}

/** A question and the call that it makes, or a return and the answer that it gives, are one call to the user. */
function isMidway({ configuration: { control, frames } }: TreeNode): boolean {
  return (
    control.kind === 'enter' || ((control.kind === 'value' || control.kind === 'raised') && frames?.kind === 'question')
  );
}

/** `depth` is that of the call to step over or out of. */
function hasArrived(stride: Stride, depth: number, node: TreeNode): boolean {
  const { configuration } = node;
  const isInSight = (): boolean => !sourceViewOf(configuration.build.program) || isBetweenStatements(configuration);
  switch (stride) {
    case 'rule':
      return true;
    case 'statement':
      return isInSight();
    // O's turn is on no line, but it is where the user acts.
    case 'line':
      return node.enters !== undefined || configuration.control.kind === 'opponent';
    case 'over':
      return node.depth <= depth && isInSight();
    case 'out':
      return node.depth < depth && !isMidway(node) && isInSight();
    case 'event':
      return !node.isPlain;
    case 'on':
      return false;
    default:
      return unreachable(stride);
  }
}

/**
 * `first` is the way to take from `start`, if that is a decision. At a later decision `on` stops, while the other
 * strides follow the path that was played before, if there is one. With a `depth`, `out` leaves an outer call.
 */
export async function forward(
  start: TreeNode,
  stride: Stride,
  context: StepContext,
  first?: TreeNode,
  depth = start.depth,
): Promise<Arrival> {
  const breathe = breathing();
  for (let node = start; ; ) {
    const way = node === start && first ? first : await wayOn(node, context);
    const next = way === 'decision' ? (stride === 'on' && node !== start ? undefined : node.latest) : way;
    // A check is a side path, which only the user's choice leads into.
    if (!next || (next.startsCheck && next !== first)) return { node };
    node = next.visit();
    const reason = (await watchReason(node, context)) ?? (await breakpointReason(node, context));
    if (!reason && isMemoryShort(node)) return { node, reason: memoryIsShort };
    if (reason || hasArrived(stride, depth, node)) return { node, reason };
    if (stride !== 'event' && node.index - start.index >= mostInOneGo)
      return { node, reason: `Paused after ${showCount(mostInOneGo)} steps.` };
    await breathe();
    if (context.signal.aborted) return { node, reason: 'Stopped.' };
  }
}

/** With a watch, `on` goes back to the last write, past the decisions since: it answers "who last wrote this?". */
export async function backward(
  start: TreeNode,
  stride: Stride,
  context: StepContext,
  depth = start.depth,
): Promise<Arrival> {
  const { breakpoints, signal } = context;
  const breathe = breathing();
  const seeksWrite = stride === 'on' && hasArmed(breakpoints, 'watch');
  const isWritten = seeksWrite && (await wasWatchSetOff(start, context));
  const decision = stride === 'on' && !isWritten ? ((await lastChoice(start, context)) ?? start.atStep(0)) : undefined;
  if (signal.aborted) return { node: start, reason: 'Stopped.' };
  const remark = seeksWrite && !isWritten ? nothingWritten(breakpoints) : undefined;
  // With nothing to meet on the way, the steps between need not be recomputed.
  if (decision && !hasArmed(breakpoints, 'breakpoint')) return { node: decision, reason: remark };
  let node = start;
  for (let parent = start.parent; parent && node !== decision; parent = node.parent) {
    const written = await watchReason(node, context);
    node = parent;
    const reason = written ?? (await breakpointReason(node, context));
    if (reason || hasArrived(stride, depth, node)) return { node, reason };
    await breathe();
    if (signal.aborted) return { node, reason: 'Stopped.' };
  }
  return { node, reason: remark };
}

async function wasWatchSetOff(end: TreeNode, context: StepContext): Promise<boolean> {
  const breathe = breathing();
  for (const node of end.backwards()) {
    // An `await` for each of a million steps would take longer than the steps do.
    const reason = watchReason(node, context);
    if (reason && (await reason)) return true;
    const breath = breathe();
    if (breath) await breath;
    if (context.signal.aborted) break;
  }
  return false;
}

function nothingWritten(breakpoints: Breakpoints): string {
  const hasTerms = breakpoints.ofKind('term').some(isArmed);
  return hasTerms ? 'Nothing that is watched has changed yet.' : 'Nothing has written to a watched reference yet.';
}

/** Where the last choice on the path to `start` was made: a move of O's, a side, or an assumption. */
export async function lastChoice(start: TreeNode, context: StepContext): Promise<TreeNode | undefined> {
  const breathe = breathing();
  for (const junction of start.junctionsAbove()) {
    if (await isDecision(junction, context)) return junction;
    await breathe();
  }
  return undefined;
}
