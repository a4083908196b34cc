import { clamp } from '../drawing/listing.js';
import { paneFrame } from '../drawing/pane-layout.js';
import type { Scene } from '../scene.js';
import { hitAt, type PlacedSurface, screenOf } from '../screen.js';
import { activeSurface, isPaneName } from '../state/view-state.js';
import type { Mouse } from '../terminal/events.js';
import { wheelRows } from '../terminal/events.js';
import { change, type Effect } from './effects.js';
import { enter } from './operations.js';
import { select } from './selection.js';

/** What a click or a turn of the wheel does. Like an operation, it changes nothing itself. */
export function pointAt(scene: Scene, mouse: Mouse): Effect[] {
  const hit = hitAt(screenOf(scene), mouse);
  if (!hit) return [];
  return mouse.button === 'left' ? click(scene, hit.box, hit.row) : scroll(hit.box, wheelRows(mouse));
}

/** Moves neither the focus nor the selection. */
function scroll({ surface, listing, layout }: PlacedSurface, distance: number): Effect[] {
  // A small pane must not skip rows.
  const most = Math.max(1, new Set(layout.rows.lines.map(({ row }) => row)).size - 1);
  const top = clamp(layout.rows.top + clamp(distance, -most, most), 0, listing.length - 1);
  if (!listing.isPage) return change({ kind: 'scrollTo', surface, top });
  return change({ kind: 'select', surface, row: clamp(top, 0, listing.length - layout.height) });
}

/** The first click on a row selects it, and one more is `enter` where that plays the row or goes to it. */
function click(scene: Scene, box: PlacedSurface, index: number | undefined): Effect[] {
  const { view } = scene;
  const { surface, listing, layout } = box;
  const takesFocus = isPaneName(surface) && surface !== activeSurface(view);
  const focus = takesFocus ? change({ kind: 'focus', pane: surface, place: view.place }) : [];
  // A preview ends when the trace loses the focus, and its rows go with it.
  if (index === undefined || listing.isPage || box.scene.previewedMove !== undefined) return focus;
  const row = listing.row(index, layout.width - paneFrame);
  const isAgain = view.clicked?.surface === surface && view.clicked.row === (row.choice ?? index);
  if (isAgain && (row.go || row.choice !== undefined)) return enter(scene);
  const position = row.index ?? index;
  return [
    ...focus,
    ...select(surface, position, row),
    // The row stays under the pointer, unless rows that were left out come back above it.
    ...(position === index ? change({ kind: 'scrollTo', surface, top: layout.rows.top }) : []),
    ...change({ kind: 'click', surface, row: row.choice ?? position }),
  ];
}
