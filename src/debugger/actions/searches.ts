import { setTimeout } from 'node:timers/promises';
import type { Outlook } from '../../analysis/outlook.js';
import { type Cut, showCuts } from '../../analysis/report/cuts.js';
import { verdictsIn } from '../../analysis/report/report.js';
import { showBounds } from '../../core/bounds.js';
import { lengthOf } from '../../core/chain.js';
import { showPosition } from '../../core/source.js';
import { plural } from '../../core/text.js';
import { analyse } from '../../engine/analyse.js';
import { checkIn } from '../../machine/invariants.js';
import { assertionAt } from '../describe/endings.js';
import { breathing } from '../state/breathing.js';
import { boundsCommand } from '../state/choices.js';
import { graft } from '../state/graft.js';
import { lookAhead } from '../state/hints.js';
import { type Action, finished, Refusal, type Session } from '../state/session.js';
import { forward } from '../state/stepping.js';
import type { TreeNode } from '../state/tree.js';
import { adviceAtEnd, loadTrace } from './replaying.js';

// The actions that let the engine play O.

/** Searches from the current node. A failure that it finds becomes the way forward. */
async function search(session: Session, signal: AbortSignal): Promise<[Outlook, TreeNode | undefined]> {
  const onProgress = session.beginSearch('a failure', session.current);
  const { current, engines, bounds } = session;
  const look = async (): Promise<Outlook> =>
    (await outlookOfChecks(session, signal)) ?? lookAhead(engines.search, current, bounds, { signal, onProgress });
  const outlook = await finished(look(), signal);
  if (outlook.kind !== 'fails') return [outlook, undefined];
  const end = await graft(session.root, outlook.path, signal);
  session.satCache.prefer(end.configuration, outlook.model);
  session.playsShown++;
  return [outlook, end];
}

/** What the invariants alone say, where that needs no search of O's plays and settles the matter. */
async function outlookOfChecks({ current, checks }: Session, signal: AbortSignal): Promise<Outlook | undefined> {
  const { configuration } = current;
  const { program, invariants } = configuration.build;
  if (invariants.length === 0) return undefined;
  if (checkIn(configuration)) return checks.of(current);
  return program.client ? checks.alongRun(configuration, signal) : checks.failureAt(current);
}

function nothingFound(outlook: Outlook, { bounds, program, current }: Session): string {
  if (outlook.kind === 'safe' && checkIn(current.configuration)) return 'Nothing fails in the rest of this check.';
  if (outlook.kind === 'unknown') return `No failure was found, but one may exist: ${outlook.reason}.`;
  const within = showBounds(bounds);
  if (outlook.kind === 'cut') {
    const canRaise = outlook.cuts.some(({ bound }) => bound !== 'lengths');
    return `Every path from here is cut ${showCuts(outlook.cuts)}.${canRaise ? ` ${boundsCommand(program)} allows more.` : ''}`;
  }
  return `Nothing fails from here${within && ` for ${within}`}${butCut(outlook.kind === 'safe' ? outlook.cuts : [])}.`;
}

export function butCut(cuts: readonly Cut[]): string {
  return cuts.length > 0 ? `, but paths were cut ${showCuts(cuts)}` : '';
}

export const findFailure: Action = async (session, signal) => {
  const from = session.current;
  const [outlook, end] = await search(session, signal);
  if (!end) return session.say(nothingFound(outlook, session));
  if (end === from && session.reentryAt(end)) return session.say('The play has failed here, with these values.');
  if (end === from) throw new Refusal('The play has already failed here. Press u to undo a choice.');
  session.moveTo(end);
  const moves = lengthOf(end.configuration.trace) - lengthOf(from.configuration.trace);
  session.say(`Found a failure${moves > 0 ? ` ${plural(moves, 'move')} on` : ''}. ${adviceAtEnd(end)}`);
};

/** Plays a move at a time, toward a failure if there is one, until the play ends or the action is stopped. */
export function autoPlay(pause: number): Action {
  return async (session, signal) => {
    const [outlook, end] = await search(session, signal);
    session.begin('playing');
    for (let from: TreeNode | undefined; from !== session.current && !signal.aborted; ) {
      from = session.current;
      const reason = await playOneMove(session, signal, end !== undefined);
      session.changed();
      if (reason) return session.say(reason);
      if (session.current === end) return;
      if (from !== session.current) await setTimeout(pause, undefined, { signal }).catch(() => {});
    }
    session.say(signal.aborted ? 'Paused.' : nothingFound(outlook, session));
  };
}

/** Goes on to just after the next move, or to the end of the path. Gives the reason if a breakpoint comes first. */
async function playOneMove(session: Session, signal: AbortSignal, isGuided: boolean): Promise<string | undefined> {
  const { trace } = session.current.configuration;
  const start = session.current;
  const breathe = breathing();
  while (session.current.configuration.trace === trace && !signal.aborted) {
    const from = session.current;
    const first = isGuided ? from.latest : await anyChoice(session, signal);
    const { node, reason } = await forward(from, 'event', session.stepContext(signal), first);
    session.moveTo(node);
    if (reason || node === from) {
      session.previous = start;
      return signal.aborted ? undefined : reason;
    }
    await breathe();
  }
  session.previous = start;
  return undefined;
}

/** With no failure to aim for, O calls while the bounds allow and then returns, which shows the most of the game. */
async function anyChoice({ choices, satCache }: Session, signal: AbortSignal): Promise<TreeNode | undefined> {
  const moves = choices.flatMap((choice) => (choice.kind === 'move' && !choice.past ? [choice] : []));
  const calls = moves.filter(({ opening }) => opening.kind === 'closure');
  const pool = calls.length > 0 ? calls : moves;
  if (pool[0]) return pool[lengthOf(pool[0].node.configuration.trace) % pool.length]?.node;
  for (const choice of choices) {
    if (
      choice.kind !== 'move' &&
      choice.kind !== 'check' &&
      (await satCache.of(choice.node.configuration, signal)).status !== 'unsat'
    )
      return choice.node;
  }
  return undefined;
}

/** Shows the next or the previous counterexample: the shortest for each assertion that fails, from the start. */
export function showCounterexample(direction: 1 | -1): Action {
  return async (session, signal) => {
    const { program, bounds, engines } = session;
    if (program.client) throw new Refusal('A linked program has only one run. Press c to follow it.');
    const onProgress = session.beginSearch('counterexamples', session.root);
    session.checked ??= {
      report: await finished(analyse(engines.search, program, { bounds }, { signal, onProgress }), signal),
      index: undefined,
    };
    const { checked } = session;
    const failing = verdictsIn(checked.report).filter(({ counterexample }) => counterexample);
    const index = ((checked.index ?? (direction > 0 ? -1 : 0)) + direction + failing.length) % failing.length;
    const shown = failing[index];
    if (!shown?.counterexample) {
      const cuts = checked.report.assertions.flatMap(({ cutAt = [], atAllBounds }) => (atAllBounds ? [] : cutAt));
      const isSafe = checked.report.verdict === 'holds';
      return session.say(
        isSafe ? `Nothing fails for ${showBounds(bounds)}${butCut(cuts)}.` : 'No failure was found, but one may exist.',
      );
    }
    await loadTrace({ name: 'counterexample', text: shown.counterexample.trace })(session, signal);
    session.checked = { ...checked, index };
    const subject = checked.report.reentrancy?.includes(shown)
      ? `re-entrancy at ${showPosition(shown)}`
      : assertionAt(shown, session.root.configuration.build);
    session.say(`Counterexample ${index + 1} of ${failing.length}: the ${subject}.`);
  };
}
