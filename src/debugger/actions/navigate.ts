import { plural } from '../../core/text.js';
import type { CheckFrame } from '../../machine/configuration.js';
import { checkIn } from '../../machine/invariants.js';
import type { Bound } from '../../machine/outcome.js';
import type { Call } from '../describe/stack.js';
import { titleOf } from '../describe/stack.js';
import { boundsCommand, type Choice, describeBound } from '../state/choices.js';
import { type Action, Refusal, type Session } from '../state/session.js';
import { type Arrival, backward, forward, lastChoice, type Stride } from '../state/stepping.js';
import type { TreeNode } from '../state/tree.js';

// The actions that move through the tree by hand.

function arrive(session: Session, { node, reason }: Arrival): void {
  session.moveTo(node);
  session.say(reason);
}

export function refusePast(bound: Bound, { bounds, program }: Session): never {
  throw new Refusal(
    `That move is ${describeBound(bound, bounds)}.${bound === 'moves' ? '' : ` Raise it with ${boundsCommand(program)}.`}`,
  );
}

/** Throws a `Refusal` for a choice that is past a bound or unsatisfiable. One that was played before can be played again. */
async function playable(session: Session, choice: Choice, signal: AbortSignal): Promise<TreeNode> {
  const { node } = choice;
  if (choice.kind === 'move' && choice.past && !node.parent?.children.includes(node)) {
    refusePast(choice.past, session);
  }
  if ((await session.satCache.of(node.configuration, signal)).status !== 'unsat') return node;
  throw new Refusal('That side is unsatisfiable: no values lead there.');
}

/** Plays a choice, the selected one by default, and runs on to the next decision. With none picked, that is the first possible one. */
export function play(index?: number): Action {
  return async (session, signal) => {
    const { choices, picked, selected } = session;
    const wanted = index ?? picked ?? (choices[selected]?.kind === 'check' ? selected : undefined);
    const choice = wanted === undefined ? undefined : choices[wanted];
    if (choice) return enter(await playable(session, choice, signal))(session, signal);
    if (index === undefined && session.endingAt(session.current)?.kind === 'passed') return leaveCheck(session);
    if (index === undefined) return stepForward('on')(session, signal);
    throw new Refusal(`There is no choice ${index + 1} here.`);
  };
}

/** Goes back to where the check began, and makes the way that was taken from there before it the way forward again. */
function leaveCheck(session: Session): void {
  const { current } = session;
  const start = current.atStep((checkIn(current.configuration) as CheckFrame).step);
  start.children.findLast((child) => !child.startsCheck)?.visit();
  session.moveTo(start);
  session.say('Back in the play, where the check began.');
}

/** Goes to a child of the current node, and runs on to the next decision. */
export function enter(child: TreeNode): Action {
  return async (session, signal) =>
    arrive(session, await forward(session.current, 'on', session.stepContext(signal), child));
}

/**
 * At a decision the selected choice is taken, which is at first the one that was made here before. With `call`, that
 * is the one to leave, and not the innermost.
 */
export function stepForward(stride: Stride, call?: Call): Action {
  return async (session, signal) => {
    const { current } = session;
    if (stride === 'out' && current.depth === 0) throw new Refusal('No call is open, so there is none to finish.');
    const first = await firstWay(session, signal);
    const arrival = await forward(current, stride, session.stepContext(signal), first, call?.depth);
    if (arrival.node === current) throw new Refusal(arrival.reason ?? 'The play ends here. Press u to undo a choice.');
    arrive(session, arrival);
    if (call?.method && !arrival.reason && arrival.node.depth >= call.depth && session.choices.length > 0)
      session.say(
        `${titleOf(call.method, current.configuration)} has not returned yet: there is a choice to make first.`,
      );
  };
}

async function firstWay(session: Session, signal: AbortSignal): Promise<TreeNode | undefined> {
  const { choices, selected, satCache } = session;
  const choice = choices[selected];
  // Where a linked run ends, only checks are left, and none is taken unless it was picked.
  if (!choice || (choice.kind === 'check' && session.picked === undefined)) return undefined;
  const isImpossible =
    choice.kind === 'side' && (await satCache.of(choice.node.configuration, signal)).status === 'unsat';
  return isImpossible ? undefined : playable(session, choice, signal);
}

export function stepBackward(stride: Stride, call?: Call): Action {
  return async (session, signal) => {
    const { current } = session;
    if (!current.parent) throw new Refusal('This is the start.');
    if (stride === 'out' && current.depth === 0) throw new Refusal('No call is open, so there is none to leave.');
    arrive(session, await backward(current, stride, session.stepContext(signal), call?.depth));
  };
}

export const undo: Action = async (session, signal) => {
  const node = await lastChoice(session.current, session.stepContext(signal));
  if (!node) throw new Refusal('There is no choice to undo.');
  session.moveTo(node);
};

export const toStart: Action = (session) => {
  if (session.current === session.root) throw new Refusal('This is the start.');
  session.moveTo(session.root);
};

export const toEnd: Action = (session) => {
  if (!session.current.latest) throw new Refusal('This is the far end of the path.');
  session.moveTo(session.current.farEnd());
};

/** Jumps to any node of the tree, whose path then becomes the way forward from the start. */
export function jumpTo(node: TreeNode): Action {
  return (session) => {
    node.visitPath();
    session.moveTo(node);
  };
}

/** Goes to the configuration after so many rules, on the path through the current one. */
export function toStep(steps: number): Action {
  return (session) => {
    const end = session.current.farEnd();
    const most = end.configuration.steps;
    if (steps > most) throw new Refusal(`This path has only ${plural(most, 'step')}.`);
    session.moveTo(end.atStep(steps));
  };
}
