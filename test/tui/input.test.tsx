import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { themeFor } from '../../src/tui/drawing/theme.js';
import { folderWith } from '../cli/holi.js';
import { movesOf } from '../debugger/game.js';
import { loadSample } from '../support/context.js';
import { debuggerOn } from './screen.js';

const dao = () => debuggerOn(loadSample('dao'));
const pasted = (text) => `\x1b[200~${text}\x1b[201~`;

test('text pasted at a prompt stays text, until enter is pressed', async () => {
  const game = await dao();
  await game.type(':');
  expect(await game.type(pasted('print 40 +\r\n2 +\tq\r'))).toContain(':print 40 + 2 + q');
  expect(game.host.quit).not.toHaveBeenCalled();
  await game.type('\x7f0\r');
  expect(game.session.message.text).toContain('42');
});

test('so does a paste that waits behind the key that opens the prompt', async () => {
  const game = await dao();
  expect(await game.type(`11:${pasted('p\rq\x1b[2J')}`)).toContain(':p q\\x1b[2J');
  expect(game.host.quit).not.toHaveBeenCalled();
});

test('a paste that begins outside a prompt runs as keys, in its turn', async () => {
  const game = await dao();
  await game.type(`1u${pasted(':call withdraw(7)\r')}1`);
  expect(movesOf(game.session)).toEqual(['call withdraw(7)', 'call send(7)', 'ret send(())', 'ret withdraw(())']);
});

test('a paste does not answer the question before a file is replaced', async () => {
  const game = await dao();
  const path = join(folderWith({ a: 'mine' }), 'a');
  await game.type(`:save ${path}\r${pasted('yes, quite')}`);
  expect([readFileSync(path, 'utf8'), game.host.quit.mock.calls]).toEqual(['mine', []]);
  await game.type('y');
  expect(readFileSync(path, 'utf8')).toContain('holi-trace');
});

test("mouse reports and a terminal's replies do nothing, even a byte at a time", async () => {
  const game = await dao();
  const before = game.text();
  for (const byte of '\x1b[<0;1;1M\x1b[M qq\x1b]11;rgb:1/2/3\x07\x1bP1$r0 q\x1b\\\x1b[?1;2c') game.stdin.write(byte);
  expect(await game.settle()).toBe(before);
  expect(game.host.quit).not.toHaveBeenCalled();
});

test('keypad and kitty keys play, and a lone escape closes a prompt', async () => {
  const game = await dao();
  await game.type('\x1bOq\x1b[57400u\x1b[59:58;2u');
  expect(movesOf(game.session)).toEqual(['call withdraw(x1)', 'call send(x1)']);
  expect(game.store.view.prompt).toBeDefined();
  await game.type('\x1b');
  await expect.poll(() => game.store.view.prompt, { timeout: 90_000 }).toBeUndefined();
});

test('FORCE_COLOR decides whether the debugger has colour', () => {
  expect(themeFor({ FORCE_COLOR: '0' })).toEqual(themeFor({ NO_COLOR: '1' }));
  expect(themeFor({ FORCE_COLOR: '1', NO_COLOR: '1' }).styles.bad).toEqual({ color: 'red' });
});
