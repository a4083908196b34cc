import { Box, Text } from 'ink';
import { type ReactElement, useRef } from 'react';
import { type Listing, linesOf, windowOn } from './listing.js';
import { clip, dim, joined, type Line, line, toned, widthOf, wrap } from './text.js';
import { paint, spell, type Theme } from './theme.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

interface LinesProps {
  readonly lines: readonly Line[];
  readonly width: number;
  readonly theme: Theme;
}

/** One row of the screen for each line, whatever its length. */
export function Lines({ lines, width, theme }: LinesProps): ReactElement {
  return (
    <Box width={width} height={lines.length} flexShrink={0}>
      <Text wrap="truncate">{lines.map((one) => paint(clip(spell(one, theme), width), theme)).join('\n')}</Text>
    </Box>
  );
}

export interface PaneProps extends Size {
  readonly listing: Listing;
  readonly theme: Theme;
  /** The row to keep in sight, and whether it is shown as selected. */
  readonly cursor: number;
  readonly selects: boolean;
  readonly focused: boolean;
  /** The most lines that one row may wrap to. */
  readonly tallest: number;
  /** Panes in a column share their borders, so only the first has top corners and only the last a bottom. */
  readonly first: boolean;
  readonly last: boolean;
}

/** The columns that a pane keeps for its borders, its cursor and its margin. */
export const paneFrame = 4;

function remarksOf({ remarks = [] }: Listing, width: number, theme: Theme): Line[] {
  return remarks.flatMap((remark) => wrap(spell(remark, theme), Math.max(2, width - paneFrame)));
}

/** How many lines a pane needs to show all of a listing, counting no further than `most`. */
export function heightOf(listing: Listing, width: number, tallest: number, theme: Theme, most: number): number {
  let height = remarksOf(listing, width, theme).length;
  if (listing.length >= most) return most;
  for (let index = 0; index < listing.length; index++) {
    height += linesOf(listing.row(index, width - paneFrame), width - paneFrame, tallest, theme).length;
  }
  return Math.min(height, most);
}

const noEnds = { topLeft: '', top: '', topRight: '', bottomLeft: '', bottom: '', bottomRight: '' };
// These are constants because Ink forgets `borderTop={false}` whenever it is given a new style object.
const [sides, asciiSides] = ['│', '|'].map((side) => ({ ...noEnds, left: side, right: side }));

/** A titled box around a listing. `height` counts the title, and the bottom border if there is one. */
export function Pane(props: PaneProps): ReactElement {
  const { listing, theme, width, cursor, first, last } = props;
  const height = Math.max(0, props.height - (last ? 2 : 1));
  const heading = listing.heading && height > 1 ? [listing.heading(width - paneFrame)] : [];
  const remarks = remarksWithin(props, height - heading.length);
  const top = useRef(0);
  const room = height - heading.length - remarks.length;
  const [target, from] = listing.isPage
    ? [Math.min(cursor + (room >> 1), listing.length - 1), cursor]
    : [cursor, top.current];
  const window = windowOn(target, from, listing.length, room, (index) => rowOf(props, index));
  top.current = window.top;
  const margined = (text: Line): Line => line(' ', text);
  const lines = [...heading.map(margined), ...window.lines, ...remarks.map(margined)];
  const border = theme.ascii ? asciiSides : sides;
  const title = titleOf(props, hiddenSigns(window.top, window.below));
  return (
    <Box flexDirection="column" width={width} flexShrink={0}>
      <Lines lines={[rule(first ? '╭╮' : '├┤', title, width)]} width={width} theme={theme} />
      {height > 0 && (
        <Box height={height} borderStyle={border} borderTop={false} borderBottom={false} borderDimColor>
          <Lines lines={lines} width={width - 2} theme={theme} />
        </Box>
      )}
      {last && <Lines lines={[rule('╰╯', [[], []], width)]} width={width} theme={theme} />}
    </Box>
  );
}

/** Remarks leave the rows at least half of the room, if they need it. */
function remarksWithin({ listing, width, tallest, theme }: PaneProps, room: number): Line[] {
  const remarks = remarksOf(listing, width, theme);
  if (remarks.length === 0) return remarks;
  const most = room - heightOf({ ...listing, remarks: [] }, width, tallest, theme, (room + 1) >> 1);
  const cut = (text: Line): Line => clip(line(text, ' '.repeat(width)), width - paneFrame);
  return remarks.slice(0, most).map((text, at) => (at === most - 1 && remarks.length > most ? cut(text) : text));
}

function rowOf({ listing, theme, width, cursor, selects, tallest }: PaneProps, index: number): Line[] {
  const lines = linesOf(listing.row(index, width - paneFrame), width - paneFrame, tallest, theme);
  if (!selects || index !== cursor) return lines.map((text) => line(' ', text));
  const bolder = (text: Line): Line =>
    text.flatMap((piece) => toned(!piece.tones.includes('dim') && 'strong', [piece]));
  return lines.map((text, at) => line(at === 0 ? toned('accent', '❯') : ' ', bolder(text)));
}

function hiddenSigns(above: number, below: number): Line {
  return joined([above > 0 && `↑${above}`, below > 0 && `↓${below}`], ' ');
}

function titleOf({ listing, focused, theme }: PaneProps, hidden: Line): [Line, Line] {
  const name = ` ${listing.title} `;
  const signs = joined([hidden.length > 0 && hidden, listing.badge], '  ');
  return [
    spell(focused ? toned('inverse', toned('accent', name)) : toned('strong', name), theme),
    signs.length > 0 ? spell(line(' ', signs, ' '), theme) : [],
  ];
}

function rule([left, right]: string, [title, signs]: readonly [Line, Line], width: number): Line {
  const end = clip(signs, Math.max(width >> 1, width - 4 - widthOf(title)));
  const start = clip(title, width - 4 - widthOf(end));
  const between = '─'.repeat(Math.max(0, width - 4 - widthOf(start) - widthOf(end)));
  return line(dim(`${left}─`), start, dim(between), end, dim(`─${right}`));
}
