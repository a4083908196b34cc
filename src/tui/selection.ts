import type { Controller } from './controller.js';
import { clamp } from './drawing/listing.js';
import { focusOrder } from './layout.js';
import type { Entry, Look, Surface, ViewName } from './scene.js';
import { cursorOf, listingOf } from './surfaces.js';
import { outlineOf } from './views/tree.js';

// Moving about the screen. Each function gives a reason if it cannot act.

export function selectedEntry({ scene, size }: Controller, surface: Surface): Entry | undefined {
  const listing = listingOf(surface, scene, size.width);
  return listing.length > 0 ? listing.row(cursorOf(surface, listing, scene), size.width) : undefined;
}

export function pageSize({ screen, look }: Controller): number {
  return Math.max(1, (screen.columns.flat().find(({ surface }) => surface === look.surface)?.height ?? 0) - 2);
}

export function moveCursor(controller: Controller, distance: number): string | undefined {
  const { scene, look, session, size } = controller;
  const { surface } = look;
  const listing = listingOf(surface, scene, size.width);
  if (listing.length === 0) return 'There is nothing to select here. Press tab for another pane.';
  const last = listing.length - (listing.isPage ? pageSize(controller) : 1);
  const cursor = clamp(cursorOf(surface, listing, scene) + distance, 0, last);
  if (surface === 'choices') session.picked = cursor;
  else look.cursors.set(surface, cursor);
  lead(look, listing.row(cursor, size.width));
  return undefined;
}

/** The source goes where the selected row leads. */
function lead(look: Look, { place, site }: Entry): void {
  if (!place && look.surface !== 'choices') return;
  look.place = place;
  look.site = site ?? look.site;
  look.cursors.delete('source');
}

export function moveFocus(controller: Controller, direction: 1 | -1): undefined {
  const { look, size } = controller;
  const order = focusOrder(size);
  look.views = [];
  look.focus = order.at((order.indexOf(look.focus) + direction) % order.length) ?? 'choices';
  const entry = look.focus === 'path' ? selectedEntry(controller, 'path') : undefined;
  if (entry) lead(look, entry);
  // Back among the choices, the source shows the game again, or the frame that was selected.
  if (look.focus === 'choices') look.place = look.site && selectedEntry(controller, 'stack')?.place;
}

/** Help and details cover another view, and give it back when they close. */
export function toggleView(look: Look, view: ViewName): undefined {
  const others = look.views.filter((other) => other !== view);
  const covers = view === 'help' || view === 'details';
  look.views = look.surface === view ? others : covers ? [...others, view] : [view];
  look.cursors.delete(view);
}

export function inspect(controller: Controller): string | undefined {
  const { look } = controller;
  if (look.surface !== 'details') {
    const { overflow } = controller.screen;
    const details = overflow ? [overflow] : selectedEntry(controller, look.surface)?.details?.();
    if (!details) return 'There is nothing to inspect here. Select a row, or press tab for another pane.';
    look.details = details;
  }
  toggleView(look, 'details');
  return undefined;
}

export function fold(controller: Controller, opens: boolean): string | undefined {
  const { look } = controller;
  if (look.surface !== 'tree') return 'This folds and unfolds steps in the tree. Press t to open it.';
  const run = selectedEntry(controller, 'tree')?.run;
  if (!run) return 'This row is no run of steps.';
  look.unfolded = new Set([...look.unfolded].filter((other) => other !== run).concat(opens ? [run] : []));
  look.cursors.set('tree', outlineOf(controller.scene).positionOfRun(run));
  return undefined;
}
