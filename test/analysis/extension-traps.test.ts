import { describe, expect, test } from 'vitest';
import { bothWays, verdicts } from './both-searches.js';

// Libraries on which a reduction gives a wrong verdict if it is careless of maps, lists, loops, invariants or `==`.

describe('maps and lists', () => {
  test('a slice keeps the method that writes a part of a key', () => {
    const text = `int row := 0; var m : map (int * int) int := map(0);
      public move () = { row := 1 };
      public put () = { m[(!row, 0)] := 5 };
      public test () = { assert(!m[(1, 0)] == 0) };`;
    expect(verdicts(text, 1, 3)).toEqual([5]);
  });

  test('a slice keeps the method that writes a part of a key that is read', () => {
    const text = `int row := 0; var m : map (int * int) int := map(0);
      public move () = { row := 1 };
      public test () = { m[(1, 0)] := 5; assert(!m[(!row, 0)] == 0) };`;
    expect(verdicts(text, 1, 2)).toEqual([3]);
  });

  test.each(
    bothWays(`var m : map int int := map(0);
      public run (x:int) = { m[if x then 1 else 2] := get(); assert(!m[1] == 0) };`),
  )('merging tells apart the keys of a write that waits for its item', (text) => {
    expect(verdicts(text, 1, 1)).toEqual([3]);
  });

  test.each(
    bothWays(`var m : map int (map int int) := map(map(0));
      public run (x:int) = { m[if x then 1 else 2][get()] := 7; assert(!m[1][0] == 0) };`),
  )('merging tells apart the keys of a write that waits for another key', (text) => {
    expect(verdicts(text, 1, 1)).toEqual([3]);
  });

  test('merging tells one key written twice from two keys', () => {
    const text = `var m : map int int := map(0);
      public put (k:int) = { m[k] := 1 };
      public test () = { assert(sum(!m) < 2) };`;
    expect(verdicts(text, 1, 3)).toEqual([5]);
  });

  test('a slice keeps the methods through which a closure leaves in a list', () => {
    const text = `var all : list (unit -> unit) := [];
      public add () = { all := !all ++ [fun () -> assert(0)] };
      public show () :(list (unit -> unit)) = { !all };`;
    expect(verdicts(text, 1, 3)).toEqual([5]);
  });
});

describe('loops', () => {
  test.each(
    bothWays(`int n := 0;
      public run (x:int) = { n := (if x then 0 else 1);
        while !n < 4 do { (if !n == 0 then (cb(); n := 1) else (cb(); n := !n + 1)) }; assert(0) };`),
  )('merging keeps the position that has more rounds left', (text) => {
    expect([verdicts(text, 1, 1, undefined, 2), verdicts(text, 1, 1, undefined, 3)]).toEqual([['holds'], [7]]);
  });

  test('merging keeps the position that has more rounds left, though it comes later', () => {
    const text = `int n := 0;
      public skip () = { cb(); cb(); if !n == 0 then { n := 1 } };
      public run () = { while !n < 3 do { cb(); n := !n + 1 }; assert(0) };`;
    expect(verdicts(text, 1, 2, undefined, 2)).toEqual([11]);
  });

  test('a provider that calls back in a loop does so more than once', () => {
    const text = `int n := 0;
      public tick () = { n := !n + 1; assert(!n < 3) };
      public ping () = { let i = ref 0 in while !i < 3 do { cb(); i := !i + 1 } };`;
    expect([verdicts(text, 2, 1, undefined, 2), verdicts(text, 2, 1, undefined, 3)]).toEqual([['holds'], [11]]);
  });
});

describe('invariants', () => {
  const counter = 'int n := 0; public tick () = { n := !n + 1 }; public ping () = { cb(); cb() };';

  test('are checked when a provider has returned, and those that always hold inside it too', () => {
    expect(verdicts(`${counter} invariant !n < 2; invariant always !n < 2;`, 2, 1)).toEqual([10, 8]);
  });

  test.each(
    bothWays(`var pot : ref int := ref 0; invariant !(!pot) == 0;
      public lend (x:int) :(ref int) = { (if x then !pot := 0 else !pot := 1); !pot };`),
  )('see what the library left in a shared cell', (text) => {
    expect(verdicts(text, 1, 1)).toEqual([2]);
  });

  test('see what O wrote to a shared cell when it called an unrelated method', () => {
    const text = `var pot : ref int := ref 0; invariant !(!pot) == 0;
      public lend () :(ref int) = { !pot := 0; !pot };
      public idle () = { () };`;
    expect(verdicts(text, 1, 2)).toEqual([4]);
  });

  test.each(['==', '!='])('see what O wrote to a shared cell in a call that has reverted', (sign) => {
    const text = `var pot : ref int := ref 0; int kept := 0; invariant !(!pot) != 7;
      public keep (c:ref int) = {
        if !kept then ((if !(!pot) ${sign} 7 then !pot := 0 else !pot := 0); cb(); revert)
        else (c := 0; pot := c; kept := 1) };`;
    expect(verdicts(text, 1, 2)).toEqual([6]);
  });

  test("see what an unrelated method wrote to a cell of O's", () => {
    const text = `var pot : ref int := ref 0; invariant !(!pot) == 0;
      public keep (c:ref int) = { c := 0; pot := c };
      public spoil (c:ref int) = { c := 1 };`;
    expect(verdicts(text, 1, 2)).toEqual([4]);
  });
});

describe('a library that compares methods', () => {
  test.each(
    bothWays(`public run (f:unit -> unit, g:unit -> unit, x:int) = {
      if f != g then { let h = (if x then f else g) in cb(); assert(h == f) } };`),
  )("tells one of O's in two places from two", (text) => {
    expect(verdicts(text, 1, 1)).toEqual([3]);
  });

  test.each(
    bothWays(`int a := 0; int b := 0;
      public run (f:unit -> unit, g:unit -> unit, x:int) = { a := f; b := (if x then f else g); cb(); assert(!a == !b) };`),
  )('does so even where its types do not say that they are methods', (text) => {
    expect(verdicts(text, 1, 1)).toEqual([3]);
  });

  test('tells apart two closures of the same code and values', () => {
    const text = `fun last := nothing; private nothing () = { () };
      public make () :(unit -> unit) = { let f = fun () -> () in last := f; f };
      public back (f:unit -> unit) = { assert(f != !last) };`;
    expect(verdicts(text, 1, 2)).toEqual([3]);
  });

  test('keeps two closures of the same code that O holds, and every method that hands one out', () => {
    const text = `int n := 0;
      public make () :(unit -> unit) = { fun () -> n := !n + 1 };
      public both (f:unit -> unit, g:unit -> unit) = { if f != g then { n := 0; f(); g(); assert(!n < 2) } };`;
    expect(verdicts(text, 2, 3, 7)).toEqual([5]);
  });

  test('can be handed one of its own that nothing else relates to', () => {
    const text = `private secret () = { () };
      public leak () :(unit -> unit) = { secret };
      public test (f:unit -> unit) = { assert(f != secret) };`;
    expect(verdicts(text, 1, 2)).toEqual([3]);
  });
});
