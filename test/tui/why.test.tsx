import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { reportPlay } from '../../src/trace/replay/outcome.js';
import { fault } from '../analysis/faults.js';
import { folderWith } from '../cli/holi.js';
import { load, loadSample, sampleText } from '../support/context.js';
import { debuggerOn, down, pane } from './screen.js';

const small = { width: 80, height: 24 };
const flat = (lines: string[]): string => lines.join(' ').replace(/\s+/g, ' ');
const selected = (screen: string): string => pane(screen, 'Why').find((row) => row.startsWith('❯'));

async function atFailure(program, options = {}) {
  const game = await debuggerOn(program, { ...small, ...options });
  await game.type('x');
  return game;
}

async function focusOn(game, name: string): Promise<void> {
  for (let presses = 0; game.store.view.focus !== name && presses < 10; presses++) await game.type('\t');
}

describe('x and then y name the cause at 80x24', () => {
  test.each([
    ['dao', {}, /checked balance = 100 at line 6, then called send at line 7.* line 8 came too late/],
    ['double-free', {}, /called readByte at line 16.* changed allocated 1 → 0 at line 12/],
    ['file-lock', {}, /locked = 0, written at line 17 in move 3.* was handed write#1 in move 2/],
    ['flat-combiner', {}, /checked waiting = 1 at line 21.* line 24 came too late/],
    ['store', { k: 8 }, /read version = 1 at line 20.* seen 0 → 2 at line 12.* dispatching to 0/],
  ])('%s', async (name, bounds, cause) => {
    const text = name === 'store' ? fault(name) : sampleText(name);
    const program = load(text);
    const game = await atFailure(program, { bounds: { ...program.bounds, ...bounds } });
    expect(game.text()).toContain('y why');
    const shown = flat(pane(await game.type('y'), 'Why'));
    expect(shown).toMatch(cause);
    // The story is the one that `replay` prints for the same play.
    const { at, model } = game.store.scene;
    expect(shown).toContain(reportPlay(at, model).why.at(-1));
  });
});

test('y goes one cause further back each time, until the start', async () => {
  const game = await atFailure(loadSample('dao'));
  expect(selected(await game.type('y'))).toBe('❯balance = 100 - m2 - m = -1, written at line 8 in move 7 (ret send)');
  expect(game.text()).not.toContain('initial value');
  expect(selected(await game.type('y'))).toMatch(/balance = 100 - m2 = 99, written at line 8 in move 5/);
  expect(game.text()).toContain('m = m2 = 1, chosen by the client in move 3 (call withdraw)');
  expect(selected(await game.type('y'))).toMatch(/balance = 100, initial value, from line 4/);
  expect(pane(game.text(), 'Why').at(-1)).toBe('4 │ int balance := 100;');
  expect(await game.type('y')).toContain('No earlier cause lies behind this.');
  expect(await game.type('m')).toContain('balance = -1, written at line 8');
  expect(await game.escape()).not.toContain('─ Why');
});

test('enter goes to the write, where y explains what is about to be written', async () => {
  const game = await atFailure(loadSample('dao'));
  const atWrite = await game.type('yy\r');
  expect(atWrite).toMatch(/▶ +8 /);
  expect(pane(atWrite, 'Store')[0]).toMatch(/^balance = 100\b/);
  expect(pane(await game.type('y'), 'Why').slice(0, 3)).toEqual([
    'The values in balance := !balance - m at line 8',
    '❯balance = 100, initial value, from line 4',
    'm = m2 = 1, chosen by the client in move 3 (call withdraw)',
  ]);
  expect(await game.type(`${down}\r`)).toMatch(/2 call withdraw\(m2\)/);
});

test('y explains the selected cell, variable or constraint', async () => {
  const game = await debuggerOn(
    load(`import cb :(int -> unit)
      int total := 5;
      public add (n:int) :(unit) = {
        let sum = !total + n in
        total := sum;
        if sum > 9 then cb(sum) else () };`),
  );
  await game.type('11');
  await focusOn(game, 'store');
  expect(pane(await game.type('y'), 'Why').slice(0, 3)).toEqual([
    'Where total got its value',
    expect.stringMatching(/^❯total = n \+ 5 = \d+, written at line 5 in move 1 \(call add\)$/),
    expect.stringMatching(/^sum = .*, bound at line 4 in move 1/),
  ]);
  await game.escape();
  await focusOn(game, 'path');
  expect(flat(pane(await game.type('y'), 'Why'))).toMatch(/^n > 4 comes from line 6 ❯sum = .* total = 5, initial/);
  await game.escape();
  await focusOn(game, 'stack');
  expect(selected(await game.type(`${down}y`))).toMatch(/^❯n = \d+, chosen by the client in move 1/);
  await game.escape();
  expect(selected(await game.type(`${down}y`))).toMatch(/^❯sum = .*, bound at line 4/);
});

test('the causes of an assumption are the moves that brought its symbols', async () => {
  const game = await debuggerOn(loadSample('dao'));
  await game.type('11:assume m == 7\r');
  await focusOn(game, 'path');
  expect(pane(await game.type('y'), 'Why')).toEqual([
    'm = 7 was assumed',
    '❯m = 7, chosen by the client in move 1 (call withdraw)',
  ]);
});

test('y says so where there is nothing to explain, and its view closes when the game moves on', async () => {
  const game = await debuggerOn(loadSample('dao'));
  expect(await game.type('y')).toContain('Nothing fails here.');
  expect(await game.type('xy')).toContain('─ Why');
  expect(await game.type('S')).not.toContain('─ Why');
});

test('before the failure there are causes, but no story', async () => {
  const game = await atFailure(loadSample('dao'));
  const shown = flat(pane(await game.type('Sy'), 'Why'));
  expect(shown).toMatch(/^The values in assert.* written at line 8 in move 7/);
  expect(shown).not.toContain('stale');
});

test('the story reads in ASCII', async () => {
  const game = await atFailure(loadSample('dao'), { environment: { HOLI_ASCII: '1' } });
  const screen = await game.type('y');
  expect(screen).toContain('balance 100 -> 99');
  expect(screen).not.toMatch(/[^\n -~]/);
});

describe('each move shows what it changed', () => {
  test('in the trace and the diagram, with symbols or numbers', async () => {
    const game = await atFailure(loadSample('dao'), { width: 160, height: 40 });
    expect(flat(pane(game.text(), 'Trace'))).toMatch(
      /4 P call send\(m2\) 5 O ret send\(\(\)\) balance 100 → 100 - m2 6 P ret withdraw\(\(\)\) 7 O ret send\(\(\)\) balance 100 - m2 → 100 - m2 - m/,
    );
    const rows = pane(await game.type('md'), 'Sequence diagram').filter((row) => row.includes('→'));
    expect(rows).toEqual([
      expect.stringMatching(/^5 .* balance 100 → 99 /),
      expect.stringMatching(/7 .* balance 99 → -1 /),
    ]);
  });

  test('under its arrow, where the diagram is narrow', async () => {
    const game = await atFailure(loadSample('dao'));
    expect(pane(await game.type('d'), 'Sequence diagram')).toContain('┃  balance 100 - m2 → 100 - m2 - m  ┃');
  });

  test('in private cells too, and only as far as the path has gone', async () => {
    const game = await debuggerOn(
      load('public make (u:unit) :(unit -> unit) = { let n = ref 0 in fun (v:unit) :(unit) -> (n := 1; n := 2) };'),
      { width: 160 },
    );
    expect(flat(pane(await game.type('1j'), 'Trace'))).not.toContain('→');
    expect(flat(pane(await game.type('sss'), 'Trace'))).toMatch(/n@1 0 → 1/);
    expect(flat(pane(await game.type('c'), 'Trace'))).toMatch(/3 O call make_fun#1\(\(\)\) n@1 0 → 2 4 P/);
  });

  test('in the Mermaid export', async () => {
    const file = join(folderWith(), 'dao.mmd');
    const game = await atFailure(loadSample('dao'));
    await game.type(`m:export mermaid ${file}\r`);
    expect(
      readFileSync(file, 'utf8')
        .split('\n')
        .map((row) => row.trim())
        .slice(7, 12),
    ).toEqual([
      'O-->>-P: ret send(())',
      'Note over P: balance 100 → 99',
      'P-->>-O: ret withdraw(())',
      'O-->>-P: ret send(())',
      'Note over P: balance 99 → -1',
    ]);
  });
});
