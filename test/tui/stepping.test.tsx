import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { commandFor, commands } from '../../src/debugger/actions/commands.js';
import { requireProgram } from '../../src/front-ends.js';
import { folderWith } from '../cli/holi.js';
import { conditionOf, daoAttack, movesOf } from '../debugger/game.js';
import { load, loadSample, sampleText } from '../support/context.js';
import { debuggerOn, pane } from './screen.js';

const dao = (options = {}) => debuggerOn(loadSample('dao'), options);
const linked = () => debuggerOn(load(sampleText('dao'), { client: sampleText('clients/dao-attacker') }));
const said = ({ session }) => session.message?.text;
const lineOn = (screen: string) => Number(screen.match(/▶ ?(\d+)/)?.[1]);

/** Presses a key so many times, and gives each line at which it stops, or `O` for O's turn. */
async function stopsOf(game, key: string, times: number) {
  const stops = [];
  for (let count = 0; count < times; count++) {
    const screen = await game.type(key);
    stops.push(game.session.current.configuration.control.kind === 'opponent' ? 'O' : lineOn(screen));
  }
  return stops.join(' ');
}

describe('l and L', () => {
  test("go from line to line, into calls, and stop at O's turn", async () => {
    const game = await debuggerOn(loadSample('double-free'));
    expect(await stopsOf(game, 'l', 9)).toBe('15 8 16 O 17 18 11 12 O');
    expect(await stopsOf(game, 'L', 9)).toBe('12 11 18 17 O 16 8 15 O');
    expect(await game.type('L')).toContain('This is the start.');
  });

  test('stop at a branch that is not decided yet, and follow it once it is', async () => {
    const game = await dao();
    expect(await stopsOf(game, 'l', 3)).toBe('6 6 7');
    await game.type('g');
    expect(await stopsOf(game, 'l', 2)).toBe('6 7');
  });
});

describe('f and F in the stack', () => {
  const toStack = async (game) => {
    while (game.store.view.focus !== 'stack') await game.type('\t');
  };

  test('leave the selected frame', async () => {
    const game = await debuggerOn(loadSample('double-free'));
    await game.type('1lll');
    await game.type(':reach 11\r');
    await game.type('g:reach 8\r');
    await toStack(game);
    expect(pane(await game.type('f'), 'Stack')).toHaveLength(1);
    await game.type('g:reach 11\r');
    expect(pane(await game.type('jf'), 'Stack')).toEqual(['No call is open.']);
    await game.type('g:reach 11\r');
    await game.type('jF');
    expect(game.session.current).toBe(game.session.root);
  });

  test('say so when a choice comes first', async () => {
    const game = await dao();
    await game.type('1121');
    await toStack(game);
    await game.type('jjjf');
    expect(said(game)).toBe('withdraw has not returned yet: there is a choice to make first.');
  });
});

describe(':reach', () => {
  test('goes to the nearest play, and assumes a condition that the path leaves open', async () => {
    const game = await dao();
    expect(lineOn(await game.type(':reach 8\r'))).toBe(8);
    expect(said(game)).toBe('Reached line 8, 3 moves on.');
    expect(await game.type(':reach 8\r')).toContain('The play is at line 8 already.');
    await game.type('g:reach 9 if !balance < 0\r');
    expect(said(game)).toBe('Reached line 9 with !balance < 0, 7 moves on. The path assumes the condition.');
    expect(conditionOf(game.session).at(-1)).toBe('x2 + x1 > 100');
    expect(await game.type('c')).toContain('The assertion fails at 9:5');
  });

  test('searches from here, and says within which bounds there is none', async () => {
    const game = await dao();
    await game.type('12:reach 7\r');
    expect(said(game)).toBe(
      'No play from here gets to line 7 for k ≤ 2, l ≤ 1, but paths were cut by l at line 5. :bounds K L allows more.',
    );
    await game.type(':bounds 2 2\r:reach 7\r');
    expect(movesOf(game.session)).toEqual(['call withdraw(x1)', 'ret withdraw(())', 'call withdraw(x2)']);
  });

  test.each([
    ['reach 99', 'No code runs on line 99 or after it.'],
    ['reach 9 if !balanse', '`balanse` is not declared. Did you mean `balance`?'],
    ['reach 9 if balance', 'A condition must be an integer, but this is a reference. Write `!` to read it.'],
    ['reach nine', 'Write it as :reach LINE [if TERM]'],
    ['reach 2', 'No code runs on line 2. Reached line 6, 1 move on.'],
  ])(':%s', async (text, message) => {
    const game = await dao();
    await game.type(`:${text}\r`);
    expect(said(game)).toBe(message);
  });

  test('follows a linked run', async () => {
    const game = await linked();
    await game.type('o:reach 9 if !balance == 0\r');
    expect(pane(game.text(), 'Store').join()).toContain('balance = 0');
    await game.type(':reach 7\r');
    expect(said(game)).toBe('The rest of the run does not get to line 7.');
  });

  test.each([
    [':reach 9\r', 'Searching for a play to line 9… none in 6 moves so far', 'There is none in the next 6 moves.'],
    ['x', 'Searching for a failure… none in 6 moves so far', 'The search was stopped.'],
  ])('%j shows its progress, and esc stops it', async (keys, progress, ending) => {
    const run = (_name, _input, { onProgress }) => new Promise(() => onProgress({ depth: 8 }));
    const game = await dao({ width: 140, engines: { search: { run, close() {} } } });
    await game.type('11');
    game.stdin.write(keys);
    await vi.waitFor(() => expect(game.text()).toContain(progress), 10_000);
    expect(await game.escape()).toContain(ending);
  });
});

describe(':watch', () => {
  test('shows a term in the store, and stops where it changes, both ways', async () => {
    const game = await dao();
    expect(pane(await game.type(':watch !balance + 1\r'), 'Store')[0]).toBe('!balance + 1 = 101  ● watched');
    expect(pane(await game.type(':call withdraw(30)\r1'), 'Store')[0]).toBe('!balance + 1 = 71  ● watched');
    expect(said(game)).toBe('Line 8 changes !balance + 1 from 101 to 71.');
    await game.type('cC');
    expect([said(game), lineOn(game.text())]).toEqual(['Line 8 changes !balance + 1 from 101 to 71.', 8]);
    expect(pane(await game.type(':watch !balance+1\r'), 'Store')).toHaveLength(1);
  });

  test('w removes a watched term only where the user has selected it', async () => {
    const game = await dao();
    expect(pane(await game.type(':watch !balance + 1\rw'), 'Store')[0]).toContain('!balance + 1 = 101');
    expect(said(game)).toContain('select in the store');
  });

  test('passes a write that changes nothing, where a bare reference stops', async () => {
    const game = await dao();
    await game.type(':watch !balance\r:call withdraw(0)\r1');
    expect([said(game), movesOf(game.session).length]).toEqual([undefined, 4]);
    await game.type(':watch balance\rC');
    expect(said(game)).toBe('Line 8 sets balance from 100 to 100.');
  });

  test('passes a change that the path condition rules out', async () => {
    const game = await dao();
    await game.type(`${daoAttack}g:watch !balance < 0\rG`);
    await game.type('C');
    expect(said(game)).toMatch(/^Line 8 changes \(!balance < 0\) from /);
    await game.type('C');
    expect(said(game)).toBe('Nothing that is watched has changed yet.');
  });

  test('finds a variable in an outer call, and waits for one that is not in scope', async () => {
    const game = await debuggerOn(loadSample('double-free'));
    expect(pane(await game.type(':watch byte + !allocated\r'), 'Store')[0]).toContain('not in scope');
    await game.type('1:ret readByte(5)\r');
    expect(said(game)).toBe('Line 12 changes byte + !allocated from 6 to 5.');
  });

  test.each(['balance + 1', '!balanse', 'm + nothing', '('])('refuses %s', async (text) => {
    const game = await dao();
    await game.type(`:watch ${text}\r`);
    expect([game.session.message.kind, game.session.breakpoints.all]).toEqual(['refusal', []]);
  });
});

describe(':break METHOD', () => {
  test('stops on entry, forwards and backwards, with its parameter in scope', async () => {
    const game = await dao();
    await game.type(':break withdraw if m == 2\r:call withdraw(1)\r:call withdraw(2)\r');
    expect([said(game), lineOn(game.text())]).toEqual(['Breakpoint on withdraw: m == 2.', 6]);
    await game.type('cC');
    expect(said(game)).toBe('Breakpoint on withdraw: m == 2.');
    expect(await game.type(':break withdraw\r')).toContain('Removed the breakpoint on withdraw.');
    expect(await game.type(':break withdrew\r')).toContain('There is no method withdrew. Did you mean `withdraw`?');
  });

  test.each(['useFile', 'write', 'append'])('stops at %s', async (name) => {
    const game = await debuggerOn(loadSample('file-lock'));
    await game.type(`x:break ${name}\r:goto 1\rf`);
    if (name !== 'useFile') await game.type('f');
    if (name !== 'useFile') await game.type('c');
    expect(said(game)).toBe(`Breakpoint on ${name}.`);
  });
});

describe('B', () => {
  const setAll = ':break 7\r:break withdraw if m > 1\r:watch balance\r:watch !balance - 1\r';
  const listed = (screen) => pane(screen, 'Breakpoints and watches').map((row) => row.replace('❯', ''));

  test('lists breakpoints and watches, switches them off and on, and deletes them', async () => {
    const game = await dao();
    expect(listed(await game.type('B'))[0]).toContain('There are none.');
    expect(listed(await game.type(setAll))).toEqual([
      '● break 7  at the line',
      '◆ break withdraw if m > 1  on entry',
      '● watch balance  at each write',
      '● watch !balance - 1  where it changes',
    ]);
    expect(listed(await game.type('\rj\rj\rj\r')).every((row) => /^○.*off$/.test(row))).toBe(true);
    expect(await game.type('B:call withdraw(5)\r1')).toMatch(/○ +7/);
    expect(movesOf(game.session)).toHaveLength(4);
    await game.type('B\rB:goto 1\rc');
    expect(said(game)).toBe('Breakpoint on line 7.');
    expect(listed(await game.type('BjD\x1b[3~'))).toEqual(['● break 7  at the line', '○ watch !balance - 1  off']);
    expect(await game.type('BD')).toContain('Press B to list them.');
  });

  test('all survive a reload, and wait while their code is gone', async () => {
    const text = sampleText('dao');
    const name = join(folderWith({ 'dao.holi': text }), 'dao.holi');
    const game = await debuggerOn(requireProgram({ library: { name, text } }));
    await game.type(`${setAll}Bjj\r`);
    writeFileSync(name, `\n${text.replaceAll('withdraw', 'take').replaceAll('balance', 'funds')}`);
    expect(listed(await game.type('r')).map((row) => row.endsWith('set aside'))).toEqual([false, true, true, true]);
    expect(said(game)).toContain('the breakpoint on withdraw, the watch on balance, the watch on !balance - 1.');
    writeFileSync(name, `\n${text}`);
    expect(listed(await game.type('r'))).toEqual([
      '● break 8  at the line',
      '◆ break withdraw if m > 1  on entry',
      '○ watch balance  off',
      '● watch !balance - 1  where it changes',
    ]);
    await game.type('B:call withdraw(5)\r');
    expect(said(game)).toBe('Breakpoint on withdraw: m > 1.');
    await game.type('cc1');
    expect(said(game)).toBe('Line 9 changes !balance - 1 from 99 to 94.');
  });
});

describe('commands', () => {
  test.each(commands)(':help $name fits at 80x24', async ({ name, more }) => {
    const game = await dao({ width: 80, height: 24 });
    expect((await game.type(`:help ${name}\r`)).replace(/\s+/g, ' ')).toContain(more);
  });

  test(':help takes an abbreviation, and lists the commands if given none', async () => {
    const game = await dao();
    expect(await game.type(':h w\r')).toContain(':watch TERM');
    expect(await game.type(':help\r')).toContain('call, ret, print');
    expect(await game.type(':help reachh\r')).toContain('Did you mean `reach`?');
  });

  test('every abbreviation of the first release keeps its meaning', () => {
    // The part before the bracket is the shortest abbreviation.
    const released = 'c[all r[et p[rint a[ssume b[reak w[atch g[oto bo[unds pro[ve s[ave l[oad e[xport q[uit';
    for (const entry of released.split(' ')) {
      const name = entry.replace('[', '');
      for (let length = entry.indexOf('['); length <= name.length; length++)
        expect(commandFor(name.slice(0, length))?.name).toBe(name);
    }
    expect(['rea', 'h'].map((word) => commandFor(word)?.name)).toEqual(['reach', 'help']);
  });
});
