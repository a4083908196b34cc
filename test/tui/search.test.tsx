import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { daoAttack, movesOf } from '../debugger/game.js';
import { load, loadSample } from '../support/context.js';
import { debuggerOn, pane } from './screen.js';

const selected = (screen, title) => pane(screen, title).find((row) => row.startsWith('❯'));
const wide = () => debuggerOn(load(readFileSync('test/faults/wide.holi', 'utf8')), { width: 80, height: 24 });

describe('/ in a pane', () => {
  test('selects the next row that has the text, in either case, and goes round', async () => {
    const game = await debuggerOn(loadSample('dao'));
    expect(selected(await game.type('\t/BALANCE <\r'), 'Source')).toMatch(/^❯ +6 /);
    expect(selected(await game.type('/\r'), 'Source')).toMatch(/^❯ +9 /);
    expect(await game.type('/\r')).toContain('from the top again');
    expect(await game.type('b')).toContain('Set a breakpoint on line 6.');
    expect(await game.type('/.*\r')).toContain('No row here has .*.');
  });

  test('marks matches as they are typed, until esc', async () => {
    const game = await debuggerOn(loadSample('dao'), { environment: { NO_COLOR: '1' } });
    const marks = () => game.frame().split('\x1b[4m').length - 1;
    await game.type('\t/balance');
    expect(marks()).toBe(5);
    await game.type('\r');
    expect(marks()).toBe(5);
    await game.escape();
    expect(marks()).toBe(0);
  });

  test('finds a sign by its usual spelling, a move for the preview, and a line of the help', async () => {
    const game = await debuggerOn(loadSample('dao'), { width: 80, height: 24 });
    expect(selected(await game.type(`${daoAttack}\x1b[Z/<= 100\r`), 'Path condition')).toContain('≤ 100');
    await game.escape();
    await game.escape();
    expect(await game.type('\t\t/re-entrant\r')).toContain('Preview of move 3');
    expect(await game.type('?')).not.toContain('re-entrant call');
    expect(await game.type('/entrant\r')).toContain('a re-entrant call');
  });

  test('works in a window too small to draw', async () => {
    const game = await debuggerOn(loadSample('dao'));
    await game.type(daoAttack);
    await game.resize(1, 1);
    await game.type('\t\t/ret withdraw\r');
    expect(await game.resize(80, 24)).toContain('Preview of move 6');
  });

  test('says when there is nothing to search', async () => {
    expect(await (await debuggerOn(loadSample('dao'))).type('\t\t/')).toContain('There is nothing to search here.');
  });
});

describe('/ among the choices', () => {
  test('filters as it is typed, keeps the numbers, and lasts for one move', async () => {
    const game = await wide();
    expect(pane(await game.type('/pause'), 'Your move').map((row) => row.split('(')[0])).toEqual([
      '❯ 10 call pause',
      '11 call unpause',
      '2 of 13 match. esc shows all.',
    ]);
    expect(await game.type('\rj\r')).not.toContain('match');
    expect(movesOf(game.session)[0]).toBe('call unpause(x1)');
  });

  test.each(['\r', 's', 'v5\r'])('%j takes the choice that is shown as selected', async (keys) => {
    const game = await wide();
    await game.type(`/repay\r${keys}`);
    expect(movesOf(game.session)[0]).toMatch(/^call repay/);
  });

  test('esc, and a filter that matches nothing, leave them all', async () => {
    const game = await wide();
    await game.type('/repay\r');
    expect(await game.escape()).toContain('call deposit');
    expect(await game.type('/nothing\r')).toMatch(/call deposit.*No choice has nothing\./s);
  });
});

describe('H', () => {
  const text = `# set-bounds 2 2 #
    public idle (u:unit) :(unit) = { () };
    public far (u:unit) :(unit -> unit) = { fun (v:unit) :(unit) -> assert(0) };
    public near (u:unit) :(unit) = { assert(0) };`;

  test('puts the nearest failure first, where enter plays it', async () => {
    const game = await debuggerOn(load(text), { hints: true });
    await vi.waitFor(() => expect(pane(game.text(), 'Your move').join()).not.toContain('…'), 60_000);
    const numbers = (screen) => pane(screen, 'Your move').map((row) => row.match(/\d/)[0]);
    expect(numbers(await game.type('H'))[0]).toBe('3');
    expect(numbers(await game.type('H'))).toEqual(['1', '2', '3']);
    await game.type('H\r');
    expect(movesOf(game.session)).toEqual(['call near(())']);
  });

  test('needs the hints', async () => {
    expect(await (await debuggerOn(load(text))).type('H')).toContain('Press h first.');
  });
});
