import { setImmediate } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import chalk from 'chalk';
import { render } from 'ink-testing-library';
import { onTestFinished, vi } from 'vitest';
import { App } from '../../src/tui/app.js';
import { themeFor } from '../../src/tui/drawing/theme.js';
import { Controller } from '../../src/tui/input/controller.js';
import { ScreenStore } from '../../src/tui/store.js';
import { editorCommand, runEditor } from '../../src/tui/terminal/editor.js';
import { sessionOn } from '../debugger/game.js';

// As in the debugger, the theme decides about colour.
chalk.level = 1;

export const [up, down, right, left, end, shiftTab] = ['A', 'B', 'C', 'D', 'F', 'Z'].map((code) => `\x1b[${code}`);

export function hostWith(environment = {}) {
  const mouse = { isOn: true, turn: (isOn) => Object.assign(mouse, { isOn }) };
  const edit = (path, line) => runEditor(editorCommand(environment, path, line));
  return { theme: themeFor(environment), quit: vi.fn(), suspend: vi.fn(), edit, mouse, pause: 0 };
}

/** Draws an element with ink-testing-library, in a window that can be resized. */
export async function windowOn(element, width: number, height: number, isIdle = () => true) {
  const ink = render(element);
  onTestFinished(() => ink.unmount());
  const settle = async () => {
    do await setImmediate();
    while (!isIdle());
    await setImmediate();
    ink.frames.length = 0;
    return window.text();
  };
  const window = {
    stdin: ink.stdin,
    frame: () => ink.lastFrame() ?? '',
    text: () => stripVTControlCharacters(window.frame()),
    /** Sends the keys in one piece, as a paste or a fast typist does, and gives the screen when they are done. */
    type(keys: string) {
      ink.stdin.write(keys);
      return settle();
    },
    resize(columns: number, rows: number) {
      Object.defineProperties(ink.stdout, {
        columns: { value: columns, configurable: true },
        rows: { value: rows, configurable: true },
      });
      ink.stdout.emit('resize');
      return settle();
    },
    settle,
  };
  await window.resize(width, height);
  return window;
}

export async function debuggerOn(program, { width = 100, height = 30, environment = {}, ...options } = {}) {
  const session = sessionOn(program, options);
  const crashes: unknown[] = [];
  session.onCrash = (thrown) => crashes.push(thrown);
  const host = hostWith(environment);
  const store = new ScreenStore(session, host.theme, { width, height });
  const controller = new Controller(store, host);
  const isIdle = () => {
    if (crashes.length > 0) throw crashes[0];
    return controller.isIdle;
  };
  const window = await windowOn(<App store={store} controller={controller} />, width, height, isIdle);
  session.refreshHints();
  await window.settle();
  return {
    ...window,
    session,
    host,
    store,
    controller,
    /** A lone escape is known for one only after a wait, which a test need not sit through. */
    escape() {
      controller.press('esc');
      return window.settle();
    },
  };
}

/** The lines inside the pane with this title, with runs of spaces as two. */
export function pane(screen: string, title: string): string[] {
  const rows = screen.split('\n').map((row) => [...row]);
  const top = rows.findIndex((row) => row.join('').includes(`─ ${title}`));
  if (top < 0) throw new Error(`There is no pane ${title}:\n${screen}`);
  const start = rows[top].join('').indexOf(`─ ${title}`) - 1;
  const stop = rows[top].findIndex((sign, at) => at > start && '╮┤'.includes(sign));
  const bottom = rows.findIndex((row, at) => at > top && row[start] !== '│');
  const lines = rows.slice(top + 1, bottom).map((row) => row.slice(start + 1, stop).join(''));
  return lines.map((text) => text.trim().replace(/ {2,}/g, '  ')).filter(Boolean);
}

/** What a terminal sends for the mouse at a point, counted from 0. */
export function mouseAt(gesture: 'click' | 'up' | 'down', { column, row }): string {
  const report = `\x1b[<${{ click: 0, up: 64, down: 65 }[gesture]};${column + 1};${row + 1}`;
  return gesture === 'click' ? `${report}M${report}m` : `${report}M`;
}

/** Where a text first stands on the screen. */
export function pointOf(screen: string, text: string) {
  const rows = screen.split('\n');
  const row = rows.findIndex((one) => one.includes(text));
  if (row < 0) throw new Error(`There is no ${text}:\n${screen}`);
  return { column: rows[row].indexOf(text), row };
}
