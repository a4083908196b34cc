import { type StatusText, statusTextOf } from './bars/status.js';
import type { PaneContent } from './drawing/pane-layout.js';
import { heightOf, layOutPane, type PaneLayout, rowAtLine } from './drawing/pane-layout.js';
import { columnsOf, isTooSmall, type PaneColumn, shareRows } from './layout.js';
import { sceneInSight } from './preview.js';
import type { PaneListing, Scene } from './scene.js';
import { activeSurface, type Surface, type ViewState } from './state/view-state.js';
import { cursorOf, listingOf } from './surfaces.js';

export interface PlacedSurface {
  /** Names the surface and its column. One that moves to another column is scrolled afresh. */
  readonly id: string;
  readonly surface: Surface;
  /** What it is drawn from: the screen's own scene, or a preview. */
  readonly scene: Scene;
  readonly listing: PaneListing;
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
  const inSight = sceneInSight(scene);
  const sceneFor = (surface: Surface): Scene => (surface === 'trace' ? scene : inSight);
  return { scene, columns: columnsOf(view).map((column) => place(column, height, sceneFor)), status };
}

export function topsOf({ columns }: Screen): ViewState['tops'] {
  return new Map(columns.flat().map(({ id, layout }) => [id, layout.rows.top]));
}

/** What lies at a point of the screen: a box, and the row of its listing if the point is on one. */
export function hitAt(
  { columns }: Screen,
  point: { readonly column: number; readonly row: number },
): { readonly box: PlacedSurface; readonly row: number | undefined } | undefined {
  let left = 0;
  for (const boxes of columns) {
    const right = left + (boxes[0]?.layout.width ?? 0);
    // The header has the first row.
    let top = 1;
    for (const box of point.column >= left && point.column < right ? boxes : []) {
      const bottom = top + 1 + box.layout.height;
      if (point.row >= top && point.row < bottom) return { box, row: rowAtLine(box.layout, point.row - top) };
      top = bottom;
    }
    left = right;
  }
  return undefined;
}

/** A surface's rows, before it is known how many fit. */
interface Unplaced extends PaneContent {
  readonly surface: Surface;
  readonly scene: Scene;
  readonly listing: PaneListing;
}

function place(
  { width, surfaces }: PaneColumn,
  height: number,
  sceneFor: (surface: Surface) => Scene,
): PlacedSurface[] {
  // Each pane has a border above it, and the last has one below too.
  const total = height - surfaces.length - 1;
  const panes = surfaces.map((surface): Unplaced => {
    const scene = sceneFor(surface);
    const tallest = tallestRow(surface, surfaces.length, total);
    return { surface, scene, listing: listingOf(surface, scene, width), width, tallest, theme: scene.theme };
  });
  const wanted = new Map(panes.length > 1 ? panes.map((pane) => [pane.surface, heightOf(pane, total)]) : []);
  const needs = (surface: Surface): number => wanted.get(surface) ?? 0;
  const heights = shareRows(surfaces, total, needs);
  return panes.map((pane, at) => {
    const box = { height: heights[at] ?? 0, isFirst: at === 0, isLast: at === panes.length - 1 };
    const fitting = needs(pane.surface) > box.height ? abridge(pane, box.height) : pane;
    return layOut(fitting, `${surfaces[0]}/${pane.surface}`, box);
  });
}

function hasCursor({ surface, scene: { view } }: Unplaced): boolean {
  return surface === activeSurface(view) || surface === 'choices' || view.cursors[surface] !== undefined;
}

/** A pane that the user is moving about in keeps all of its rows. */
function abridge(pane: Unplaced, height: number): Unplaced {
  const isInUse = hasCursor(pane) || pane.scene.view.scrolled[pane.surface] !== undefined;
  const listing = isInUse ? undefined : pane.listing.abridged?.(height);
  return listing ? { ...pane, listing, tallest: 1 } : pane;
}

function layOut(pane: Unplaced, id: string, box: Pick<PaneLayout, 'height' | 'isFirst' | 'isLast'>): PlacedSurface {
  const { surface, scene, listing } = pane;
  const { view } = scene;
  const scrolled = view.scrolled[surface];
  const request = {
    ...pane,
    ...box,
    isFocused: surface === activeSurface(view),
    isPreview: scene.previewedMove !== undefined && surface !== 'choices',
    cursor: cursorOf(surface, listing, scene),
    showsCursor: hasCursor(pane) && !listing.isPage,
    top: scrolled ?? view.tops.get(id) ?? 0,
  };
  const layout = layOutPane({ ...request, keepsTop: scrolled !== undefined });
  // A click may move the borders, and then the row that it selected must not be lost under one.
  const isLost = view.clicked?.surface === surface && !layout.rows.lines.some(({ row }) => row === request.cursor);
  return { id, surface, scene, listing, layout: isLost ? layOutPane(request) : layout };
}

/** The most lines that one row may wrap to, in a column of `paneCount` panes that share `total` lines. */
function tallestRow(surface: Surface, paneCount: number, total: number): number {
  if (paneCount === 1) return Math.max(1, total);
  return surface === 'source' ? Math.max(1, total >> 1) : 3;
}
