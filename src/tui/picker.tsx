import { statSync } from 'node:fs';
import { Box } from 'ink';
import { type ReactElement, useReducer, useRef } from 'react';
import { makeSource } from '../core/source.js';
import { readTextFile } from '../files/read.js';
import { highlightWith } from '../front-end/highlight.js';
import { frontEndFor } from '../front-ends.js';
import { keyed } from './bars/footer.js';
import type { Host } from './controller.js';
import { clamp, type Listing } from './drawing/listing.js';
import { Lines, Pane } from './drawing/pane.js';
import { sourceLine } from './drawing/syntax.js';
import { dim, joined, line, toned, wrap } from './drawing/text.js';
import { spell } from './drawing/theme.js';
import { type BindingId, bindingFor } from './keymap.js';
import type { Offer } from './offers.js';
import { lineCount } from './panes/source.js';
import { cached } from './scene.js';
import { isTooSmall, tooSmall } from './screen.js';
import { type Key, useKeys } from './terminal/use-keys.js';
import { useSize } from './terminal/use-size.js';

interface PickerProps {
  readonly offers: readonly Offer[];
  readonly host: Host;
  /** Gives the reason if the file cannot be opened. */
  readonly open: (path: string) => string | undefined;
}

const previewOf = cached(({ name, path }: Offer): Listing => {
  const none = { title: name, length: 0, row: () => ({ text: [] }), anchor: 0 };
  try {
    // Reading a pipe that is named like a library would hang the list.
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) return none;
    const source = makeSource(name, readTextFile(path).text);
    highlightWith(frontEndFor(name), source);
    return { ...none, length: lineCount(source), row: (index) => ({ text: sourceLine(source, index + 1) }) };
  } catch (thrown) {
    return { ...none, remarks: [toned('bad', (thrown as Error).message)] };
  }
});

function distanceOf(id: BindingId | undefined, key: Key): number {
  const size = id === 'page' ? 10 : id === 'edge' ? Infinity : id === 'up' || id === 'down' ? 1 : 0;
  return id === 'up' || key === 'pageup' || key === 'home' ? -size : size;
}

interface Picking {
  cursor: number;
  refusal?: string;
}

function usePicking({ offers, host, open }: PickerProps): Readonly<Picking> {
  // Fast keys come before the next render, so they must not read their state from one.
  const { current: state } = useRef<Picking>({ cursor: 0 });
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const press = (key: Key): void => {
    const id = bindingFor(key);
    if (id === 'quit' || id === 'interrupt' || id === 'escape') host.quit();
    if (id === 'suspend') host.suspend();
    const wanted = id === 'numbered' ? Number(key) - 1 : state.cursor + distanceOf(id, key);
    const chosen = id === 'enter' || id === 'numbered' ? offers[wanted] : undefined;
    state.cursor = clamp(wanted, 0, offers.length - 1);
    state.refusal = chosen && open(chosen.path);
    redraw();
  };
  useKeys(press);
  return state;
}

const heading = line(' ', toned('strong', 'holi'), '   Pick a library. You play its client, and try to make it fail.');
const footer = line(' ', joined([keyed('↑ ↓', 'select'), keyed('enter', 'open'), keyed('q', 'quit')], '   '));

/** What bare `holi` shows: the files on offer, beside the text of the selected one. */
export function Picker(props: PickerProps): ReactElement {
  const { cursor, refusal } = usePicking(props);
  const size = useSize();
  const [{ width, height }, { theme }] = [size, props.host];
  if (isTooSmall(size)) return <Lines lines={[tooSmall]} width={width} theme={theme} />;
  const reason = refusal === undefined ? [] : wrap(spell(toned('bad', ' ✗ ', refusal), theme), width, 3);
  const below = [...reason.slice(0, height >> 2), footer];
  const pane = { theme, height: height - 1 - below.length, tallest: 3, first: true, last: true };
  const preview = { ...pane, cursor: 0, selects: false, focused: false };
  const selected = width < 70 ? undefined : props.offers[cursor];
  const left = selected ? clamp(Math.round(0.3 * width), 32, 44) : width;
  return (
    <Box flexDirection="column" width={width}>
      <Lines lines={[heading]} width={width} theme={theme} />
      <Box>
        <Pane {...pane} width={left} listing={listOf(props.offers)} cursor={cursor} selects focused />
        {selected && <Pane {...preview} key={selected.path} width={width - left} listing={previewOf(selected)} />}
      </Box>
      <Lines lines={below} width={width} theme={theme} />
    </Box>
  );
}

function listOf(offers: readonly Offer[]): Listing {
  const hasOwn = offers.some(({ isSample }) => !isSample);
  const row: Listing['row'] = (index) => ({
    gutter: dim(index < 9 ? ` ${index + 1} ` : '   '),
    text: line(offers[index]?.name),
    notes: hasOwn && offers[index]?.isSample ? [dim('sample'), []] : [],
  });
  const remarks = offers.length === 0 ? [dim('There is no .holi file here.')] : [];
  return { title: hasOwn ? 'This folder, and samples' : 'Samples', length: offers.length, row, anchor: 0, remarks };
}
