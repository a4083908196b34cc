import type { Choice } from '../../debugger/state/choices.js';
import type { Row } from '../drawing/listing.js';
import { rowMatches } from '../drawing/matches.js';
import type { Scene } from '../scene.js';
import { queryIn } from '../state/view-state.js';

// Filtering and sorting move a choice's row, and never change its number: hints come late, and a key may be on its way.

export function sortsByFailure({ view, session }: Scene): boolean {
  return view.failuresFirst && session.showsHints;
}

/** The indices of the choices to list, from top to bottom. */
export function orderOfChoices(scene: Scene, rowOf: (index: number) => Row): number[] {
  const { session, view } = scene;
  const filter = queryIn(view, 'choices');
  const all = [...session.choices.keys()];
  const kept = filter ? all.filter((index) => rowMatches(rowOf(index), filter)) : all;
  if (!sortsByFailure(scene)) return kept;
  const movesToFailure = (index: number): number => {
    const outlook = session.hintFor(session.choices[index] as Choice);
    return outlook?.kind === 'fails' ? outlook.moves : Number.MAX_SAFE_INTEGER;
  };
  return kept.sort((a, b) => movesToFailure(a) - movesToFailure(b));
}

/** Where the cursor stands: on the session's choice if that is listed, but at the top of a sorted list until one is picked. */
export function selectedPosition(order: readonly number[], scene: Scene): number {
  const { session } = scene;
  const first = session.choices[order[0] ?? 0];
  const leadsToFailure = sortsByFailure(scene) && first && session.hintFor(first)?.kind === 'fails';
  return leadsToFailure && session.picked === undefined ? 0 : Math.max(0, order.indexOf(session.selected));
}
