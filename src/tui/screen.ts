import { type StatusText, statusTextOf } from './bars/status.js';
import { heightOf, layOutPane, type PaneLayout } from './drawing/pane-layout.js';
import { columnsOf, isTooSmall, type PaneColumn, shareRows } from './layout.js';
import type { Scene } from './scene.js';
import { activeSurface, type Surface, type ViewState } from './state/view-state.js';
import { cursorOf, listingOf } from './surfaces.js';

export interface PlacedSurface {
  /** Names the surface and its column. One that moves to another column is scrolled afresh. */
  readonly id: string;
  readonly surface: Surface;
  readonly layout: PaneLayout;
}

/** One frame, measured. From the top it has the header's row, the columns, the status and the footer's row. */
export interface Screen {
  readonly scene: Scene;
  /** From left to right, and each from top to bottom. */
  readonly columns: readonly (readonly PlacedSurface[])[];
  readonly status: StatusText;
}

export function screenOf(scene: Scene): Screen {
  const { view } = scene;
  if (isTooSmall(view.size)) return { scene, columns: [], status: { lines: [] } };
  const status = statusTextOf(scene);
  const height = view.size.height - status.lines.length - 2;
  return { scene, columns: columnsOf(view).map((column) => place(column, height, scene)), status };
}

export function topsOf({ columns }: Screen): ViewState['tops'] {
  return new Map(columns.flat().map(({ id, layout }) => [id, layout.rows.top]));
}

function place({ width, surfaces }: PaneColumn, height: number, scene: Scene): PlacedSurface[] {
  const { view, theme } = scene;
  // Each pane has a border above it, and the last has one below too.
  const total = height - surfaces.length - 1;
  const panes = surfaces.map((surface) => ({
    surface,
    listing: listingOf(surface, scene, width),
    width,
    tallest: tallestRow(surface, surfaces.length, total),
    theme,
  }));
  const wanted = new Map(panes.length > 1 ? panes.map((pane) => [pane.surface, heightOf(pane, total)]) : []);
  const needs = (surface: Surface): number => wanted.get(surface) ?? 0;
  const heights = shareRows(surfaces, total, needs);
  return panes.map((pane, at) => {
    const { surface } = pane;
    const height = heights[at] ?? 0;
    const id = `${surfaces[0]}/${surface}`;
    const isFocused = surface === activeSurface(view);
    const hasCursor = isFocused || surface === 'choices' || view.cursors[surface] !== undefined;
    const abridged = !hasCursor && needs(surface) > height ? pane.listing.abridged?.(height) : undefined;
    const listing = abridged ?? pane.listing;
    const layout = layOutPane({
      ...pane,
      listing,
      tallest: abridged ? 1 : pane.tallest,
      height,
      isFirst: at === 0,
      isLast: at === panes.length - 1,
      isFocused,
      cursor: cursorOf(surface, listing, scene),
      showsCursor: hasCursor && !listing.isPage,
      top: view.tops.get(id) ?? 0,
    });
    return { id, surface, layout };
  });
}

/** The most lines that one row may wrap to, in a column of `paneCount` panes that share `total` lines. */
function tallestRow(surface: Surface, paneCount: number, total: number): number {
  if (paneCount === 1) return Math.max(1, total);
  return surface === 'source' ? Math.max(1, total >> 1) : 3;
}
