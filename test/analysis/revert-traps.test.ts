import { describe, expect, test } from 'vitest';
import { outlookFrom } from '../../src/analysis/outlook.js';
import { prove } from '../../src/analysis/prove.js';
import { assertionsOf } from '../../src/core/program.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { proverFor } from '../../src/proof/prover.js';
import { readTrace } from '../../src/trace/format/read.js';
import { replay } from '../../src/trace/replay/replay.js';
import { context, load } from '../support/context.js';
import { bothWays, imports, verdicts } from './both-searches.js';

// Libraries on which a reduction gives a wrong verdict if it takes every write to last.

const files = `int count := 0;
  public open () :(unit -> unit) = { count := !count + 1; let live = ref 1 in
    fun () -> if !live then { live := 0; count := !count - 1; assert(!count >= 0) } };`;

describe('a slice that discloses something keeps a method that only', () => {
  test('calls back and reverts', () => {
    expect(verdicts(files, 3, 3)).toEqual(['holds']);
    expect(verdicts(`${files} public flash () = { cb(); revert };`, 2, 2)).toEqual([7]);
  });

  test('calls back, and reverts in a helper', () => {
    const text = `${files} private undo () = { revert }; public flash () = { cb(); undo() };`;
    expect(verdicts(text, 2, 2)).toEqual([7]);
  });

  test('has a try open, so that O can revert', () => {
    expect(verdicts(`${files} public guard () = { try { cb() } catch { () } };`, 2, 2)).toEqual([7]);
  });

  test('calls back and reverts, where O keeps a cell', () => {
    const text = `int lent := 0; var pot : ref int := ref 0;
      public lend () :(ref int) = { lent := 1; !pot };
      public audit () = { assert(!lent || !(!pot) == 0) };
      public flash () = { cb(); revert };`;
    expect(verdicts(text, 2, 2)).toEqual([7]);
  });
});

test('O may revert a call of the slice because an unrelated method has a try open', () => {
  const text = `int count := 0;
    public open () = { require(!count == 0); count := 1; give(fun () -> assert(!count == 1)) };`;
  expect(verdicts(text, 3, 2)).toEqual(['holds']);
  expect(verdicts(`${text} public guard () = { try { cb() } finally { () } };`, 2, 2)).toEqual([7]);
});

describe('merging tells apart stacks that differ only in what', () => {
  test.each(
    bothWays(`int n := 0;
      public run (x:int) = { (if x then n := 1 else n := 2); try { n := 0; cb() } catch { assert(!n == 1) } };`),
  )('a try saved', (text) => {
    expect(verdicts(text, 1, 1)).toEqual([3]);
  });

  test.each(
    bothWays(`public run (c:ref int, x:int) = {
      (if x then c := 1 else c := 2); try { c := 0; cb() } catch { assert(!c == 1) } };`),
  )('a try saved in a cell that is shared', (text) => {
    expect(verdicts(text, 1, 1)).toEqual([3]);
  });

  test.each(
    bothWays(`int busy := 0;
      public run (x:int) = { let early = ref 1 in
        try { busy := 1; let late = ref 1 in let c = (if x then early else late) in
          c := 0; give(fun () -> assert(!busy || !c == 0)); revert } catch { () } };`),
  )('a try saved: one cell was made before it, and the other since', (text) => {
    expect(verdicts(text, 1, 2)).toEqual([5]);
  });

  test("a call of O's saved", () => {
    const text = `int n := 0; int busy := 0;
      public set () = { require(not !busy); n := 1 };
      public flash () = { busy := 1; n := 0; let seen = ref 0 in
        give(fun () -> if !busy then () else if !seen then () else (seen := 1; assert(!n == 0))); revert };`;
    expect(verdicts(text, 1, 3)).toEqual([7]);
  });

  test('a call saved that was made before the search began', () => {
    const program = load(`${imports} int n := 0; int open := 0; int steps := 0;
      public arm () = { require(!open == 0 && !steps == 0); n := 1 };
      public walk () = { require(!open && !steps < 4); steps := !steps + 1 };
      public flash () = { require(!open == 0); open := 1; n := 0; cb(); require(!steps != 4); open := 0; steps := 4 };
      public test () = { assert(!open || !n == 0) };`);
    const trace = readTrace({ name: 'start.trace', text: 'call arm\nret arm\ncall flash\ncall cb' }, program);
    const { configuration } = replay(initialConfiguration(program), trace, context.solver, context.checkTime);
    expect(outlookFrom(configuration, { k: 2, l: 4 }, context)).toMatchObject({ kind: 'fails', moves: 15 });
  });
});

test('merging tells apart finally blocks by how their bodies ended', () => {
  const text = `public run (x:int) = { try { try { if x then throw else () } finally { cb() }; assert(0) } catch { assert(0) } };`;
  expect(verdicts(text, 1, 1)).toEqual([3, 3]);
});

test('a slice keeps the method that decides whether a helper throws', () => {
  const text = `int armed := 0; int lock := 0;
    public arm () = { armed := 1 };
    private risky () = { if !armed then throw else () };
    public run () = { assert(!lock == 0); lock := 1; risky(); lock := 0 };`;
  expect(verdicts(text, 2, 3)).toEqual([5]);
});

test('O throws only where the library says that it may', () => {
  const text = 'int lock := 0; public run () = { assert(!lock == 0); lock := 1; cb(); lock := 0 };';
  expect([verdicts(text, 1, 2), verdicts(`# client-throws # ${text}`, 1, 2)]).toEqual([['holds'], [5]]);
});

describe("O hands back a method of the library's, which may end as none of its own can:", () => {
  const locking = `int lock := 0; invariant !lock == 0;
    public run (f:unit -> unit) = { if !lock == 0 then { lock := 1; f(); lock := 0 } };`;
  const lending = `int lent := 0;
    public run (f:int -> int) = { lent := 1; give(fun () -> assert(!lent == 1)); f(0); () };`;

  test.each([
    ['a public method that throws', `${locking} public refuse () = { throw };`, 2, 2],
    [
      'a closure that throws in a helper',
      `${locking} private no () = { throw }; public make () :(unit -> unit) = { fun () -> no() };`,
      3,
      4,
    ],
    ['a method that reverts', `${lending} public refuse (x:int) :(int) = { require(x); x };`, 2, 5],
  ])('%s', (_, text, k, moves) => {
    expect(verdicts(text, k, 2, moves)).toEqual([moves]);
    const program = load(imports + text);
    const goal = { kind: 'fails', term: assertionsOf(program)[0] };
    expect(proverFor(program, context.checkTime).attempt(goal, context, 1).kind).not.toBe('proved');
  });

  test('but not one of another type', () => {
    const [{ verdict }] = prove(load(`${locking} public refuse (x:int) = { throw };`), context).assertions;
    expect(verdict).toBe('proved');
  });
});
