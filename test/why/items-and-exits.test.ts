import { expect, test } from 'vitest';
import { reportPlay } from '../../src/trace/replay/outcome.js';
import { inquire } from '../../src/why/inquiry.js';
import { historyOf } from '../../src/why/watch.js';
import { Words } from '../../src/why/words.js';
import { load } from '../support/context.js';
import { replayText } from '../trace/playing.js';

const played = (library, moves) => replayText(load(library), moves.replaceAll('; ', '\n'));

function why(library, moves) {
  const { end, model } = played(library, moves);
  return reportPlay(end, model).why;
}

const bank = `import pay :(int * int -> unit)
var balances : map int int := map(0);
int ether := 0;
invariant !ether >= sum(!balances);
public deposit (who:int, amount:int) = {
  balances[who] := !balances[who] + amount;
  ether := !ether + amount };
public withdraw (who:int) = {
  let amount = !balances[who] in
  require(amount > 0 && amount <= !ether);
  ether := !ether - amount;
  pay(who, amount);
  balances[who] := 0 };`;

const theft = 'call deposit(0, 1); call deposit(1, 1); call withdraw(0); call withdraw(0); ret pay(); ret pay()';

test('one key of a map goes stale, behind a `require`', () => {
  expect(why(bank, theft).at(-1)).toBe(
    'withdraw (move 5) checked balances[0] = 1 at line 9, then called pay at line 12, which let the client re-enter. ' +
      'Meanwhile another withdraw (move 7) changed balances[0] 1 → 0 at line 13 and ether 1 → 0 at line 11, ' +
      'so the check was stale. The write to balances[0] at line 13 came too late, after pay returned.',
  );
});

test('a write to a key that is still to come is too late', () => {
  const always = bank.replace('invariant !ether >= sum(!balances)', 'invariant always !ether >= !balances[1]');
  expect(why(always, 'call deposit(0, 1); call deposit(1, 1); call withdraw(0); call withdraw(0)').at(-1)).toContain(
    'The write to balances[0] at line 13 comes too late: it still waits for pay to return.',
  );
});

test('a re-entrant call on another key makes nothing stale', () => {
  const library = bank
    .replace('>= sum(!balances)', '!= 0 || !balances[9] == 0')
    .replace('balances[who] := 0', 'balances[who] := 0; balances[9] := 1');
  const lines = why(
    library,
    'call deposit(0, 1); call deposit(1, 1); call withdraw(0); call withdraw(1); ret pay(); ret pay()',
  );
  expect(lines.join('\n')).not.toContain('balances[0]');
});

const table = `var m : map int (map int int) := map(map(0));
public set (a:int, b:int, v:int) = { m[a][b] := v };
public get (a:int, b:int) = { assert(!m[a][b] < 5) };`;

test('an item was last written at its own key', () => {
  expect(why(table, 'call set(1, 2, 7); call set(1, 3, 8); call set(2, 2, 9); call get(1, 2)')).toEqual([
    'm[1][2] = 7, written at line 2 in move 1 (call set)',
    '  v = 7, chosen by the client in move 1 (call set)',
    'a = 1, chosen by the client in move 7 (call get)',
    'b = 2, chosen by the client in move 7 (call get)',
  ]);
});

test('with symbols for keys, only a model says which write that is', () => {
  const { end, model } = played(
    table,
    'call set(p, 0, 7); call set(q, 0, 0); call get(r, 0); where p = 1, q = 2, r = 1',
  );
  const first = (values) => inquire({ kind: 'rule' }, new Words(historyOf(end), {}), values).causes[0];
  expect([first(model).name, first(model).at.move]).toEqual(['m[1][0]', 1]);
  expect([first(undefined).name, first(undefined).at.move]).toEqual(['m', 3]);
});

test('an item that was written along with a map of symbolic keys has the value that a read gives', () => {
  const library = `var m : map int int := map(0);
public set (a:int) = { m[a] := 7; m := !m };
public get () = { assert(!m[1] < 5) };`;
  const { end } = played(library, 'call set(p); call get(); where p = 1');
  const words = new Words(historyOf(end), {});
  const [{ name, value }] = inquire({ kind: 'rule' }, words, undefined).causes;
  expect([name, words.value(value)]).toEqual(['m[1]', '7 * (x1 == 1)']);
});

test('a write that a revert undid is not the last, and one before a throw is', () => {
  const library = `int n := 0;
public set (v:int) = { n := v; require(v != 2); if v == 3 then { throw } };
public inner () = { try { n := 4; revert } catch { () } };
public test () = { assert(!n == 0) };`;
  expect(why(library, 'call set(1); call set(2); call inner(); call test()')[0]).toBe(
    'n = 1, written at line 2 in move 1 (call set)',
  );
  expect(why(library, 'call set(1); call set(3); call test()')[0]).toBe(
    'n = 3, written at line 2 in move 3 (call set)',
  );
});

test('a failure in a `catch` comes from the exit that it caught', () => {
  const library = `import cb :(unit -> unit)
private need (x:int) = { require(x > 0) };
public f (x:int) = { try { need(x); cb() } catch { assert(0) } };`;
  expect(why(library, 'call f(0)')).toEqual([
    'revert, reached at line 2 in move 1 (call f)',
    '  x > 0, false at line 2 in move 1 (call f)',
  ]);
  expect(why(library, 'call f(1); revert cb')).toEqual(['revert, chosen by the client in move 3 (revert cb)']);
});

test('an index out of range has the list and the index, after a loop', () => {
  const library = (use) => `var xs : list int := [4, 5];
public f (n:int) = { let i = ref 0 in
  while !i < n do { i := !i + 1 };
  ${use} };`;
  for (const use of ['!xs[!i]; ()', 'xs[!i] := 0'])
    expect(why(library(use), 'call f(2)')).toEqual([
      'xs = [4, 5], initial value, from line 1',
      'i = 2, written at line 3 in move 1 (call f)',
      '  i = 1, written at line 3 in move 1 (call f)',
    ]);
});

test("an invariant's variables are not the client's", () => {
  const library = `var m : map int int := map(0);
invariant forall a, b -> a == b || !m[a] + !m[b] < 2;
public set (k:int) = { m[k] := 1 };`;
  const lines = why(library, 'call set(3); call set(4)');
  expect(lines.slice(0, 2).map((line) => line.replace(/[34]/, 'N'))).toEqual([
    'a = N, taken for the `forall` at line 2',
    'b = N, taken for the `forall` at line 2',
  ]);
  expect(lines).toContain('m[3] = 1, written at line 3 in move 1 (call set)');
});
