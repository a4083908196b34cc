import { describe, expect, test } from 'vitest';
import { check, parse, prove, replay } from '../../src/index.js';
import { fault } from '../analysis/faults.js';
import { holi, jsonLines } from '../cli/holi.js';
import { sampleText } from '../support/context.js';

async function whyOf(text: string, options = {}): Promise<string[]> {
  const { assertions } = await check(parse(text), options);
  return assertions.find(({ counterexample }) => counterexample).counterexample.why;
}

/** Why a play fails in which O makes the moves `call …` and `ret …`, and P those in between. */
async function whyOfPlay(text: string, moves: string): Promise<string> {
  const play = await replay(parse(text), moves.replaceAll('; ', '\n'));
  expect(play.outcome).toBe('fails');
  return play.why.join('\n');
}

const withCallback = (text: string): string => `# set-bounds 4 3 #\nimport cb :(unit -> unit)\n${text}`;

describe("the paper's examples", () => {
  test('dao: a stale check and a late write', async () => {
    expect(await whyOf(sampleText('dao'))).toEqual([
      'balance = -1, written at line 8 in move 7 (ret send)',
      '  balance = 99, written at line 8 in move 5 (ret send)',
      '  m = 100, chosen by the client in move 1 (call withdraw)',
      'withdraw (move 1) checked balance = 100 at line 6, then called send at line 7, which let the client re-enter. ' +
        'Meanwhile another withdraw (move 3) changed balance 100 → 99 at line 8, so the check was stale. ' +
        'The write to balance at line 8 came too late, after send returned.',
    ]);
  });

  test('double free: a write that was undone, and no late one', async () => {
    expect(await whyOf(sampleText('double-free'))).toEqual([
      'allocated = 0, written at line 12 in move 5 (ret readByte)',
      'process (move 1) set allocated to 1 at line 8, then called readByte at line 16, which let the client re-enter. ' +
        'Meanwhile another process (move 3) changed allocated 1 → 0 at line 12, so the earlier allocated was stale.',
    ]);
  });

  test('file lock: no re-entry, but a method that was kept', async () => {
    expect(await whyOf(sampleText('file-lock'))).toEqual([
      'locked = 0, written at line 17 in move 3 (ret useFile)',
      '  !locked == 0, true at line 13 in move 1 (call withFile)',
      'The client was handed write#1 in move 2, while locked was 1. It made the call in move 5, after line 17 had set locked to 0.',
    ]);
  });

  test('flat combiner: the client gets in through a stored method', async () => {
    expect((await whyOf(sampleText('flat-combiner'))).at(-1)).toBe(
      'drain (move 3) checked waiting = 1 at line 21, then called task#1 at line 17, which let the client re-enter. ' +
        'Meanwhile another drain (move 5) changed waiting 1 → 0 at line 24, so the check was stale. ' +
        'The write to waiting at line 24 came too late, after task#1 returned.',
    );
  });
});

describe('what was stale', () => {
  test('an argument, behind a lock that was released early', async () => {
    expect(await whyOf(fault('store'), { k: 8 })).toEqual([
      'v = 1, passed at line 20 in move 7 (ret reducer)',
      '  version = 1, written at line 18 in move 7 (ret reducer)',
      'seen = 2, written at line 12 in move 13 (ret listener#1)',
      '  v = 2, passed at line 20 in move 11 (ret reducer)',
      'dispatch (move 5) read version = 1 at line 20, then called listener#1 at line 12, which let the client re-enter. ' +
        'Meanwhile another dispatch (move 9) changed version 1 → 2 at line 18 and seen 0 → 2 at line 12, so the earlier version was stale. ' +
        'It passed the check at line 15, since line 19 had already set dispatching to 0.',
    ]);
  });

  test('what the inner call checked, with a write in a helper still to come', async () => {
    expect((await whyOf(fault('bank'))).at(-1)).toBe(
      'withdraw (move 3) checked balances at line 19 and set eth to 0 at line 22, then called send at line 23, which let the client re-enter. ' +
        'Meanwhile another withdraw (move 5) checked balances at line 19, which was stale. ' +
        'The write to balances at line 9, called from line 24, comes too late: it still waits for send to return.',
    );
  });

  test('half of an update, seen by another method', async () => {
    const text = withCallback(`int a := 0; int b := 0;
      public move (u:unit) :(unit) = { a := !a + 1; cb();
        b := !b + 1 };
      public audit (u:unit) :(unit) = { assert(!a == !b) };`);
    expect((await whyOf(text)).at(-1)).toMatch(
      /set a to 1 at line 4, then called cb .* audit \(move 3\) read b = 0 at line 6, which was stale. The write to b at line 5 comes too late/,
    );
  });

  test('a lost update, which a later call finds', async () => {
    const text = withCallback(`int n := 0; int done := 0;
      public add (u:unit) :(unit) = { let old = !n in cb();
        n := old + 1; done := !done + 1 };
      public audit (u:unit) :(unit) = { assert(!n == !done) };`);
    expect((await whyOf(text)).at(-1)).toMatch(
      /^add \(move 1\) read n = 0 at line 4, .* changed n 0 → 1 at line 5 and done 0 → 1 at line 5, .* write to n at line 5 came too late/,
    );
  });

  test('a check of one cell that stood for another', async () => {
    const text = withCallback(`int open := 1; int handle := 7;
      public close (u:unit) :(unit) = { open := 0; handle := 0 };
      public use (u:unit) :(unit) = { if !open then (cb(); assert(!handle)) else () };`);
    const story = (await whyOf(text)).at(-1);
    expect(story).toMatch(/checked open = 1 .* close \(move 3\) changed open 1 → 0 at line 4 and handle 7 → 0/);
    expect(story).not.toContain('too late');
  });

  test('a change that several calls made, under more open calls than are examined', async () => {
    const text = withCallback(`int n := 2;
      public wait (u:unit) :(unit) = { cb() };
      public take (u:unit) :(unit) = { if !n > 0 then (cb(); n := !n - 1; assert(!n >= 0)) else () };`);
    const take = 'call take(()); call cb(()); ';
    const done = 'ret cb(()); ret take(()); ';
    const moves = `${'call wait(()); call cb(()); '.repeat(60)}${take}${take}${done}${take}${done}ret cb(())`;
    expect(await whyOfPlay(text, moves)).toContain(
      'Meanwhile several calls, ending with another take (move 127), changed n 2 → 0 at line 5',
    );
  });

  test('a value that mattered only because a write was skipped', async () => {
    const text = withCallback(`int n := 0; int changed := 0;
      public bump (u:unit) :(unit) = { n := 1 };
      public run (u:unit) :(unit) = { let old = !n in cb();
        (if !n == 1 then () else changed := 1); assert(!changed || old) };`);
    expect((await whyOf(text)).at(-1)).toMatch(/read n = 0 at line 5, .* bump \(move 3\) changed n 0 → 1/);
  });
});

describe('nothing is called stale', () => {
  const reentry = 'call run(()); call cb(()); call run(()); call cb(()); ret cb(()); ret run(()); ret cb(())';
  const cases = {
    'without re-entry': [
      'public run (u:unit) :(unit) = { if !n < 2 then (cb(); n := !n + 1; assert(!n < 2)) else () };',
      'call run(()); call cb(()); ret cb(()); ret run(()); call run(()); call cb(()); ret cb(())',
    ],
    'where the outer call knew nothing before it called out': [
      'public run (u:unit) :(unit) = { cb(); n := !n + 1; assert(!n < 2) };',
      reentry,
    ],
    'where the inner call sees what the outer one has just written': [
      'public run (u:unit) :(unit) = { n := !n + 1; assert(!n < 2); cb(); n := !n - 1 };',
      'call run(()); call cb(()); call run(())',
    ],
    'where it would fail without the re-entry too': [
      `public bump (u:unit) :(unit) = { n := 1 };
       public run (u:unit) :(unit) = { let old = !n in cb(); assert(old > 5) };`,
      'call run(()); call cb(()); call bump(()); ret bump(()); ret cb(())',
    ],
    'where the inner call put the value back': [
      `public blink (u:unit) :(unit) = { n := 1; n := 0 };
       public run (u:unit) :(unit) = { if !n == 0 then (cb(); assert(!n == 1)) else () };`,
      'call run(()); call cb(()); call blink(()); ret blink(()); ret cb(())',
    ],
  };
  test.each(Object.entries(cases))('%s', async (_, [methods, moves]) => {
    const why = await whyOfPlay(withCallback(`int n := 0;\n${methods}`), moves);
    expect(why).toMatch(/^(n|old) = \d, /);
    expect(why).not.toMatch(/stale|late|re-enter/);
  });
});

describe('an operand', () => {
  test.each([
    ['int n := 0;\npublic f (u:unit) :(unit) = { assert(!n) };', ['n = 0, initial value, from line 1']],
    ['public f (d:int) :(int) = { 1 / d };', ['d = 0, chosen by the client in move 1 (call f)']],
    ['public f (c:ref int) :(unit) = { assert(!c) };', ['c = 0, written by the client in move 1 (call f)']],
    ['public f (u:unit) :(unit) = { let c = ref 0 in assert(!c) };', ['c = 0, made at line 1 in move 1 (call f)']],
    ['public f (g:unit -> int) :(unit) = { assert(g()) };', ['g() = 0, chosen by the client in move 3 (ret g#1)']],
    [
      'public f (n:int) :(unit) = { if n != 3 then () else assert(0) };',
      ['n != 3, false at line 1 in move 1 (call f)', '  n = 3, chosen by the client in move 1 (call f)'],
    ],
    ['public f (u:unit) :(unit) = { assert(0) };', undefined],
  ])('of %s', async (text, why) => {
    expect(await whyOf(text)).toEqual(why);
  });
});

test('`prove`, `replay` and a failure beyond the bounds say what `check` says', async () => {
  const library = parse(sampleText('double-free'));
  const failing = async (report) => (await report).assertions[0];
  const { why, trace } = (await failing(check(library))).counterexample;
  expect((await failing(prove(library))).counterexample.why).toEqual(why);
  expect((await failing(check(library, { k: 2 }))).beyond.why).toEqual(why);
  expect((await replay(library, trace)).why).toEqual(why);
});

test('the commands print it within 80 columns, and keep a place whole', async () => {
  const blockOf = async (...args) => (await holi(args)).stdout.match(/^ *Why: .*?\n\n/ms)[0];
  const squeezed = (text: string): string => text.replace(/\s+/g, ' ').trim();
  const [{ assertions }] = jsonLines((await holi(['check', 'samples/dao.holi', '--json'])).stdout);
  const block = await blockOf('check', 'samples/dao.holi');
  expect(squeezed(block)).toBe(squeezed(`Why: ${assertions[0].counterexample.why.join(' ')}`));
  expect(block).not.toMatch(/^.{81}|(line|move|=|→)$/m);
  expect(squeezed(await blockOf('replay', 'samples/dao.holi', '--print'))).toBe(squeezed(block));
  expect(await blockOf('run', 'samples/dao.holi', 'samples/clients/dao-attacker.holi')).toContain(
    'm = 50, passed at line 12 of samples/clients/dao-attacker.holi',
  );
});

test('a report can be pasted as a trace, whatever its variables are called', async () => {
  const text = 'int sides := 0; int bounds := 1;\npublic f (where:int) :(unit) = { assert(!sides + !bounds + where) };';
  const { stdout } = await holi(['check', '-'], { input: text });
  expect(stdout).toContain('`bounds` = 1, initial value');
  expect((await replay(parse(text), stdout)).outcome).toBe('fails');
});
