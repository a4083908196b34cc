import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith, holi } from '../cli/holi.js';

const dao = 'samples/dao.holi';
const attacker = 'samples/clients/dao-attacker.holi';
const failure = { file: dao, line: 9, column: 5 };
const values = ({ stdout }) => JSON.parse(stdout).moves.map(({ kind, method, value }) => `${kind} ${method} ${value}`);

describe('holi replay', () => {
  test('plays the shortest counterexample, and prints it where there is no terminal', async () => {
    expect(await holi(['replay', dao])).toEqual({
      exit: 1,
      stderr: '',
      stdout: `\
O  call withdraw(x1)          x1 = 100
P    call send(x1)
O      call withdraw(x2)      x2 = 1
P        call send(x2)
O        ret send(())
P      ret withdraw(())
O    ret send(())

Why: balance = -1, written at line 8 in move 7 (ret send)
       balance = 99, written at line 8 in move 5 (ret send)
       m = 100, chosen by the client in move 1 (call withdraw)
     withdraw (move 1) checked balance = 100 at line 6, then called send at
     line 7, which let the client re-enter. Meanwhile another withdraw
     (move 3) changed balance 100 → 99 at line 8, so the check was stale. The
     write to balance at line 8 came too late, after send returned.

✗ samples/dao.holi:9:5  fails after 7 moves
`,
    });
  });

  test('plays what check prints and what it saves', async () => {
    const folder = folderWith();
    const checked = await holi(['check', dao, '--save', folder]);
    const pasted = await holi(['replay', dao, '-', '--json'], { input: checked.stdout });
    expect([pasted.exit, JSON.parse(pasted.stdout)]).toMatchObject([
      1,
      { version: 1, file: dao, outcome: 'fails', failure },
    ]);
    expect(await holi(['replay', dao, join(folder, readdirSync(folder)[0]), '--json'])).toEqual(pasted);
  });

  test('exits 0 on a trace that does not fail, here in UTF-16', async () => {
    const played = await holi(['replay', dao, '-', '--print'], {
      input: Buffer.from('\uFEFFcall withdraw(101)\r\nret withdraw(())', 'utf16le'),
    });
    expect(played).toMatchObject({ exit: 0, stdout: expect.stringContaining('✓ finished after 2 moves') });
  });

  test('exits 2 on a trace that the library cannot play, and shows the line', async () => {
    expect(await holi(['replay', 'samples/dao-fixed.holi', 'test/trace/version-1/dao.trace'])).toEqual({
      exit: 2,
      stdout: '',
      stderr: `\
test/trace/version-1/dao.trace:6:7: error: Move 4: the trace says \`call send(x2)\`, but the library plays \`ret withdraw(())\`.
 6 |       call send(x2)
   |       ^^^^^^^^^^^^^
`,
    });
  });

  test('says so when there is nothing to play, which is undecided if a path gets stuck', async () => {
    expect(await holi(['replay', 'samples/dao-fixed.holi'])).toMatchObject({
      exit: 0,
      stderr: expect.stringContaining('no counterexample for k ≤ 2, l ≤ 2'),
    });
    const stuck = await holi(['replay', '-'], { input: 'public f (n:int) :(int) = { assert(1); fst n };' });
    expect(stuck).toMatchObject({ exit: 3, stderr: expect.stringContaining('a path gets stuck') });
  });
});

describe('holi client', () => {
  test('prints a client that holi run takes, and that plays the same moves', async () => {
    const written = await holi(['client', dao, 'test/trace/version-1/dao.trace']);
    expect(written).toMatchObject({ exit: 0, stderr: '' });
    const run = await holi(['run', dao, '-', '--json', '--strict'], { input: written.stdout });
    expect([run.exit, run.stderr, JSON.parse(run.stdout).failure]).toEqual([1, '', failure]);
    expect(values(run).join()).toBe(
      'call withdraw 100,call send 100,call withdraw 1,call send 1,ret send (),ret withdraw (),ret send ()',
    );
  });

  test('prints nothing when there is no counterexample', async () => {
    expect(await holi(['client', 'samples/dao-fixed.holi'])).toMatchObject({
      exit: 2,
      stdout: '',
      stderr: expect.stringContaining('Give a TRACE'),
    });
  });
});

describe('holi run', () => {
  const endless = (body) => `import withdraw :(int -> unit) public send (n:int) :(unit) = { () };
    private loop (n:int) :(unit) = { ${body} }; main = { loop(60) }`;

  test('prints the moves and how the run ends', async () => {
    const broken = await holi(['run', dao, attacker]);
    expect([broken.exit, broken.stdout.split('\n').at(-2)]).toEqual([
      1,
      '✗ samples/dao.holi:9:5  fails after 11 moves',
    ]);
    const safe = await holi(['run', 'samples/dao-fixed.holi', attacker, '--json']);
    expect([safe.exit, JSON.parse(safe.stdout)]).toMatchObject([0, { outcome: 'finished', failure: null }]);
  });

  test('shows both places of a mismatch', async () => {
    const { exit, stderr } = await holi(['run', dao, '-'], {
      input: 'public send (n:int) :(int) = { n }; main = { () }',
    });
    expect([exit, stderr.match(/^\S+:\d+:\d+/gm)]).toEqual([2, ['samples/dao.holi:3:8', '-:1:8']]);
  });

  test.each([
    ['loop(n)', [], 'more than 500,000 calls have not returned'],
    ['withdraw(0); loop(n)', [], 'more than 250,000 moves'],
    ['if n then loop(n - 1); loop(n - 1) else ()', ['--timeout', '0.01'], 'time ran out'],
  ])('exits 3 on the endless client %s', async (body, flags, reason) => {
    const { exit, stdout } = await holi(['run', dao, '-', ...flags], { input: endless(body) });
    expect([exit, stdout.split('\n').at(-2)]).toEqual([3, expect.stringContaining(reason)]);
    expect(stdout.split('\n').length).toBeLessThan(210);
  });
});
