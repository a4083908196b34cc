import { readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { requireProgram } from '../../src/front-ends.js';
import { check, parse, replay } from '../../src/index.js';
import { folderWith, holi, jsonLines } from '../cli/holi.js';
import { debuggerOn, pane } from '../tui/screen.js';

const tally = `import notify :(int -> unit)
int total := 0;
public add (n:int) = {
  let before = !total in
  notify(n);
  total := before + n }`;

test('a finding is saved, replayed with no flag, and made into a client', async () => {
  const cwd = folderWith({ 'a.holi': tally });
  const checked = await holi(['check', 'a.holi', '--reentrancy', '--json', '--save', 'out'], { cwd });
  const [report] = jsonLines(checked.stdout);
  expect([checked.exit, report.verdict, report.assertions, report.diagnostics]).toEqual([1, 'fails', [], []]);
  expect(report.reentrancy).toMatchObject([{ line: 5, column: 3, text: 'notify(n)', verdict: 'fails' }]);
  expect(report.reentrancy[0].counterexample.closest).toEqual({
    calls: ['call add(1)', 'call add(0)'],
    differences: [{ variable: 'total', played: '0', ordered: '1' }],
  });
  expect(readdirSync(`${cwd}/out`)).toEqual(['a-5-3.trace']);
  const [saved, fromJson, client] = await Promise.all([
    holi(['replay', 'a.holi', 'out/a-5-3.trace'], { cwd }),
    holi(['replay', 'a.holi', '-'], { cwd, input: checked.stdout }),
    holi(['client', 'a.holi', '--reentrancy', '--at', '5'], { cwd }),
  ]);
  expect([saved.exit, fromJson.exit]).toEqual([1, 1]);
  expect(saved.stdout).toContain('total is 0, but that order leaves 1.');
  expect(saved.stdout).toContain('a.holi:5:3  fails after 8 moves');
  expect(client.stdout).toContain('play 8 moves and end in a state that no order of plain calls leaves');
});

test('a report says what was not checked', async () => {
  const cwd = folderWith({ 'a.holi': tally.replace('before + n', '!total + n') });
  const [clean, proved] = await Promise.all(
    ['check', 'prove'].map((command) => holi([command, 'a.holi', '--reentrancy'], { cwd })),
  );
  expect(clean.exit).toBe(0);
  expect(clean.stdout).toContain('does not cover a view that is read in mid-update');
  expect(proved.stdout).toContain('Re-entrancy was not checked.');
});

test('the API checks it only when asked, and a trace with open values gets failing ones', async () => {
  const library = parse(tally);
  expect((await check(library)).reentrancy).toBeUndefined();
  expect((await check(library, { reentrancy: true })).verdict).toBe('fails');
  const moves = 'call add(x1)\ncall add(x2)\nret notify(())\nret notify(())';
  expect((await replay(library, moves)).outcome).toBe('finished');
  expect((await replay(library, `reentrancy\n${moves}`)).failure).toMatchObject({ line: 5, column: 3 });
  expect((await replay(library, `reentrancy\n${moves.replace('x2', '0')}`)).outcome).toBe('finished');
});

test('in the debugger, a hint points to it, x plays it and y explains it', async () => {
  const program = requireProgram({ library: { name: 'a.holi', text: tally }, reentrancy: true });
  const game = await debuggerOn(program, { width: 130, height: 40, hints: true });
  await vi.waitFor(() => expect(game.text()).toContain('fails within 8 moves'), 30_000);
  expect(await game.type('x')).toContain('Re-entered at line 5');
  const why = pane(await game.type('y'), 'Why').join('\n');
  expect(why).toMatch(/total = .*written at line 6/);
  expect(why).toContain('total is 0, but that order leaves 1.');
});
