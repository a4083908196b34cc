import { clip, cutShort, line, pad, type StyledLine, widthOf, wrap } from './text.js';
import { spell, type Theme } from './theme.js';

export interface Row {
  /** Stands before the text's first line only. */
  readonly gutter?: StyledLine;
  readonly text: StyledLine;
  /** Ways to say one thing at the right edge, the longest first. The first that fits is shown. */
  readonly notes?: readonly StyledLine[];
  /** Further lines, after the text and its note. */
  readonly under?: readonly StyledLine[];
}

/** What a pane shows. Rows are made on demand, so that a frame costs the same however long the play is. */
export interface Listing<Item extends Row = Row> {
  readonly length: number;
  readonly row: (index: number, width: number) => Item;
  /** The row to keep in sight while the user has selected none. */
  readonly anchor: number;
  /** Text to read, with nothing to select: the cursor is the first row in sight. */
  readonly isPage?: boolean;
  /** Stays above the rows. */
  readonly heading?: (width: number) => StyledLine;
  /** Under the rows: why there are none, or more about the selected one. */
  readonly remarks?: readonly StyledLine[];
  /** Says what is out of sight while these rows are in it, where a count of rows would say too little. */
  readonly describeHidden?: (first: number, last: number) => string;
}

export function pageOf(lines: readonly StyledLine[]): Listing {
  return { length: lines.length, row: (index) => ({ text: lines[index] ?? [] }), anchor: 0, isPage: true };
}

export function emptyListing(remarks: readonly StyledLine[]): Listing {
  return { length: 0, row: () => ({ text: [] }), anchor: 0, remarks };
}

/** The rows of several listings, one after another. */
export function concatenated<Item extends Row>(parts: readonly Listing<Item>[], anchor: number): Listing<Item> {
  const row = (index: number, width: number): Item => {
    let rest = index;
    for (const part of parts) {
      if (rest < part.length) return part.row(rest, width);
      rest -= part.length;
    }
    throw new Error(`there is no row ${index}`);
  };
  return { length: parts.reduce((sum, { length }) => sum + length, 0), row, anchor };
}

export function listingOfRows<Item extends Row>(rows: readonly Item[]): Listing<Item> {
  return { length: rows.length, row: (index) => rows[index] as Item, anchor: 0 };
}

/** Such as `↑3 ↓5`. */
export function countHidden(above: number, below: number): string {
  return [above > 0 && `↑${above}`, below > 0 && `↓${below}`].filter(Boolean).join(' ');
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}

/** A row as at most `most` lines of at most `width` columns. */
export function linesOf(row: Row, width: number, most: number, theme: Theme): StyledLine[] {
  const gutter = spell(row.gutter ?? [], theme);
  const room = Math.max(2, width - widthOf(gutter));
  const text = spell(row.text, theme);
  const indent = (text[0]?.text.match(/^ */)?.[0].length ?? 0) + 2;
  const wrapped = widthOf(text) <= room ? [text] : wrap(text, room, indent, isMarked(text) ? undefined : most);
  const notes = (row.notes ?? []).map((note) => spell(note, theme));
  const under = (row.under ?? []).map((one) => spell(one, theme));
  const lines = [...withNote(excerptOf(wrapped, most, room), notes, room, most), ...under].slice(0, most);
  return lines.map((one, at) => clip(line(at === 0 ? gutter : ' '.repeat(widthOf(gutter)), one), width));
}

function isMarked(text: StyledLine): boolean {
  return text.some(({ tones }) => tones.includes('inverse') || tones.includes('found'));
}

/** The first lines, or those around the mark if it lies further on. */
function excerptOf(lines: readonly StyledLine[], most: number, width: number): readonly StyledLine[] {
  const marked = lines.findIndex(isMarked);
  const start = marked < most ? 0 : Math.min(marked, lines.length - most);
  return lines.slice(start, start + most).map((one, at) => {
    const text = at === 0 && start > 0 ? clip(line('…', one), width) : one;
    return at === most - 1 && start + most < lines.length ? cutShort(text, width) : text;
  });
}

function withNote(
  lines: readonly StyledLine[],
  notes: readonly StyledLine[],
  width: number,
  most: number,
): readonly StyledLine[] {
  const last = lines.at(-1) ?? [];
  const shortest = notes.at(-1);
  if (!shortest) return lines;
  const beside = (text: StyledLine, note: StyledLine): StyledLine => line(pad(text, width - widthOf(note)), note);
  const fitting = notes.find((note) => widthOf(last) + 1 + widthOf(note) <= width);
  if (fitting) return [...lines.slice(0, -1), beside(last, fitting)];
  if (lines.length < most) return [...lines, beside([], notes.find((note) => widthOf(note) <= width) ?? shortest)];
  return [...lines.slice(0, -1), beside(clip(last, width - widthOf(shortest) - 1), shortest)];
}

export interface ListingWindow<Drawn> {
  readonly top: number;
  readonly lines: readonly Drawn[];
  /** How many rows are hidden under it, whole or in part. */
  readonly below: number;
}

/** The rows in sight, moved from `top` as little as shows the cursor, if there is one. After a jump the cursor is in the middle. */
export function windowOn<Drawn>(
  cursor: number | undefined,
  top: number,
  length: number,
  height: number,
  draw: (index: number) => Drawn[],
): ListingWindow<Drawn> {
  if (length === 0 || height <= 0) return { top: 0, lines: [], below: length };
  const drawn = new Map<number, Drawn[]>();
  const linesAt = (index: number): Drawn[] => {
    const lines = drawn.get(index) ?? draw(index);
    drawn.set(index, lines);
    return lines;
  };
  const first = firstInSight(cursor, top, length, height, (index) => linesAt(index).length);
  const lines: Drawn[] = [];
  let next = first;
  for (; next < length && lines.length < height; next++) lines.push(...linesAt(next));
  const partlyHidden = lines.length > height ? 1 : 0;
  return { top: first, lines: lines.slice(0, height), below: length - next + partlyHidden };
}

function firstInSight(
  cursor: number | undefined,
  top: number,
  length: number,
  height: number,
  heightAt: (index: number) => number,
): number {
  /** The first row from which all up to `last` fit in `room`. Rows are costly to make, so none above `highest` is tried. */
  const reach = (last: number, room: number, highest = 0): number => {
    let first = last + 1;
    let used = 0;
    while (first > highest && used + heightAt(first - 1) <= room) {
      first--;
      used += heightAt(first);
    }
    return Math.min(first, last);
  };
  // No room is left empty under the last row while there are rows above.
  const filled = (first: number): number =>
    Math.max(0, first + height > length ? Math.min(first, reach(length - 1, height)) : first);
  if (cursor === undefined) return filled(top);
  // A few rows on each side of the cursor stay in sight too.
  const margin = Math.min(2, (height - 1) >> 1);
  const lastNeeded = Math.min(cursor + margin, length - 1);
  const least = (highest: number): number => Math.min(cursor, reach(lastNeeded, height, highest));
  const near = clamp(top, least(clamp(top, 0, cursor - margin)), cursor - margin);
  const isJump = Math.abs(near - top) > height >> 1;
  return filled(isJump ? least(reach(cursor, (height >> 1) + 1)) : near);
}
