import { statSync } from 'node:fs';
import { Box } from 'ink';
import { type ReactElement, useCallback, useReducer, useRef } from 'react';
import { readTextFile } from '../files/read.js';
import { makeSource } from '../language/source.js';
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
import { smallest } from './screen.js';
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
    return { ...none, length: lineCount(source), row: (index) => ({ text: sourceLine(source, index + 1) }) };
  } catch (thrown) {
    return { ...none, remarks: [toned('bad', (thrown as Error).message)] };
  }
});

function distanceOf(id: BindingId | undefined, key: Key): number {
  const size = id === 'page' ? 10 : id === 'edge' ? Infinity : id === 'up' || id === 'down' ? 1 : 0;
  return id === 'up' || key === 'pageup' || key === 'home' ? -size : size;
}

/** What bare `holi` shows: the files on offer, beside the text of the selected one. */
export function Picker({ offers, host, open }: PickerProps): ReactElement {
  // Fast keys come before the next render, so they must not read their state from one.
  const { current: state } = useRef({ cursor: 0, refusal: undefined as string | undefined });
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const press = useCallback(
    (key: Key): void => {
      const id = bindingFor(key);
      if (id === 'quit' || id === 'interrupt' || id === 'escape') host.quit();
      else if (id === 'suspend') host.suspend();
      else {
        const wanted = id === 'numbered' ? Number(key) - 1 : state.cursor + distanceOf(id, key);
        state.cursor = clamp(wanted, 0, offers.length - 1);
        const chosen = id === 'enter' || id === 'numbered' ? offers[wanted] : undefined;
        state.refusal = chosen && open(chosen.path);
        redraw();
      }
    },
    [state, offers, host, open],
  );
  useKeys(press);
  const { width, height } = useSize();
  const { theme } = host;
  if (width < smallest.width || height < smallest.height)
    return <Lines lines={[line('Window too small')]} width={width} theme={theme} />;
  const refusal =
    state.refusal === undefined
      ? []
      : wrap(spell(toned('bad', ' ✗ ', state.refusal), theme), width, 3).slice(0, height >> 2);
  const tips = [
    ['↑ ↓', 'select'],
    ['enter', 'open'],
    ['q', 'quit'],
  ].map(([key, does]) => line(toned('strong', key), ' ', dim(does)));
  const pane = { theme, height: height - 2 - refusal.length, first: true, last: true };
  const selected = offers[state.cursor];
  const left = width < 70 || !selected ? width : clamp(Math.round(0.3 * width), 32, 44);
  return (
    <Box flexDirection="column" width={width}>
      <Lines
        lines={[line(' ', toned('strong', 'holi'), '   Pick a library. You play its client, and try to make it fail.')]}
        width={width}
        theme={theme}
      />
      <Box>
        <Pane {...pane} width={left} listing={listOf(offers)} cursor={state.cursor} tallest={2} selects focused />
        {selected && left < width && (
          <Pane
            {...pane}
            key={selected.path}
            width={width - left}
            listing={previewOf(selected)}
            cursor={0}
            tallest={3}
            selects={false}
            focused={false}
          />
        )}
      </Box>
      <Lines lines={[...refusal, line(' ', joined(tips, '   '))]} width={width} theme={theme} />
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
