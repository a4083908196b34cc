import { unbounded } from '../../core/bounds.js';
import { lengthOf } from '../../core/chain.js';
import type { Configuration } from '../../machine/configuration.js';
import { step } from '../../machine/step.js';
import { stepsSinceMove } from '../../trace/format/trace.js';
import type { TreeNode } from '../state/tree.js';

/** How far along its path a configuration is, in terms that still mean something once the code is edited. */
export interface Landmark {
  readonly moves: number;
  /** The sides and assumptions, and the rules, since the last move. */
  readonly choices: number;
  readonly steps: number;
  /** A branch, and the stop of a run, are found again however many rules now lead there. */
  readonly standsAt: 'step' | 'branch' | 'stop';
}

export function landmarkOf(at: Configuration): Landmark {
  const lastMove = at.trace?.last.step ?? -1;
  let choices = 0;
  for (let link = at.pc; link && link.last.step > lastMove; link = link.before) {
    if (link.last.origin.kind === 'branch' || link.last.origin.kind === 'assumption') choices++;
  }
  return { moves: lengthOf(at.trace), choices, steps: stepsSinceMove(at), standsAt: standing(at) };
}

function standing(at: Configuration): Landmark['standsAt'] {
  const { kind } = step(at, unbounded);
  if (kind === 'next' || kind === 'opponent') return 'step';
  return kind === 'branch' ? kind : 'stop';
}

/** Gives a function to call with each node of a path in turn. It says whether the path has got as far as the landmark. */
export function lookOutFor(landmark: Landmark): (node: TreeNode) => boolean {
  let choices = 0;
  return (node) => {
    const { configuration } = node;
    const movesAhead = lengthOf(configuration.trace) - landmark.moves;
    if (landmark.standsAt === 'stop' || movesAhead < 0) return false;
    if (movesAhead > 0) return true;
    if (node.constraint) choices++;
    if (choices < landmark.choices) return false;
    if (landmark.standsAt === 'branch') return standing(configuration) === 'branch';
    return stepsSinceMove(configuration) >= landmark.steps;
  };
}
