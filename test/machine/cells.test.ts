import { expect, test } from 'vitest';
import { unbounded } from '../../src/core/bounds.js';
import { nameOf } from '../../src/machine/knowledge.js';
import { openings, publicMethods, symbolicMoves } from '../../src/machine/opponent.js';
import { after, globalOf, start, traceOf } from './driving.js';

/** Every move that O has on its first opening. */
const ways = (at) =>
  symbolicMoves(at, openings(at)[0], unbounded).map(({ configuration }) => traceOf(configuration).at(-1));

test('a cell is shared once a move carries it, and not before', () => {
  const library = 'public make (n:int) :(ref int) = { let hidden = ref 1 in let given = ref n in given };';
  expect(traceOf(after(library, 'call make(4)'))).toEqual(['call make(4)', 'ret make(given#1) with given#1 := 4']);
});

test("a global's bare name is its cell", () => {
  const library = 'int total := 3; public leak (u:unit) :(ref int) = { total };';
  const at = after(library, 'call leak()', 'call leak() with total := 9');
  expect([traceOf(at)[1], globalOf(at, 'total')]).toEqual(['ret leak(total) with total := 3', '9']);
});

test('all that a shared cell leads to is shared, and its methods become public', () => {
  const library = `public make (u:unit) :(ref (ref int * (unit -> unit))) = {
    let inner = ref 1 in let poke = fun (v:unit) :(unit) -> () in let outer = ref (inner, poke) in outer };`;
  const at = after(library, 'call make()');
  expect(traceOf(at)[1]).toBe('ret make(outer#1) with outer#1 := (inner#2, poke#3), inner#2 := 1');
  expect(publicMethods(at).map((method) => nameOf(method, at))).toEqual(['make', 'poke#3']);
});

test('only what a shared cell holds when the move is made counts', () => {
  const library = `public fill (box:ref (ref int)) :(unit) = {
    let brief = ref 1 in let lasting = ref 2 in box := brief; box := lasting };`;
  expect(traceOf(after(library, 'call fill(box)'))[1]).toBe(
    'ret fill(()) with cell#1 := lasting#3, cell#2 := x1, lasting#3 := 2',
  );
});

test('every move of O overwrites every shared cell, a pair part by part', () => {
  const library = `import wait :(ref (int * (unit -> unit)) -> unit)
    public f (u:unit) :(unit) = { let c = ref (1, f) in wait(c); wait(c) };`;
  expect(ways(after(library, 'call f()'))).toEqual(['ret wait(()) with c#1 := (x1, c_fun#2)']);
  expect(traceOf(after(library, 'call f()', 'ret wait()', 'call f()')).slice(3, 5)).toEqual([
    'call wait(c#1) with c#1 := (x1, c_fun#2)',
    'call f(()) with c#1 := (x2, c_fun#3)',
  ]);
});

test('O chooses a fresh cell, or one that it made earlier in the same move', () => {
  expect(ways(start('public f (p:ref int * ref int) :(unit) = { () };'))).toEqual([
    'call f((cell#1, cell#2)) with cell#1 := x1, cell#2 := x2',
    'call f((cell#1, cell#1)) with cell#1 := x1',
  ]);
});

test('or any shared cell, but only of the same type', () => {
  const library =
    'public f (c:ref int) :(ref int * ref unit) = { let mine = ref 0 in let other = ref () in (mine, other) };';
  const given = ways(after(library, 'call f(c)')).map((text) => text.split(' with ')[0]);
  expect(given).toEqual(['call f(cell#4)', 'call f(cell#1)', 'call f(mine#2)']);
});

test('it has the same choice inside a shared cell', () => {
  expect(ways(start('public f (p:ref int * ref (ref int)) :(unit) = { () };'))).toEqual([
    'call f((cell#1, cell#2)) with cell#1 := x1, cell#2 := cell#3, cell#3 := x2',
    'call f((cell#1, cell#2)) with cell#1 := x1, cell#2 := cell#1',
  ]);
});

test('n cells in one move can alias in as many ways as a set of n has partitions', () => {
  const counts = [1, 2, 3, 4, 5].map((count) => {
    const type = Array(count).fill('ref int').join(' * ');
    return ways(start(`public f (p:${type}) :(unit) = { () };`)).length;
  });
  expect(counts).toEqual([1, 2, 5, 15, 52]);
});

test('too many ways are refused, not listed', () => {
  const type = Array(12).fill('ref int').join(' * ');
  expect(() => ways(start(`public f (p:${type}) :(unit) = { () };`))).toThrow('more than 20,000 ways');
});

test('a write through one alias is read through the other', () => {
  const library =
    'public f (p:ref int * ref int) :(int * int) = { fst p := 1; snd p := 2; (!(fst p), fst p == snd p) };';
  expect(traceOf(after(library, 'call f((a, a))'))[1]).toBe('ret f((2, 1)) with cell#1 := 2');
  expect(traceOf(after(library, 'call f((a, b))'))[1]).toBe('ret f((1, 0)) with cell#1 := 1, cell#2 := 2');
});
