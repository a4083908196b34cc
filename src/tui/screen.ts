import { footerOf } from './bars/footer.js';
import { headerOf } from './bars/header.js';
import { statusLines, statusText } from './bars/status.js';
import { heightOf, type PaneProps, type Size } from './drawing/pane.js';
import { type Line, line } from './drawing/text.js';
import { type Column, columnsOf, shareRows } from './layout.js';
import type { Prompt } from './prompts.js';
import type { Scene, Surface } from './scene.js';
import { cursorOf, listingOf } from './surfaces.js';

export interface PlacedPane extends PaneProps {
  readonly surface: Surface;
}

/** One frame, with every row of the window accounted for. */
export interface Screen {
  readonly above: readonly Line[];
  readonly columns: readonly (readonly PlacedPane[])[];
  readonly below: readonly Line[];
  /** The whole status, if there was no room for it. */
  readonly overflow?: Line;
}

export const tooSmall: Line = line('Window too small');

export function isTooSmall({ width, height }: Size): boolean {
  return width < 24 || height < 7;
}

export function screenOf(scene: Scene, prompt: Prompt | undefined, isSlow: boolean, size: Size): Screen {
  if (isTooSmall(size)) return { above: [tooSmall], columns: [], below: [] };
  const { width, height } = size;
  const text = statusText(scene, prompt, isSlow);
  const [status, isCut] = statusLines(text, width, height >> 2, scene.theme);
  // Where sentences often take two lines, both are kept for them, so that the panes do not jump.
  if (status.length === 1 && width < 120 && height >= 24) status.push([]);
  return {
    above: [headerOf(scene, width)],
    columns: columnsOf(size, scene.look).map((column) => place(column, height - status.length - 2, scene)),
    below: [...status, footerOf(scene, prompt, isSlow, width)],
    overflow: isCut ? text : undefined,
  };
}

function place({ width, surfaces }: Column, height: number, scene: Scene): PlacedPane[] {
  const { look, theme } = scene;
  const total = height - surfaces.length - 1;
  const tallestIn = (surface: Surface): number =>
    Math.max(1, surfaces.length === 1 ? total : surface === 'source' ? total >> 1 : 3);
  const listings = new Map(surfaces.map((surface) => [surface, listingOf(surface, scene, width)]));
  const rows = shareRows(surfaces, total, (surface) => {
    const listing = listings.get(surface);
    return listing ? heightOf(listing, width, tallestIn(surface), theme, total) : 0;
  });
  return [...listings].map(([surface, listing], at) => {
    const [focused, last] = [surface === look.surface, at === surfaces.length - 1];
    const selects = !listing.isPage && (focused || surface === 'choices' || look.cursors.has(surface));
    const box = { width, height: (rows[at] ?? 0) + (last ? 2 : 1), first: at === 0, last };
    return {
      ...box,
      surface,
      listing,
      theme,
      cursor: cursorOf(surface, listing, scene),
      selects,
      focused,
      tallest: tallestIn(surface),
    };
  });
}
