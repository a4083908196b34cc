import { clamp } from '../drawing/listing.js';
import { focusOrder } from '../layout.js';
import type { PaneRow, Scene } from '../scene.js';
import { screenOf } from '../screen.js';
import { activeSurface, type Surface } from '../state/view-state.js';
import { cursorOf, listingOf } from '../surfaces.js';
import { outlineOf } from '../views/tree.js';
import { change, type Effect, refuse } from './effects.js';

// The operations that move about the screen.

export function selectedRow(scene: Scene, surface: Surface): PaneRow | undefined {
  const { width } = scene.view.size;
  const listing = listingOf(surface, scene, width);
  return listing.length > 0 ? listing.row(cursorOf(surface, listing, scene), width) : undefined;
}

export function pageSize(scene: Scene): number {
  const boxes = screenOf(scene).columns.flat();
  const active = boxes.find(({ surface }) => surface === activeSurface(scene.view));
  if (!active) return 1;
  const { height, isLast } = active.layout;
  return Math.max(1, isLast ? height : height - 1);
}

export function moveCursor(scene: Scene, distance: number): Effect[] {
  const { width } = scene.view.size;
  const surface = activeSurface(scene.view);
  const listing = listingOf(surface, scene, width);
  if (listing.length === 0) return refuse('There is nothing to select here. Press tab for another pane.');
  const last = listing.length - (listing.isPage ? pageSize(scene) : 1);
  const row = clamp(cursorOf(surface, listing, scene) + distance, 0, last);
  return select(surface, row, listing.row(row, width));
}

export function select(surface: Surface, row: number, { place, site, cell, choice }: PaneRow): Effect[] {
  const showPlace = change({ kind: 'showPlace', place, site });
  if (surface === 'choices') return [{ kind: 'pick', choice }, ...showPlace];
  const selection = change({ kind: 'select', surface, row, cell });
  return place ? [...selection, ...showPlace] : selection;
}

export function moveFocus(scene: Scene, direction: 1 | -1): Effect[] {
  const { view } = scene;
  const order = focusOrder(view);
  const pane = order.at((order.indexOf(view.focus) + direction) % order.length) ?? 'choices';
  // Back among the choices, the source shows the game again, or the frame that was selected.
  if (pane === 'choices')
    return change({ kind: 'focus', pane, place: view.site && selectedRow(scene, 'stack')?.place });
  const focus = change({ kind: 'focus', pane, place: view.place });
  // The cursor that appears in the store must stay on its cell too, although the user has not moved it.
  if (pane === 'store') return [...focus, ...holdSelection(scene, pane)];
  const place = pane === 'path' ? selectedRow(scene, 'path')?.place : undefined;
  return place ? [...focus, ...change({ kind: 'showPlace', place })] : focus;
}

function holdSelection(scene: Scene, surface: Surface): Effect[] {
  const { width } = scene.view.size;
  const listing = listingOf(surface, scene, width);
  const row = cursorOf(surface, listing, scene);
  return listing.length > 0 ? select(surface, row, listing.row(row, width)) : [];
}

export function inspect(scene: Scene): Effect[] {
  const surface = activeSurface(scene.view);
  if (surface === 'details') return change({ kind: 'toggleView', name: 'details' });
  const { overflow } = screenOf(scene).status;
  const details = overflow ? [overflow] : selectedRow(scene, surface)?.details?.();
  if (!details) return refuse('There is nothing to inspect here. Select a row, or press tab for another pane.');
  return change({ kind: 'showDetails', details });
}

export function fold(scene: Scene, opens: boolean): Effect[] {
  if (activeSurface(scene.view) !== 'tree') return foldValue(scene, opens);
  const run = selectedRow(scene, 'tree')?.run;
  if (!run) return refuse('This row is no run of steps.');
  const unfolded = new Set(scene.view.unfolded);
  if (opens) unfolded.add(run);
  else unfolded.delete(run);
  const row = outlineOf(scene.session, unfolded).positionOfRun(run);
  return change({ kind: 'fold', unfolded }, { kind: 'select', surface: 'tree', row });
}

function foldValue(scene: Scene, opens: boolean): Effect[] {
  const surface = activeSurface(scene.view);
  const selected = selectedRow(scene, surface)?.fold;
  const id = opens ? selected?.opens : selected?.closes;
  if (id === undefined)
    return refuse('This folds and unfolds a selected map or list, or steps in the tree. Press t to open it.');
  const opened = new Set(scene.view.opened);
  if (opens) return change({ kind: 'open', opened: opened.add(id) });
  opened.delete(id);
  // The selected row may be one that goes, so the selection moves up to the value that is folded.
  const { width } = scene.view.size;
  const listing = listingOf(surface, scene, width);
  let row = cursorOf(surface, listing, scene);
  while (row > 0 && listing.row(row, width).fold?.opens !== id) row--;
  return [...change({ kind: 'open', opened }), ...select(surface, row, listing.row(row, width))];
}
