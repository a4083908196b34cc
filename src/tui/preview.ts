import { toArray } from '../core/chain.js';
import type { Configuration } from '../machine/configuration.js';
import { cached } from './cached.js';
import { type Scene, sceneAt } from './scene.js';
import { activeSurface } from './state/view-state.js';

const movesOf = cached(({ trace }: Configuration) => toArray(trace));

/**
 * While a move is selected in the trace, the scene just after it, for the other panes to draw. The game does not move,
 * and keys are still given its own scene.
 */
function previewOf(scene: Scene): Scene | undefined {
  const { session, view } = scene;
  const index = view.cursors.trace;
  if (index === undefined || activeSurface(view) !== 'trace') return undefined;
  const end = session.current.farEnd();
  const moves = movesOf(end.configuration);
  const move = moves[index];
  const node = move && end.atStep(move.step + 1);
  if (!node || node === session.current) return undefined;
  const earlier = moves[index - 1];
  const previous = earlier ? node.atStep(earlier.step + 1) : session.root;
  // What was selected in the other panes belongs to the game's own place.
  const unselected = { ...view, cursors: {}, place: undefined, site: undefined };
  return { ...sceneAt(node, previous, { ...scene, view: unselected }), previewedMove: index + 1 };
}

/** The scene that the panes beside the trace are drawn from. */
export const sceneInSight = cached((scene: Scene): Scene => previewOf(scene) ?? scene);
