import type { Replayed } from '../engine/jobs.js';
import { readTextFile } from '../files/read.js';
import { type Diagnostic, showPlace } from '../language/diagnostic.js';
import { loadProgram, type Program, type TextFile } from '../language/program.js';
import { positionOf } from '../language/source.js';
import { type Bounds, unbounded } from '../language/syntax.js';
import { plural } from '../language/text.js';
import { lengthOf } from '../machine/chain.js';
import type { Configuration } from '../machine/configuration.js';
import { step } from '../machine/step.js';
import { writeTrace } from '../trace/write.js';
import { graft, graftAtOnce } from './graft.js';
import { type Action, finished, Refusal, type Session } from './session.js';
import type { Node } from './tree.js';

// Traces in and out of a game.

const secondsToReplay = 60;

/** A trace file that leads back to a node. */
export async function traceTo(node: Node, session: Session, signal: AbortSignal): Promise<string> {
  await session.answers.of(node.configuration, signal);
  return writeTrace(node.configuration, session.modelAt(node), session.bounds);
}

/** Adds a replayed trace to the tree and goes to its end. A trace is not cut, so the bounds grow to hold it. */
export function showReplayed(session: Session, replayed: Replayed): void {
  showEnd(session, graftAtOnce(session.root, replayed.path), replayed);
}

function showEnd(session: Session, end: Node, { model, bounds }: Replayed): void {
  if (model) session.answers.prefer(end.configuration, model);
  const wide = boundsToHold(end, { ...session.bounds, ...bounds });
  const isSame = wide.k === session.bounds.k && wide.l === session.bounds.l && wide.moves === session.bounds.moves;
  if (!isSame) session.setBounds(wide);
  session.moveTo(end);
}

function boundsToHold(end: Node, bounds: Bounds): Bounds {
  const k = Math.max(bounds.k, end.needs.k);
  const l = Math.max(bounds.l, end.needs.l);
  return { k, l, moves: bounds.moves && Math.max(bounds.moves, lengthOf(end.configuration.trace)) };
}

function replayOn(session: Session, { files }: Program, trace: TextFile, signal: AbortSignal): Promise<Replayed> {
  return finished(session.engines.solver.run('replay', { files, trace }, { signal, seconds: secondsToReplay }), signal);
}

/** A trace that the library cannot play to its end is shown as far as it goes. */
export function loadTrace(trace: TextFile): Action {
  return async (session, signal) => {
    if (session.program.client) throw new Refusal('A linked program has only one run. Open the library alone.');
    const replayed = await replayOn(session, session.program, trace, signal);
    showEnd(session, await graft(session.root, replayed.path, signal), replayed);
    if (replayed.mismatch) throw new Refusal(replayed.mismatch.diagnostic.message);
    session.say(describeReplay(session, replayed));
  };
}

export function describeReplay({ current }: Session, { doubt }: Replayed): string {
  const moves = plural(lengthOf(current.configuration.trace), 'move');
  return `Replayed ${moves}${doubt === undefined ? '' : `, but ${doubt}`}. Step back with C or S, or go to the start with g.`;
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

/**
 * Reads the files again, and replays the path as far as it still fits, the part that was undone included.
 * With an error in the files, the game stays as it is.
 */
export const reload: Action = async (session, signal) => {
  const [program, warnings] = readAgain(session.program);
  const { current, program: old } = session;
  const end = current.farEnd();
  // A count of rules means nothing in edited code.
  const text = (await traceTo(end, session, signal)).replace(/^(steps|sides) .*\n/gm, '');
  const hadFailed = session.endingAt(end)?.kind === 'fails';
  const replayed = program.client ? undefined : await replayOn(session, program, { name: 'path', text }, signal);
  const isRebounded = program.bounds.k !== old.bounds.k || program.bounds.l !== old.bounds.l;
  session.restart(program, isRebounded ? { ...session.bounds, ...program.bounds } : session.bounds);
  session.warnings = warnings;
  carryBreakpoints(session, old);
  if (replayed) showReplayed(session, { ...replayed, bounds: undefined });
  session.say(`Reloaded. ${replayed ? describeFit(session, replayed, hadFailed) : 'The run starts again.'}`);
  const isEnded = current === end && step(current.configuration, unbounded).kind === 'fails';
  if (replayed && !isEnded) session.moveTo(counterpartOf(current, session.current));
};

/** The node on the path to `end` that is as far as `old` was: after as many moves, and at most as many rules since. */
function counterpartOf({ configuration: old }: Node, end: Node): Node {
  const sinceMove = ({ steps, trace }: Configuration): number => steps - (trace?.last.step ?? 0);
  const isNoFurther = ({ configuration }: Node): boolean => {
    const ahead = lengthOf(configuration.trace) - lengthOf(old.trace);
    return ahead < 0 || (ahead === 0 && sinceMove(configuration) <= sinceMove(old));
  };
  for (const node of end.backwards()) if (isNoFurther(node)) return node;
  return end;
}

function readAgain({ files }: Program): [Program, readonly Diagnostic[]] {
  if (files.library.name === '-' || files.client?.name === '-')
    throw new Refusal('Standard input cannot be read again.');
  const client = files.client && readTextFile(files.client.name);
  const { program, diagnostics } = loadProgram({ ...files, library: readTextFile(files.library.name), client });
  if (program) return [program, diagnostics];
  throw new Refusal(`Not reloaded. ${describeError(diagnostics)}`);
}

function carryBreakpoints({ breakpoints, program, root }: Session, old: Program): void {
  breakpoints.lines = breakpoints.lines.map((breakpoint) => {
    const { source } = (breakpoint.source === old.client?.source && program.client) || program.library;
    return { ...breakpoint, source };
  });
  const watched = breakpoints.watches.flatMap(({ id, label }) => (id < 0 ? [label] : []));
  breakpoints.watches = root.configuration.build.references.filter(({ label }) => watched.includes(label));
}

function describeFit(session: Session, { mismatch }: Replayed, hadFailed: boolean): string {
  const what = hadFailed ? 'attack' : 'path';
  if (mismatch) {
    const why = mismatch.diagnostic.message.replace(/^Move \d+: /, '').replace(/^After move \d+: /, 'after it, ');
    return `The old ${what} stops working at move ${mismatch.move}: ${why}`;
  }
  const fails = session.endingAt(session.current)?.kind === 'fails';
  if (hadFailed) return fails ? 'The old attack still works.' : 'The old moves still play, but nothing fails now.';
  return fails ? 'The path still fits, and now it fails.' : 'The path still fits.';
}
