import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { exitOf, folderWith, holi, jsonLines, startHoli } from './holi.js';
import { endless, failing, holding, stuck } from './libraries.js';

const check = (input, ...flags) => holi(['check', '-', ...flags], { input });
const verdicts = ({ assertions }) => assertions.map(({ verdict }) => verdict);

test("the paper's four bugs have counterexamples of its lengths", async () => {
  const files = ['dao', 'file-lock', 'double-free', 'flat-combiner'].map((name) => `samples/${name}.holi`);
  const { stdout, exit } = await holi(['check', '--json', '--strict', ...files]);
  const lengths = jsonLines(stdout).map(({ assertions }) =>
    assertions.flatMap(({ counterexample }) => counterexample?.moves.length ?? []),
  );
  expect([lengths, exit]).toEqual([[[7], [5], [7], [9]], 1]);
});

describe('one file', () => {
  test('JSON has the promised fields, and flags override the bounds one by one', async () => {
    const { stdout, stderr, exit } = await check(`# set-bounds 2 3 #\n${failing}`, '--json', '-l', '1');
    expect([stderr, exit]).toEqual(['', 1]);
    const move = { player: 'O', kind: 'call', method: 'f', value: '3', symbolic: 'x1' };
    expect(jsonLines(stdout)).toMatchObject([
      {
        ...{ version: 1, file: '-', bounds: { k: 2, l: 1 }, verdict: 'fails', diagnostics: [] },
        assertions: [{ line: 2, column: 30, verdict: 'fails', counterexample: { moves: [move] } }],
      },
    ]);
    expect(stdout).not.toContain('"traces"');
  });

  test('holds names its bounds, and says if the assertion was never reached', async () => {
    const { stdout, exit } = await check(
      `${holding}\ng (x:int) :(unit) = { assert(0) }`,
      '-k1',
      '-l=2',
      '--max-moves',
      '9',
    );
    expect(exit).toBe(0);
    expect(stdout).toContain('✓ -:1:30  assert(x + 1 > x)  holds for k ≤ 1, l ≤ 2, moves ≤ 9\n');
    expect(stdout).toContain('✓ -:2:23  assert(0)  holds for k ≤ 1, l ≤ 2, moves ≤ 9, and is never reached\n');
  });

  test.each(['check', 'prove'])('%s notes that a file has no assertion', async (command) => {
    const { stdout, stderr, exit } = await holi([command, '-', '--json'], { input: '// nothing yet' });
    expect([JSON.parse(stdout).verdict, exit]).toEqual([command === 'check' ? 'holds' : 'proved', 0]);
    expect(stderr).toContain('nothing to check');
  });

  test('a stuck path is undecided, and with --strict bad input', async () => {
    const [lenient, strict] = [await check(stuck, '--json'), await check(stuck, '--json', '--strict')];
    expect([lenient.exit, strict.exit]).toEqual([3, 2]);
    expect(JSON.parse(lenient.stdout).diagnostics.map(({ code }) => code)).toEqual(['type-mismatch', 'stuck']);
    expect(JSON.parse(strict.stdout)).toMatchObject({
      verdict: 'error',
      diagnostics: [{ severity: 'error', code: 'type-mismatch', line: 1, column: 45 }],
    });
  });

  test('--all-traces lists each failing path', async () => {
    const { stdout } = await check(failing, '--json', '--all-traces', '-k', '1', '-l', '2');
    const listed = JSON.parse(stdout).traces.map(({ line, column, moves }) => [line, column, moves.length]);
    expect(listed.sort()).toEqual([
      [1, 30, 1],
      [1, 30, 3],
    ]);
  });
});

describe('several files', () => {
  const files = { 'fails.holi': failing, 'a holds.holi': holding, 'stuck.holi': stuck, 'bad.holi': 'int', 'dir/x': '' };

  test('are reported in order, and bad ones do not stop the rest', async () => {
    const cwd = folderWith({ ...files, 'binary.holi': '\x7fELF\x02\0\0\0\x01' });
    const names = ['fail.holi', 'dir', 'binary.holi', 'bad.holi', 'fails.holi', 'a holds.holi'];
    const { stdout, stderr, exit } = await holi(['check', '--json', ...names], { cwd });
    const reports = jsonLines(stdout);
    expect(reports.map(({ file }) => file)).toEqual(names);
    const outcomes = reports.map(({ verdict, diagnostics }) => diagnostics[0]?.code ?? verdict);
    expect([outcomes, exit]).toEqual([['missing-file', 'folder', 'binary-file', 'syntax', 'fails', 'holds'], 2]);
    expect(stderr).toContain('Did you mean `fails.holi`?');
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test('a failure outranks an undecided file, which outranks a safe one', async () => {
    const cwd = folderWith(files);
    const failed = await holi(['check', 'stuck.holi', 'fails.holi', 'a holds.holi'], { cwd });
    expect(failed.stdout).toMatch(/\n3 files: 1 fails, 1 holds, 1 unknown\n$/);
    expect([failed.exit, (await holi(['check', 'stuck.holi', 'a holds.holi'], { cwd })).exit]).toEqual([1, 3]);
  });
});

describe('--save', () => {
  test('writes a trace that replays, and never replaces another file', async () => {
    const cwd = folderWith({ 'a.holi': failing });
    const save = () => holi(['check', 'a.holi', '--save', 'new/traces'], { cwd });
    const first = join(cwd, 'new/traces/a-1-30.trace');
    await save();
    expect((await holi(['replay', 'a.holi', first], { cwd })).exit).toBe(1);
    writeFileSync(first, 'mine');
    await save();
    await save();
    expect(readdirSync(join(cwd, 'new/traces')).sort()).toEqual(['a-1-30-2.trace', 'a-1-30.trace']);
    expect(readFileSync(first, 'utf8')).toBe('mine');
  });

  test('that cannot write says so, and the report is still printed', async () => {
    const cwd = folderWith({ 'a.holi': failing });
    const { stdout, stderr, exit } = await holi(['check', 'a.holi', '--save', 'a.holi'], { cwd });
    expect([stdout.includes('1 fails'), stderr.includes('cannot be written'), exit]).toEqual([true, true, 2]);
  });
});

describe('a run that is cut short', () => {
  test('by --timeout is undecided', async () => {
    const { stdout, exit } = await check(endless.replace('x != 3', '1'), '--json', '--timeout', '0.2');
    expect([JSON.parse(stdout).assertions.at(-1), exit]).toMatchObject([
      { verdict: 'unknown', reason: 'time ran out' },
      3,
    ]);
  });

  test('by Ctrl-C keeps the failure that it had announced', async () => {
    const cwd = folderWith({ 'a.holi': endless, 'b.holi': endless });
    const child = startHoli(['check', '--json', '--timeout', '0', 'a.holi', 'b.holi'], { cwd });
    expect(String(await once(child.stderr, 'data'))).toBe('found: a.holi:2:30 fails in 1 move\n');
    child.kill('SIGINT');
    const [stdout, exit] = await Promise.all([text(child.stdout), exitOf(child)]);
    expect([jsonLines(stdout).map(verdicts), exit]).toEqual([
      [
        ['fails', 'unknown'],
        ['unknown', 'unknown'],
      ],
      1,
    ]);
  });

  test('by a closed pipe ends quietly, and never as if all were safe', async () => {
    const cwd = folderWith({ 'holds.holi': holding, 'fails.holi': failing });
    const closed = async (...names) => {
      const child = startHoli(['check', ...names], { cwd });
      child.stdout.destroy();
      return Promise.all([text(child.stderr), exitOf(child)]);
    };
    expect(await closed('fails.holi')).toEqual(['', 1]);
    expect(await closed('holds.holi', 'fails.holi')).toEqual(['', 3]);
  });
});

test('a closed standard error does not lose the results', async () => {
  const child = startHoli(['check', '--json', '-']);
  child.stderr.destroy();
  child.stdin.end(stuck);
  const [stdout, exit] = await Promise.all([text(child.stdout), exitOf(child)]);
  expect([verdicts(JSON.parse(stdout)), exit]).toEqual([['holds'], 3]);
});

test("control codes in a source or a file's name never reach the output", async () => {
  const name = 'a\x1b]0;b\x07\x9b.holi';
  const cwd = folderWith({ [name]: 'public f (x:int) :(int) = { assert(x /* \x1b[2J\x9b */ != 3) }' });
  for (const flag of ['--json', '--all-traces']) {
    const { stdout, stderr } = await holi(['check', flag, '-l1', '--save', name.slice(1), name, `${name}x`], { cwd });
    expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    expect(flag === '--json' ? jsonLines(stdout)[0].file : stdout).toContain(flag === '--json' ? name : 'a\\x1b]0;b');
  }
});
