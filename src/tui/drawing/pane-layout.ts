import { countHidden, type Listing, type ListingWindow, linesOf, windowOn } from './listing.js';
import { cutShort, type StyledLine, wrap } from './text.js';
import { spell, type Theme } from './theme.js';

/** The columns that a pane keeps for its borders, its cursor and its margin. */
export const paneFrame = 4;

/** All that decides how a listing breaks into lines. */
export interface PaneContent {
  readonly listing: Listing;
  readonly width: number;
  /** The most lines that one row may wrap to. */
  readonly tallest: number;
  readonly theme: Theme;
}

interface PaneBox {
  /** With the borders. */
  readonly width: number;
  /** Between the borders. */
  readonly height: number;
  /** Panes in a column share their borders, so only the first has top corners and only the last a bottom. */
  readonly isFirst: boolean;
  readonly isLast: boolean;
  readonly isFocused: boolean;
  /** It shows another place than the one where the game is. */
  readonly isPreview?: boolean;
}

interface PaneRequest extends PaneContent, PaneBox {
  /** The row to keep in sight. */
  readonly cursor: number;
  readonly showsCursor: boolean;
  /** The first row in sight in the frame before. */
  readonly top: number;
  /** The user has scrolled to `top`, so it stays even with the cursor out of sight. */
  readonly keepsTop?: boolean;
}

/** One line on the screen, and the row of the listing that it is part of. */
export interface RowLine {
  readonly row: number;
  readonly startsRow: boolean;
  readonly text: StyledLine;
}

/** What is in sight in a pane, from top to bottom. */
export interface PaneLayout extends PaneBox {
  readonly heading: StyledLine | undefined;
  readonly rows: ListingWindow<RowLine>;
  readonly remarks: readonly StyledLine[];
  readonly selectedRow: number | undefined;
  /** What the title says of the rows that are out of sight. */
  readonly hidden: string;
}

export function layOutPane(request: PaneRequest): PaneLayout {
  const { listing, width, isFirst, isLast, isFocused, isPreview } = request;
  const height = Math.max(0, request.height);
  const heading = height > 1 ? listing.heading?.(width - paneFrame) : undefined;
  const room = heading ? height - 1 : height;
  const remarks = remarksWithin(request, room);
  const rows = rowsWithin(request, room - remarks.length);
  const selectedRow = request.showsCursor ? request.cursor : undefined;
  const lastInSight = rows.lines.at(-1)?.row ?? -1;
  const hidden = listing.describeHidden?.(rows.top, lastInSight) || countHidden(rows.top, rows.below);
  return { width, height, isFirst, isLast, isFocused, isPreview, heading, rows, remarks, selectedRow, hidden };
}

/** The row that is drawn so many lines under a pane's top border. */
export function rowAtLine({ heading, rows }: PaneLayout, lineNumber: number): number | undefined {
  return rows.lines[lineNumber - (heading ? 2 : 1)]?.row;
}

/** How many lines a pane needs to show all of a listing, counting no further than `most`. */
export function heightOf(content: PaneContent, most: number): number {
  return Math.min(remarksOf(content, most).length + heightOfRows(content, most), most);
}

function heightOfRows(content: PaneContent, most: number): number {
  const { length } = content.listing;
  if (length >= most) return most;
  let height = 0;
  for (let row = 0; row < length; row++) height += linesOfRow(content, row).length;
  return Math.min(height, most);
}

function linesOfRow({ listing, width, tallest, theme }: PaneContent, row: number): RowLine[] {
  const room = width - paneFrame;
  const lines = linesOf(listing.row(row, room), room, tallest, theme);
  return lines.map((text, at) => ({ row, startsRow: at === 0, text }));
}

function rowsWithin(request: PaneRequest, room: number): ListingWindow<RowLine> {
  const { listing, cursor, top } = request;
  const draw = (row: number): RowLine[] => linesOfRow(request, row);
  if (!listing.isPage) return windowOn(request.keepsTop ? undefined : cursor, top, listing.length, room, draw);
  // A page's cursor is its first line in sight, so the row to keep in sight is half a pane further on.
  const middle = Math.min(cursor + (room >> 1), listing.length - 1);
  return windowOn(middle, cursor, listing.length, room, draw);
}

/** Past `most` lines, some may be left out. */
function remarksOf({ listing, width, theme }: PaneContent, most: number): StyledLine[] {
  const room = Math.max(2, width - paneFrame);
  return (listing.remarks ?? []).flatMap((remark) => wrap(spell(remark, theme), room, 0, most));
}

/** Remarks leave the rows at least half of the room, if they need it. */
function remarksWithin(content: PaneContent, room: number): StyledLine[] {
  const remarks = remarksOf(content, room);
  if (remarks.length === 0) return remarks;
  const most = room - heightOfRows(content, (room + 1) >> 1);
  if (remarks.length <= most) return remarks;
  return remarks.slice(0, most).map((text, at) => (at === most - 1 ? cutShort(text, content.width - paneFrame) : text));
}
