import { Box } from 'ink';
import type { ReactElement } from 'react';
import type { PaneLayout, RowLine } from '../drawing/pane-layout.js';
import { clip, dim, joined, line, type StyledLine, toned, widthOf } from '../drawing/text.js';
import { spell } from '../drawing/theme.js';
import { TextLine, TextLines } from './text-line.js';
import { useTheme } from './theme-context.js';

interface PaneProps {
  readonly title: string;
  /** Stands at the right end of the top border. */
  readonly badge?: StyledLine;
  readonly layout: PaneLayout;
}

/** A titled box around the rows of a listing that are in sight. */
export function Pane({ title, badge, layout }: PaneProps): ReactElement {
  const { width, height, hidden, isFirst, isLast, isFocused, isPreview } = layout;
  const name = isFocused ? toned('inverse', toned('accent', ` ${title} `)) : toned('strong', ` ${title} `);
  const signs = joined([hidden, badge, isPreview && toned('doubt', 'preview')], '  ');
  return (
    <Box flexDirection="column" width={width} flexShrink={0}>
      <Border corners={isFirst ? '╭╮' : '├┤'} width={width} left={name} right={signs} />
      {height > 0 && <PaneBody layout={layout} />}
      {isLast && <Border corners="╰╯" width={width} />}
    </Box>
  );
}

interface BorderProps {
  readonly corners: string;
  readonly width: number;
  readonly left?: StyledLine;
  readonly right?: StyledLine;
}

/** A border with text in it, which Ink's own cannot have. */
function Border({ corners, width, left = [], right = [] }: BorderProps): ReactElement {
  const theme = useTheme();
  const room = width - 4;
  const title = spell(left, theme);
  const signs = right.length > 0 ? spell(line(' ', right, ' '), theme) : [];
  const end = clip(signs, Math.max(width >> 1, room - widthOf(title)));
  const start = clip(title, room - widthOf(end));
  const between = '─'.repeat(Math.max(0, room - widthOf(start) - widthOf(end)));
  return <TextLine text={line(dim(`${corners[0]}─`), start, dim(between), end, dim(`─${corners[1]}`))} width={width} />;
}

// These are constants because Ink forgets `borderTop={false}` whenever it is given a new style object.
const noEnds = { topLeft: '', top: '', topRight: '', bottomLeft: '', bottom: '', bottomRight: '' };
const sides = { ...noEnds, left: '│', right: '│' };
const asciiSides = { ...noEnds, left: '|', right: '|' };

function PaneBody({ layout }: { readonly layout: PaneLayout }): ReactElement {
  const { heading, rows, remarks, selectedRow } = layout;
  const { ascii } = useTheme();
  const width = layout.width - 2;
  return (
    <Box
      flexDirection="column"
      height={layout.height}
      borderStyle={ascii ? asciiSides : sides}
      borderTop={false}
      borderBottom={false}
      borderDimColor
    >
      {heading && <TextLine text={indented(heading)} width={width} />}
      <TextLines
        lines={rows.lines.map((one) => (one.row === selectedRow ? selected(one) : indented(one.text)))}
        width={width}
      />
      <TextLines lines={remarks.map(indented)} width={width} />
    </Box>
  );
}

/** Leaves the cursor's column empty. */
function indented(text: StyledLine): StyledLine {
  return line(' ', text);
}

function selected({ text, startsRow }: RowLine): StyledLine {
  const bolder = text.flatMap((piece) => (piece.tones.includes('dim') ? [piece] : toned('strong', [piece])));
  return line(startsRow ? toned('accent', '❯') : ' ', bolder);
}
