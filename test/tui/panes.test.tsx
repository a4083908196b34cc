import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { commands } from '../../src/debugger/actions/commands.js';
import { bindings, spellingOf } from '../../src/tui/keymap.js';
import { load, loadSample } from '../support/context.js';
import { debuggerOn, end, pane, shiftTab } from './screen.js';

const small = { width: 80, height: 24 };
const once = () => load(readFileSync('test/faults/once.holi', 'utf8'));

describe('the stack at 80x24', () => {
  test('calls come before variables, and the title counts the variables that are left out', async () => {
    const screen = await (await debuggerOn(once(), small)).type('x');
    const calls = pane(screen, 'Stack').filter((row) => /^[OP] /.test(row));
    expect(calls.map((row) => row.match(/^. [a-z_]+/)[0])).toEqual(['P once_fun', 'O f', 'P once_fun']);
    const variables = pane(screen, 'Stack').length - calls.length;
    expect(screen).toContain(` ${8 - variables} more variables `);
  });

  test('a deep stack shows the innermost frames, and counts the others', async () => {
    const text = `# set-bounds 40 1 #
      import out :(int -> unit)
      private down (n:int) :(unit) = { let a = n in let b = n in if n > 0 then down(n - 1) else out(n) };
      public f (u:unit) :(unit) = { down(20) };`;
    const game = await debuggerOn(load(text), small);
    const screen = await game.type('1');
    const rows = pane(screen, 'Stack');
    expect(rows.slice(0, 3).join()).toMatch(/^O out\(0\).*P down +n = 0.*P down +n = 1/);
    expect(screen).toContain(`↓${23 - rows.length} more frames`);
    expect(pane(await game.type('\t\t\t'), 'Stack')).toContain('a = 0');
    expect(await game.type(end)).toMatch(/Stack ─+ ↑\d+ more frames/);
  });
});

test('the path condition has a constraint once, however often and whichever way round it was tested', async () => {
  const text = `public f (n:int) :(unit) = {
    (if n > 3 then () else ());
    (if 3 < n then () else ());
    (if n != 9 then () else ());
    (if 9 != n then () else ()) };`;
  const game = await debuggerOn(load(text));
  const screen = await game.type('111');
  expect(game.session.current.configuration.pc.length).toBe(4);
  expect(pane(screen, 'Path condition').slice(0, -1)).toEqual(['n > 3  line 2', 'n ≠ 9  line 4']);
});

describe("the store's selection stays on its cell", () => {
  const selected = (screen) => pane(screen, 'Store').find((row) => row.startsWith('❯'));
  const text = `import out :(unit -> unit)
    public f (u:unit) :(unit -> int) = {
      let kept = (let gone = ref 1 in let inner = ref 2 in out(); inner) in
      let last = ref 3 in out(); fun (v:unit) :(int) -> !kept + !last };`;

  test('as a cell above it goes and comes back', async () => {
    const game = await debuggerOn(load(text));
    expect(selected(await game.type(`1${shiftTab}${shiftTab}j`))).toMatch(/^❯inner/);
    expect(pane(await game.type('1w'), 'Store')).toEqual(['❯inner@2 = 2  ● watched', 'last@3 = 3']);
    expect(selected(await game.type('u'))).toMatch(/^❯inner/);
  });

  test('on once.holi, even if the cursor was never moved', async () => {
    const game = await debuggerOn(once());
    const name = selected(await game.type(`1${shiftTab}${shiftTab}`)).split(' ')[0];
    expect(selected(await game.type('2w'))).toMatch(new RegExp(`^${name} .*watched`));
  });
});

test('e shows the counters, the store and the path condition too, all at 80x24', async () => {
  const rows = pane(await (await debuggerOn(loadSample('dao'), small)).type('1121e'), 'The configuration');
  expect(rows[0]).toBe("Counters  k = 2 of 2 (open library calls)  l = 0 of 1 (O's calls in a row)");
  expect(rows).toContain('balance = 100');
  expect(rows.filter((row) => /≤ 100 +line 6$/.test(row))).toHaveLength(2);
  expect(rows).toContain('abstract send  int -> unit');
});

test("a rule's name comes with its meaning", async () => {
  const game = await debuggerOn(loadSample('dao'), small);
  expect((await game.type('11')).split('\n')[0]).toContain('PQ (P asks)');
  expect((await game.type('s')).split('\n')[0]).toContain('OA (O answers)');
  expect(pane(await game.type('gs'), 'P is running')[0]).toContain('INT call (enters a method)');
});

test('? has every key and command on its first screen at 80x24, and needs no scrolling at 160x45', async () => {
  const game = await debuggerOn(loadSample('dao'), small);
  const screen = await game.type('?');
  for (const binding of bindings) expect(screen).toContain(`${spellingOf(binding)} ${binding.brief}`);
  for (const { name } of commands) expect(screen).toContain(`:${name}`);
  expect(await game.resize(160, 45)).toMatch(/─ Help ─+╮/);
});
