import { footerOf, headerOf, statusLines } from './bars.js';
import { clamp } from './drawing/listing.js';
import { heightOf, type PaneProps, type Size } from './drawing/pane.js';
import { clip, type Line, line } from './drawing/text.js';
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
}

export const smallest: Size = { width: 24, height: 7 };

export function screenOf(scene: Scene, prompt: Prompt | undefined, isSlow: boolean, size: Size): Screen {
  const { width, height } = size;
  if (width < smallest.width || height < smallest.height)
    return { above: [line('Window too small')], columns: [], below: [] };
  const status = statusLines(scene, prompt, isSlow, width);
  const rows = clamp(status.length, width < 120 && height >= 24 ? 2 : 1, Math.max(1, height >> 2));
  const shown = Array.from({ length: rows }, (_, at) => {
    const text = status[at] ?? [];
    return at === rows - 1 && status.length > rows ? clip(line(text, ' '.repeat(width)), width) : text;
  });
  return {
    above: [headerOf(scene, width)],
    columns: columnsOf(size, scene.look).map((column) => place(column, height - rows - 2, scene)),
    below: [...shown, footerOf(scene, prompt, isSlow, width)],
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
