import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { showReport } from '../../src/cli/show-report.js';
import { fault } from '../analysis/faults.js';
import { bin, folderWith, holi, jsonLines, root } from './holi.js';

const checked = async (input, ...flags) => (await holi(['check', '-', ...flags], { input })).stdout;

test('a failure beyond the bounds gets no tick, and the commands shown reproduce it', async () => {
  const cwd = folderWith({ 'dao.holi': fault('hidden-by-k') });
  const { stdout, exit } = await holi(['check', 'dao.holi'], { cwd });
  expect([exit, stdout.includes('✓')]).toEqual([0, false]);
  expect(stdout).toContain('holds for k ≤ 4, l ≤ 4, but fails beyond these bounds\n    Paths were cut by k at line 4.');
  const commands = [...stdout.matchAll(/: holi (.*)/g)].map(([, words]) => words);
  expect(commands).toEqual(['check dao.holi -k 5 -l 1', 'replay dao.holi -k 5 -l 1']);
  for (const words of commands) expect((await holi(words.split(' '), { cwd })).exit).toBe(1);
});

test('--no-beyond leaves the failure out, and still names the cuts', async () => {
  const [{ assertions }] = jsonLines(await checked(fault('hidden-by-k'), '--no-beyond', '--json'));
  expect(assertions[0]).not.toHaveProperty('beyond');
  expect(assertions[0].cutAt).toEqual([{ bound: 'k', line: 4, column: 35 }]);
});

test('"never reached" is said only where no path was cut', async () => {
  expect(await checked(fault('dead'))).toMatch(/^✓.*and is never reached\n✓.*and is never reached\n/);
  expect(await checked(fault('hidden-by-k'), '-k1', '--no-beyond')).toMatch(
    /^!.*but is not reached within these bounds\n +Paths were cut by k at line 7/,
  );
});

test('an assertion after a stuck point gets no tick', async () => {
  expect(await checked('public f (x:int) :(unit) = { fst x; assert(0) }')).toMatch(/^!.*\n +A path gets stuck at 1:30/);
});

test('a proof of what nothing reaches says so', () => {
  const assertions = [{ line: 1, column: 1, text: 'assert(0)', verdict: 'proved', reached: false }];
  const [head] = showReport({ file: 'a', bounds: null, verdict: 'proved', assertions }, {}, 0);
  expect(head).toContain('proved for every client, but only because nothing reaches it');
});

test('a report gives the variables that the assertion reads', async () => {
  expect(await checked(fault('local'))).toContain('x1 = 10, x = 33\n');
  const library = `public f (p:int*int) :(unit) = { let c = ref 2 in let g = fun (n:int) :(int) -> n in
    assert(let one = 1 in g(fst p) != one || snd p != !c) }`;
  const [{ assertions }] = jsonLines(await checked(library, '--json'));
  expect(assertions[0].counterexample.variables).toEqual({ p: '(1, 2)' });
});

test('symbols are spelled unlike any name in text, stay as they are in JSON, and the text replays', async () => {
  const cwd = folderWith({ 'clash.holi': fault('clash') });
  const { stdout } = await holi(['check', 'clash.holi'], { cwd });
  expect(stdout).toMatch(/call move\(\(s1, s2\)\) +s1 = -9, s2 = 5, x1 = 5, x2 = 9\n/);
  const replayed = await holi(['replay', 'clash.holi', '-'], { cwd, input: stdout.replace('s1 = -9', 's1 = -8') });
  expect(replayed.stdout).toContain('s1 = -8, s2 = 5');
  const [{ assertions }] = jsonLines(await checked(fault('clash'), '--json'));
  expect(assertions[0].counterexample.moves[0].symbolic).toBe('(x1, x2)');
});

test('a method named like a symbol keeps its name, and a local counts as a name', async () => {
  const library = `import cb :((int -> unit) * int -> unit)
    public x1 (s1:int) :(unit) = { cb(x1, s1); assert(s1 != 4) }`;
  expect(await checked(library)).toMatch(/call x1\(ss1\) +ss1 = 4\n.*call cb\(\(x1, ss1\)\)\n.* s1 = 4\n/);
});

test('the look beyond the bounds ends in a small heap, though symbols as keys make its formulas grow', () => {
  const words = ['--max-old-space-size=128', bin, 'check', 'samples/bank-fixed.holi', '--timeout', '0'];
  const { status, stderr } = spawnSync(process.execPath, words, { cwd: root, encoding: 'utf8' });
  expect([status, stderr]).toEqual([0, '']);
});
