import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { requireProgram } from '../../src/front-ends.js';
import { bindings } from '../../src/tui/keymap.js';
import { folderWith } from '../cli/holi.js';
import { daoAttack, hangingEngine, movesOf } from '../debugger/game.js';
import { load, loadSample, sampleText } from '../support/context.js';
import { debuggerOn, down, end, left, pane, right, shiftTab, up } from './screen.js';

const dao = (options = {}) => debuggerOn(loadSample('dao'), options);
const header = (screen) => screen.split('\n')[0].trim().replace(/ +/g, ' ');
const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 5 });

describe('the whole configuration on one screen', () => {
  test('inside the second send', async () => {
    const screen = await (await dao({ hints: true })).type('1121');
    expect(header(screen)).toBe('dao.holi O to move k 2/2 l 0/1 step 14 last rule PQ (P asks) ● sat');
    expect(pane(screen, 'Source')).toContain('▶ 7  send(m);');
    expect(pane(screen, 'Your move')).toEqual([
      '❯ 1 ret send(())  fails 3 moves from now',
      '2 call withdraw(m3)  past the bound k ≤ 2',
    ]);
    expect(pane(screen, 'Trace')).toEqual([
      '1 O call withdraw(m)',
      '2 P  call send(m)',
      '3 O  call withdraw(m2)  re-entrant',
      '4 P  call send(m2)  ◀',
    ]);
    expect(pane(screen, 'Stack')).toEqual([
      'O send(m2)  P waits at 7:5',
      'P withdraw  m = m2  ↻ waits at 7:5',
      'O send(m)  P waits at 7:5',
      'P withdraw  m = m  waits at 7:5',
    ]);
    expect(pane(screen, 'Store')).toEqual(['balance = 100']);
    expect(pane(screen, 'Path condition')).toEqual(['m ≤ 100  line 6', 'm2 ≤ 100  line 6', 'model m = 0, m2 = 0']);
    expect(screen).toContain("PQ  P asks a question: it calls O's method send with m2, and waits.");
  });

  test('the attack fails at 80x24, and m turns every pane into numbers', async () => {
    const game = await dao({ width: 80, height: 24 });
    const screen = await game.type(`:call withdraw(_)\r1:assume x1 == 60\r21:assume x2 == 70\r11`);
    expect(pane(screen, 'End of the path')[0]).toBe('✗ The assertion fails at 9:5.');
    expect(pane(screen, 'Store')[0]).toContain('balance = 100 - m2 - m');
    const numbers = await game.type('m');
    expect(pane(numbers, 'Store')[0]).toContain('balance = -30');
    expect(pane(numbers, 'Stack')).toEqual(['P withdraw  m = 60']);
    expect(pane(numbers, 'Trace').join()).not.toMatch(/x\d/);
    expect(pane(numbers, 'Path condition').join()).toContain('130 > 100');
  });

  test('the numbers of an attack stay the same while stepping back through it', async () => {
    const game = await dao();
    const moves = (screen) => pane(screen, 'Trace').flatMap((row) => row.match(/\w+\(.*\)/) ?? []);
    const atTheEnd = moves(await game.type(`${daoAttack}m`));
    expect(atTheEnd.join()).toContain('100');
    expect(moves(await game.type('CCCCC'))).toEqual(atTheEnd);
  });

  test('the redex is marked, and so is what the last step wrote', async () => {
    const game = await dao();
    await game.type('ss');
    expect(game.frame()).toContain('\x1b[7m!balance\x1b[27m');
    expect(pane(await game.type('c11'), 'Store')).toEqual(['balance = 100 - m  was 100']);
  });

  test('an unsatisfiable side stays in the list, with the constraints that conflict', async () => {
    const game = await debuggerOn(
      load(
        'public f (p:int * int) :(unit) = {\n if fst p > 5 then\n if snd p > 0 then\n assert(fst p > 2) else () else () };',
      ),
    );
    await game.type('111SSS');
    const screen = await game.type('j');
    expect(pane(screen, 'Your choice')).toEqual([
      '1 holds p1 > 2  sat',
      '❯ 2 fails p1 ≤ 2  unsat',
      'These cannot all hold:',
      'p1 > 5  line 2',
      'p1 ≤ 2  line 4',
    ]);
    expect(await game.type('\r')).toContain('That side is unsatisfiable');
  });

  test('the selection starts on a side that can be taken', async () => {
    const game = await debuggerOn(load('public f (n:int) :(int) = { if n > 0 then (if n < 0 then 1 else 2) else 3 };'));
    expect(pane(await game.type('1ss'), 'Your choice').slice(0, 2)).toEqual([
      '1 then n < 0  unsat',
      '❯ 2 else n ≥ 0  sat',
    ]);
    expect(await game.type('\r')).toContain('ret f(2)');
  });

  test('selecting a frame moves the source there, and print sees its variables', async () => {
    const game = await debuggerOn(loadSample('flat-combiner'));
    await game.type('12\t\t\t');
    const screen = await game.type(end);
    expect(pane(screen, 'Stack').at(-1)).toMatch(/^❯P drain/);
    expect(pane(screen, 'Source').find((row) => row.includes('→'))).toContain('(!queue)(!waiting)');
    expect(await game.type(':print mine\r')).toMatch(/✗.*mine/);
    expect(await game.type(`${up}:print mine\r`)).toContain('mine = 1');
  });

  test('a method value shows its owner, its source and what it captured', async () => {
    const game = await debuggerOn(loadSample('flat-combiner'));
    const details = pane(await game.type(`1${shiftTab}${shiftTab}${end}i`), 'Details').join('\n');
    expect(details).toContain('owner  P, the library. O does not know it.');
    expect(details).toContain('captured  task = task#1, mine = 1, older = noTask');
    expect(details).toContain('if slot == mine then task() else older(slot)');
  });

  test('a constraint leads to its line, and enter goes to the step that made it', async () => {
    const game = await dao();
    expect(pane(await game.type(`11${shiftTab}`), 'Source')).toContain('→ 6  if not (!balance < m) then');
    expect(pane(await game.type('\r'), 'Your choice')).toHaveLength(2);
  });

  test("O's aliasing options are choices, and the store says which cells are shared", async () => {
    const game = await debuggerOn(loadSample('aliasing'), { width: 160, height: 45 });
    expect(pane(game.text(), 'Your move')).toEqual([
      '❯ 1 call transfer((cell#1, cell#2)) with cell#1 := value, cell#2 := value2',
      '2 call transfer((cell#1, cell#1)) with cell#1 := value',
    ]);
    expect(pane(await game.type('2'), 'Store')).toEqual(['cell#1 = value  shared']);
  });

  test('a cell is in the store, and not shared, until a move carries it', async () => {
    const game = await debuggerOn(loadSample('leaky-cell'));
    expect(pane(await game.type('1'), 'Store')).toEqual(['count@1 = 0']);
    expect(pane(await game.type('3'), 'Store')).toEqual(['count#3 = 0  shared']);
  });

  test('a linked run follows the source across both files', async () => {
    const game = await debuggerOn(load(sampleText('dao'), { client: sampleText('clients/dao-attacker') }));
    const current = (screen) => pane(screen, 'Source').find((row) => row.includes('▶'));
    expect(current(game.text())).toContain('main =');
    expect(current(await game.type('ss'))).toContain('if not (!balance < m)');
    expect(current(await game.type('o:break 9\rc'))).toContain('payments := ');
    expect(pane(await game.type('bc'), 'End of the path')[0]).toContain('fails at 9:5');
  });

  test('prove marks each assertion in the source', async () => {
    const game = await debuggerOn(load('public f (n:int) :(unit) = {\n assert(n + 1 > n);\n assert(n != 7) };'));
    await game.type(':prove\r');
    await until(() => expect(game.text()).toContain('2 assertions: 1 proved, 1 fails.'));
    expect(pane(game.text(), 'Source').slice(1)).toEqual([
      '2  assert(n + 1 > n);  ✓ proved',
      '3  assert(n != 7) };  ✗ fails',
    ]);
  });

  test('hints can be turned off', async () => {
    const game = await dao({ hints: true });
    expect(game.text()).toContain('fails 7 moves from now');
    expect(pane(await game.type('h'), 'Your move')).toEqual(['❯ 1 call withdraw(m)']);
  });
});

describe('views', () => {
  test('the tree has forks, folded runs and marked leaves, and jumps to any step', async () => {
    const game = await dao({ height: 50 });
    const tree = pane(await game.type(`${daoAttack}g12t`), 'Tree');
    expect(tree.slice(0, 5)).toEqual([
      '0  ● start',
      '1  ● O call withdraw(m)',
      '5  ┊ 4 steps',
      '6  ├─● then m ≤ 100  line 6',
      '7  │ ● P call send(m)',
    ]);
    expect(tree).toContain('24  │ ├─○ fails m2 > 100  line 9  × unsat');
    expect(tree).toContain('36  │ ● fails m2 + m > 100  line 9  ✗ fails');
    expect(tree.at(-1)).toMatch(/P ret withdraw\(\(\)\) {2}┤ cut {2}◀ here$/);
    expect(pane(await game.type(`${'k'.repeat(40)}jj${right}`), 'Tree')).toHaveLength(tree.length + 3);
    expect(pane(await game.type(left), 'Tree')).toHaveLength(tree.length);
    expect(header(await game.type(`${right}${down}\r`))).toContain('step 3 last rule INT read');
  });

  test('the sequence diagram nests its activations', async () => {
    const diagram = pane(await (await dao()).type(`${daoAttack}d`), 'Sequence diagram');
    expect(diagram.map((row) => row.replace(/([─╌])+/g, '$1')).slice(1, 8)).toEqual([
      '1  │─ call withdraw(m) ─▶┃',
      '2  ┃◀─ call send(m) ─┃',
      '3  ┃─ call withdraw(m2) ─▶┃┃  re-entrant',
      '4  ┃┃◀─ call send(m2) ─┃┃',
      '5  ┃┃╌ ret send(())  balance 100 → 100 - m2 ╌▶┃┃',
      '6  ┃◀╌ ret withdraw(()) ╌┃┃',
      '❯7  ┃╌ ret send(())  balance 100 - m2 → 100 - m2 - m ╌▶┃  ◀',
    ]);
  });

  test('the configuration has the term in its context, and the names', async () => {
    const game = await debuggerOn(loadSample('file-lock'));
    const rows = pane(await game.type('1se'), 'The configuration');
    expect(rows).toContain('❯ M (| [(); locked := 0] |)');
    expect(rows).toContain('public  write#1  unit -> unit');
    expect(rows).toContain('abstract useFile  (unit -> unit) -> unit');
  });

  test('help has every key, and scrolls with a sign of what is hidden', async () => {
    const game = await dao({ width: 160, height: 50 });
    const help = await game.type('?');
    for (const { does } of bindings) expect(help.replace(/\s+/g, ' ')).toContain(does.slice(0, 40));
    expect(await game.resize(80, 24)).toMatch(/Help ─+ ↓\d+/);
    expect(await game.type('j')).toMatch(/Help ─+ ↑1 ↓\d+/);
    expect(await game.type(end)).toMatch(/Help ─+ ↑\d+ ─/);
    expect(await game.escape()).toContain('Your move');
  });

  test('a long value can be read in full', async () => {
    const digits = '1234567890'.repeat(60);
    const game = await debuggerOn(load(`int big := ${digits}; public f (u:unit) :(unit) = { () };`), {
      width: 80,
      height: 24,
    });
    expect(pane(game.text(), 'Store').at(-1)).toMatch(/…$/);
    expect(pane(await game.type(`${shiftTab}${shiftTab}z`), 'Store').join('')).toContain(digits);
    expect(pane(await game.type('i'), 'Details').join('')).toContain(digits);
    expect(await game.type('i:print -!big\r')).toContain('i shows all');
    expect(pane(await game.type('i'), 'Details').join('')).toContain(`-${digits}`);
  });
});

describe('prompts', () => {
  test('a value is checked as it is typed, and a wrong one keeps the prompt open', async () => {
    const game = await dao();
    expect(await game.type('v()')).toContain('() is not of type int');
    expect(await game.type('\r\x7f\x7f100')).toContain('✓ call withdraw(100)');
    await game.type('\r');
    expect(movesOf(game.session)).toEqual(['call withdraw(100)', 'call send(100)']);
    expect(pane(await game.type('u'), 'Your move')).toEqual(['1 call withdraw(m)', '❯ 2 call withdraw(100)']);
  });

  test('commands complete, are recalled, and can be edited', async () => {
    const game = await dao();
    expect(await game.type(':pri\t!bal\t + 1\r')).toContain('!balance + 1 = 101');
    expect(await game.type(`:${up}${left}2\r`)).toContain('!balance + 21 = 121');
    await game.type(':quit');
    expect(game.frame()).toContain('quit\x1b[7m ');
    await game.escape();
    expect(game.host.quit).not.toHaveBeenCalled();
  });

  test('saving asks before it replaces a file', async () => {
    const path = join(folderWith({ 'a.trace': 'precious' }), 'a.trace');
    const game = await dao();
    expect(await game.type(`1:save ${path}\r`)).toContain('Replace it?');
    await game.type('\r');
    expect(readFileSync(path, 'utf8')).toBe('precious');
    await game.type(`:${up}\ry`);
    expect(readFileSync(path, 'utf8')).toContain('call withdraw(x1)');
  });
});

describe('habits', () => {
  test.each([
    ['u', 'There is no choice to undo.'],
    ['S', 'This is the start.'],
    ['f', 'No call is open'],
    ['G', 'far end'],
    ['7', 'There is no choice 7 here.'],
    ['sv', 'Values go with a move of O'],
    ['o', 'There is only one file.'],
    [right, 'Press t to open it.'],
    ['\t\tj', 'There is nothing to select here.'],
    ['%', '% is not a key here.'],
  ])('%j says why it cannot act', async (keys, reason) => {
    expect(await (await dao()).type(keys)).toContain(reason);
  });

  test('b and w act on the current line and the selected reference', async () => {
    const game = await dao();
    const screen = await game.type('11bw');
    expect(pane(screen, 'Source')).toContain('●▶ 7  send(m);');
    expect(pane(screen, 'Store')).toEqual(['balance = 100  ● watched']);
    expect(await game.type('\tjjb')).toContain('Set a breakpoint on line 9.');
  });

  test('keys typed ahead of a search wait for its result', async () => {
    expect(header(await (await dao()).type('xS'))).toContain('step 35');
  });

  test('during a search the panes still answer, and esc stops it', async () => {
    const game = await dao({ engines: { search: hangingEngine() } });
    game.stdin.write('x');
    await until(() => expect(game.text()).toContain('Searching'));
    game.stdin.write('t');
    await until(() => expect(game.text()).toMatch(/Tree.*Searching/s));
    expect(await game.escape()).toContain('The search was stopped.');
  });

  test.each(['q', '\x03'])('%j does not wait for a search or a solver that hangs', async (key) => {
    for (const first of 'x1') {
      const engines = { search: hangingEngine(), solver: hangingEngine() };
      const game = await debuggerOn(load('public f (n:int) :(unit) = { assert(n * n != 49) };'), { engines });
      await game.type(first + key);
      expect(game.host.quit).toHaveBeenCalledTimes(key === 'q' ? 1 : 0);
    }
  });

  test('a run that waits for the solver is drawn where it waits', async () => {
    const engines = { solver: hangingEngine() };
    const game = await debuggerOn(load('public f (n:int) :(unit) = { assert(n * n != 49) };'), { engines });
    game.stdin.write('1');
    await until(() => expect(pane(game.text(), 'Your choice').at(-1)).toBe('2 fails n * n = 49  checking'));
  });

  test('keys typed after q do nothing', async () => {
    const game = await dao();
    await game.type('q1');
    expect([game.host.quit.mock.calls.length, movesOf(game.session)]).toEqual([1, []]);
  });

  test('the store follows what changes, even after a row of it was selected', async () => {
    const references = Array.from({ length: 40 }, (_, at) => `int r${at} := 0;`).join('\n');
    const game = await debuggerOn(load(`${references} public f (u:unit) :(unit) = { r35 := 1 };`));
    expect(pane(await game.type(`${shiftTab}${shiftTab}j\t\t1`), 'Store')).toContain('r35 = 1  was 0');
  });

  test('any key pauses automatic play, and does nothing else', async () => {
    const game = await dao();
    game.host.pause = 1_000_000;
    game.stdin.write('a');
    await until(() => expect(movesOf(game.session)).toHaveLength(1));
    expect(await game.type('g')).toContain('Paused.');
    expect(movesOf(game.session)).toHaveLength(1);
  });

  test('NO_COLOR leaves no colour, and an ASCII locale nothing but ASCII', async () => {
    const game = await dao({ environment: { NO_COLOR: '1', LANG: 'C' }, hints: true });
    for (const keys of ['1121', 'bw', '112', 't', 'd', 'e', '?']) {
      expect(await game.type(keys)).toMatch(/^[ -~\n]*$/);
      expect(game.frame()).not.toMatch(/\[3\dm/);
    }
    expect(await game.type('zz')).toContain('m <= 100');
  });

  test("control codes in a source or a file's name never reach the terminal", async () => {
    const text = '// \x1b]0;owned\x07 \x1b[2J \x9b31m \u202e \x08\npublic f (u:unit) :(unit) = { () };';
    const game = await debuggerOn(requireProgram({ library: { name: 'a\x1b[31m\nb.holi', text } }), {
      environment: { NO_COLOR: '1' },
    });
    expect(game.text()).toContain('\\x1b]0;owned\\x07 \\x1b[2J');
    for (const keys of ['', 'i', 'ir']) {
      await game.type(keys);
      expect(game.frame().replace(/\p{Cc}\[([0-7]|2\d)m|\n/gu, '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
    }
    expect(game.text()).toContain('a\\x1b[31m\\x0ab.holi');
  });
});
