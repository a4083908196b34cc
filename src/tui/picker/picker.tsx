import { basename } from 'node:path';
import { Box } from 'ink';
import { type ReactElement, useLayoutEffect } from 'react';
import { lineOf } from '../../core/source.js';
import { highlightWith } from '../../front-end/highlight.js';
import { frontEndFor } from '../../languages.js';
import { KeyList } from '../bars/footer.js';
import { cached } from '../cached.js';
import { Pane } from '../components/pane.js';
import { TextLine, TextLines } from '../components/text-line.js';
import { Window } from '../components/window.js';
import { clamp, emptyListing, type Listing } from '../drawing/listing.js';
import type { PaneLayout } from '../drawing/pane-layout.js';
import { layOutPane, rowAtLine } from '../drawing/pane-layout.js';
import { sourceLine } from '../drawing/syntax.js';
import { dim, line, toned, wrap } from '../drawing/text.js';
import { spell } from '../drawing/theme.js';
import { lineCount } from '../panes/source.js';
import type { Mouse } from '../terminal/events.js';
import { useSize } from '../terminal/use-size.js';
import type { OfferedFile } from './offers.js';
import { readOffered } from './offers.js';
import { type PickerProps, usePicking } from './use-picking.js';

function headingFor(offers: readonly OfferedFile[], opening: OfferedFile | undefined): string {
  if (opening) return `Compiling ${opening.name} ...`;
  return `Pick a ${offers[0]?.contract === undefined ? 'library' : 'contract'}. You play its client, and try to make it fail.`;
}

function titleOf(offers: readonly OfferedFile[]): string {
  if (offers[0]?.contract !== undefined) return `Contracts of ${basename(offers[0].path)}`;
  return hasOwnFile(offers) ? 'This folder, and samples' : 'Samples';
}

/** What bare `holi` shows: the files on offer, beside the text of the selected one. */
export function Picker(props: PickerProps): ReactElement {
  const { offers } = props;
  const { theme } = props.host;
  // The list starts under the heading.
  const rowAt = ({ column, row }: Mouse): number | undefined =>
    column < list.width ? rowAtLine(list, row - 1) : undefined;
  const [{ cursor, top, refusal, opening }, dispatch] = usePicking(props, rowAt);
  const size = useSize();
  const { width, height } = size;
  const complaint = refusal === undefined ? [] : wrap(spell(toned('bad', ' ✗ ', refusal), theme), width, 3);
  const reason = complaint.slice(0, height >> 2);
  const previewed = width < 70 ? undefined : offers[cursor];
  const left = previewed ? clamp(Math.round(0.3 * width), 32, 44) : width;
  // The heading, the keys and the two borders take a row each.
  const box = { theme, height: height - reason.length - 4, tallest: 3, isFirst: true, isLast: true };
  const list: PaneLayout = layOutPane({
    ...box,
    listing: offersListing(offers),
    width: left,
    cursor,
    top,
    showsCursor: true,
    isFocused: true,
  });
  const atRest = { cursor: 0, top: 0, showsCursor: false, isFocused: false };
  const preview = previewed && layOutPane({ ...box, ...atRest, listing: previewOf(previewed), width: width - left });
  useLayoutEffect(() => dispatch({ kind: 'scroll', top: list.rows.top }), [dispatch, list.rows.top]);
  return (
    <Window size={size} theme={theme}>
      <TextLine text={line(' ', toned('strong', 'holi'), '   ', headingFor(offers, opening))} width={width} />
      <Box>
        <Pane title={titleOf(offers)} layout={list} />
        {preview && <Pane title={previewed.name} layout={preview} />}
      </Box>
      <TextLines lines={reason} width={width} />
      <KeyList keys={{ '↑ ↓': 'select', enter: 'open', q: 'quit' }} width={width} />
    </Window>
  );
}

function hasOwnFile(offers: readonly OfferedFile[]): boolean {
  return offers.some(({ isSample }) => !isSample);
}

function offersListing(offers: readonly OfferedFile[]): Listing {
  const marksSamples = hasOwnFile(offers);
  const row: Listing['row'] = (index) => ({
    gutter: dim(index < 9 ? ` ${index + 1} ` : '   '),
    text: line(offers[index]?.name),
    notes: marksSamples && offers[index]?.isSample ? [dim('sample'), []] : [],
  });
  const remarks = offers.length === 0 ? [dim('There is no library here.')] : [];
  return { length: offers.length, row, anchor: 0, remarks };
}

const previewOf = cached(({ path, contract }: OfferedFile): Listing => {
  try {
    const source = readOffered(path);
    if (!source) return emptyListing([]);
    highlightWith(frontEndFor(path), source);
    const declared =
      contract === undefined ? 0 : source.text.search(`\\bcontract\\s+${contract.replaceAll('$', '\\$')}(?![\\w$])`);
    const first = lineOf(source, Math.max(0, declared));
    return {
      length: lineCount(source) - first + 1,
      row: (index) => ({ text: sourceLine(source, index + first) }),
      anchor: 0,
    };
  } catch (thrown) {
    return emptyListing([toned('bad', (thrown as Error).message)]);
  }
});
