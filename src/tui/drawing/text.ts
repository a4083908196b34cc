import stringWidth from 'string-width';
import { printable } from '../../core/text.js';

/** What a piece of text is. The theme decides how that looks. */
export type Tone =
  | 'dim'
  | 'strong'
  | 'keyword'
  | 'number'
  | 'comment'
  | 'O'
  | 'P'
  | 'good'
  | 'bad'
  | 'doubt'
  | 'accent'
  | 'changed'
  | 'marked'
  | 'found'
  | 'inverse';

export interface Piece {
  readonly text: string;
  readonly tones: readonly Tone[];
  /** Wrapping treats it as one word. */
  readonly unbroken?: boolean;
}

export type StyledLine = readonly Piece[];
export type LinePart = string | StyledLine | false | undefined;

/** Every text on the screen comes through here, so no control code of a user's reaches the terminal. */
export function line(...parts: readonly LinePart[]): StyledLine {
  const pieces: Piece[] = [];
  for (const part of parts) {
    if (typeof part === 'string') pieces.push({ text: visible(part), tones: [] });
    else if (part) for (const piece of part) pieces.push(piece);
  }
  return pieces;
}

export function toned(tone: Tone | false | undefined, ...parts: readonly LinePart[]): StyledLine {
  const pieces = line(...parts);
  return tone ? pieces.map((piece) => ({ ...piece, tones: [...piece.tones, tone] })) : pieces;
}

export const dim = (...parts: readonly LinePart[]): StyledLine => toned('dim', ...parts);

export function joined(lines: readonly LinePart[], separator: LinePart): StyledLine {
  const between = line(separator);
  const pieces: Piece[] = [];
  for (const [at, part] of lines.filter(Boolean).entries()) {
    for (const piece of line(at > 0 && between, part)) pieces.push(piece);
  }
  return pieces;
}

export function plain(pieces: StyledLine): string {
  return pieces.map(({ text }) => text).join('');
}

export function isSameTones(one: readonly Tone[], other: readonly Tone[]): boolean {
  return one.length === other.length && one.every((tone, at) => tone === other[at]);
}

export function isSameLine(one: StyledLine, other: StyledLine): boolean {
  const matches = ({ text, tones }: Piece, at: number): boolean =>
    text === other[at]?.text && isSameTones(tones, other[at].tones);
  return one.length === other.length && one.every(matches);
}

/** ASCII and the screen's own signs: one column each, and no need to look for clusters. */
const narrow = /^[ -~·×•…←-↓↻∀-⋿─-╿▶◀◆○●✓✗❯]*$/;
const clusters = new Intl.Segmenter();

function graphemes(text: string): string[] {
  return narrow.test(text) ? [...text] : Array.from(clusters.segment(text), ({ segment }) => segment);
}

/** Terminals disagree about characters that take no column of their own, so those are left out. */
function visible(text: string): string {
  if (narrow.test(text)) return text;
  return printable(text.replaceAll('\t', '    ')).replace(
    /[\p{Cf}\p{Cs}\p{Default_Ignorable_Code_Point}]|^\p{M}+/gu,
    '',
  );
}

export function columnsOf(text: string): number {
  return narrow.test(text) ? text.length : stringWidth(text);
}

export function widthOf(pieces: StyledLine): number {
  return pieces.reduce((width, { text }) => width + columnsOf(text), 0);
}

/** The columns from `start` up to `end`. Half of a wide character becomes a space. */
export function slice(pieces: StyledLine, start: number, end = Number.POSITIVE_INFINITY): StyledLine {
  const kept: Piece[] = [];
  let at = 0;
  for (const { text, tones } of pieces) {
    if (at >= end) break;
    const width = columnsOf(text);
    if (at + width > start) kept.push({ text: sliceText(text, Math.max(0, start - at), end - at), tones });
    at += width;
  }
  return kept;
}

function sliceText(text: string, start: number, end: number): string {
  if (narrow.test(text)) return text.slice(start, end);
  let kept = '';
  let at = 0;
  for (const { segment } of clusters.segment(text)) {
    if (at >= end) break;
    const next = at + columnsOf(segment);
    const isWhole = at >= start && next <= end;
    const overlap = Math.min(next, end) - Math.max(at, start);
    kept += isWhole ? segment : ' '.repeat(Math.max(0, overlap));
    at = next;
  }
  return kept;
}

/** At most `width` columns, with `…` where something is left out. */
export function clip(pieces: StyledLine, width: number): StyledLine {
  if (widthOf(pieces) <= width) return pieces;
  return width > 0 ? line(slice(pieces, 0, width - 1), dim('…')) : [];
}

/** Ends in `…` at the last column, to show that more would follow. */
export function cutShort(pieces: StyledLine, width: number): StyledLine {
  return clip(line(pieces, ' '.repeat(Math.max(0, width + 1))), width);
}

export function pad(pieces: StyledLine, width: number, filler: string = ' '): StyledLine {
  return line(pieces, filler.repeat(Math.max(0, width - widthOf(pieces))));
}

/** Each with the spaces after it. A word may run over several pieces. */
function* wordsOf(pieces: StyledLine): Generator<StyledLine> {
  let word: Piece[] = [];
  let isOpen = false;
  for (const piece of pieces) {
    for (const text of piece.unbroken ? [piece.text] : piece.text.split(/(?<= )(?! )/)) {
      if (!isOpen && !text.startsWith(' ')) {
        yield word;
        word = [];
      }
      word.push({ ...piece, text });
      isOpen = text === '' ? isOpen : !text.endsWith(' ');
    }
  }
  yield word;
}

/**
 * Breaks at spaces where it can. Every line after the first starts with `indent` spaces.
 * A caller that can show only `most` lines gets at least one more if there are more, and the rest is never looked at.
 */
export function wrap(pieces: StyledLine, width: number, indent = 0, most = Number.POSITIVE_INFINITY): StyledLine[] {
  const margin = line(' '.repeat(Math.min(indent, width >> 1)));
  const room = width - widthOf(margin);
  const lines: StyledLine[] = [];
  let current: Piece[] = [];
  let used = 0;
  const add = (part: StyledLine): void => {
    const needs = columnsOf(plain(part).trimEnd());
    if (needs > 0 && used + needs > width && used > width - room) {
      lines.push(slice(current, 0, width));
      current = [...margin];
      used = width - room;
    }
    const last = current.at(-1);
    const only = part.length === 1 ? part[0] : undefined;
    if (last && only && last.tones === only.tones) current.splice(-1, 1, { ...last, text: last.text + only.text });
    else current.push(...part);
    used += widthOf(part);
  };
  for (const word of wordsOf(pieces)) {
    if (lines.length > most) break;
    if (columnsOf(plain(word).trimEnd()) <= room) add(word);
    else for (const piece of word) for (const text of graphemes(piece.text)) add([{ ...piece, text }]);
  }
  return [...lines, slice(current, 0, width)];
}
