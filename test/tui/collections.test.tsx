import { join } from 'node:path';
import { expect, test } from 'vitest';
import { termOf } from '../../src/debugger/describe/paper-term.js';
import { folderWith } from '../cli/holi.js';
import { nodesOf } from '../debugger/game.js';
import { load } from '../support/context.js';
import { debuggerOn, down, left, pane, right } from './screen.js';

const ledger = `var balances : map int int := map(0);
var allowed : map int (map int int) := map(map(0));
public give (who:int, n:int) = { balances[who] := !balances[who] + n };
public allow (a:int, b:int) = { allowed[a][b + 1] := len([a + 1, b]) };
public pick (xs:list int, i:int) :(int) = { xs[i] + len(take(xs, i)) }`;

const counter = `public count (n:int) = { let i = ref 0 in
  while !i < n do { i := !i + 1 } }`;

const open = (text) => debuggerOn(load(text), { width: 130, height: 40 });

test('a move shows the item that it changed, and a map unfolds and folds in the store', async () => {
  const game = await open(ledger);
  const screen = await game.type(':call give((7, 5))\r:call allow((1, 2))\r:call give((7, 1))\r');
  const trace = pane(screen, 'Trace').join(' ');
  expect(trace).toContain('balances[7] 0 → 5');
  expect(trace).toContain('allowed[1][3] 0 → 2');
  expect(trace).toContain('balances[7] 5 → 6');
  expect(pane(screen, 'Store')[0]).toBe('▸ balances = {7 → 6, _ → 0}  [7] was 5');
  const unfolded = await game.type(`\t\t\t\t${right}${down}`);
  expect(pane(unfolded, 'Store').slice(0, 3)).toEqual(['▾ balances', '❯  [7] = 6  was 5', '[_] = 0']);
  expect(pane(await game.type(left), 'Store')[0]).toMatch(/^❯▸ balances = /);
  const details = pane(await game.type(`${down}i`), 'Details');
  expect(details.slice(-5)).toEqual(['[1]', '[3] = 2', '[_] = 0', '[_]', '[_] = 0']);
});

test("O's lists come in each length, unfold in the stack, and branch on their range", async () => {
  const game = await open(ledger);
  const moves = pane(await game.type(':bounds 2 2 1\r'), 'Your move');
  expect(moves.slice(2)).toEqual(['3 call pick(([], i))', '4 call pick(([xs1], i))']);
  expect(await game.type(':call pick(([1, 2], _))\r')).toContain(
    'past the bound loops ≤ 1. Raise it with :bounds K L LOOPS',
  );
  const sides = pane(await game.type(':bounds 2 2 2\r:call pick(([8, 9], _))\r'), 'Your choice');
  expect(sides).toEqual(['❯ 1 in range i ≥ 0 ∧ i < 2  sat', '2 out of range i < 0 ∨ i ≥ 2  sat']);
  expect(await game.type('2')).toContain('The index is out of range at 5:47.');
  expect(pane(await game.type('u1'), 'Your choice').join()).toMatch(/1 this many i ≤ 0.*2 more i > 0/);
  expect(pane(await game.type(`\t\t\t${down}${right}`), 'Stack').slice(1, 4)).toEqual([
    '❯  ▾ xs',
    '[0] = 8',
    '[1] = 9',
  ]);
});

test('the term shows a write to an item and a list as they were written', async () => {
  const game = await open(ledger);
  await game.type(':call allow((1, 2))\r');
  const terms = nodesOf(game.session).flatMap(({ configuration }) => termOf(configuration, {}) ?? []);
  const texts = terms.map(({ before, focus, after }) => `${before}<${focus}>${after}`);
  expect(texts).toContain('(| allowed[1][<2 + 1>] := len([1 + 1, 2]) |)');
  expect(texts).toContain('(| allowed[1][3] := len(<[2]> ++ [2]) |)');
  expect(texts).toContain('(| <allowed[1][3] := 2> |)');
});

test('only a library that needs the bound on loops has it, and its cut is explained', async () => {
  const plain = await open('public f () = { () }');
  expect(await plain.type(':bounds 1 1 1\r')).toContain('This library has no loop and takes no list');
  expect(plain.text()).not.toContain('loops ≤');
  const game = await open(counter);
  expect(game.text()).toContain('loops ≤ 4');
  const cut = pane(await game.type(':bounds 4 4 1\r111'), 'End of the path').join(' ');
  expect(cut).toContain('one more round of a loop would go past the bound loops ≤ 1');
  await game.type(':bounds 4 4 9\rc12');
  const file = join(folderWith(), 'a.trace');
  await game.type(`:bounds 4 4 1\r:save ${file}\rg:load ${file}\r`);
  expect(game.text()).toContain('loops ≤ 3');
});

test('a breakpoint stops each round of a loop that is all on one line', async () => {
  const game = await open(counter);
  await game.type(':break 2\r:call count(3)\rcc');
  expect(game.text()).toContain('Breakpoint on line 2.');
  expect(pane(game.text(), 'Store')[0]).toMatch(/^i@\d+ = 2/);
});
