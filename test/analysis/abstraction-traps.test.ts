import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { sharedLock, withLateWrite } from '../../bench/shared-lock.js';
import { check } from '../../src/analysis/check.js';
import { checkPlainly } from '../../src/analysis/plain-search.js';
import { context, contextWithin, load } from '../support/context.js';
import { abstractly, floorsIn } from './abstractly.js';
import { imports, outcomes, search, verdicts } from './both-searches.js';

// Each library here fails only in a way that one careless abstraction would miss.

/** Enough writers to make `lock` a lock. */
const guarded = `int lock := 0;
  ${[1, 2, 3, 4].map((at) => `public g${at} () = { if !lock == 0 then { lock := 1; lock := 0 } };`).join('\n')}`;

/** The last assertion fails in so many moves, and no game with these precisions says that it takes more. */
function failsIn(moves, text, bounds, precisions = {}) {
  const program = load(`${imports}${text}`);
  expect(outcomes(checkPlainly(program, { ...bounds, moves }, context, false)).at(-1)).toBe(moves);
  for (const forgets of [false, true])
    expect(floorsIn(program, bounds, (name) => precisions[name] ?? 'blurred', forgets).at(-1)).toBeLessThanOrEqual(
      moves,
    );
  expect(abstractly(program, bounds).at(-1)).toBe(moves);
}

describe('a blurred global', () => {
  test('may change in a callback', () => {
    const text = `int a := 0; public bump () = { a := !a + 1 };
      public f () = { let old = !a in cb(); assert(!a == old) };`;
    failsIn(5, text, { k: 2, l: 1 });
  });

  test('may differ from key to key', () => {
    const text = `var m : map int int := map(0); public put (x:int) = { m[x] := 1 };
      public f (x:int, y:int) = { assert(!m[x] == !m[y]) };`;
    failsIn(3, text, { k: 1, l: 2 });
  });

  test('is not the map that was read before the callback', () => {
    const text = `var m : map int int := map(0); public put (x:int) = { m[x] := 1 };
      public f (x:int) = { let old = !m in cb(); assert(old[x] == !m[x]) };`;
    failsIn(5, text, { k: 2, l: 1 });
  });

  test('is not a summed map that looks the same', () => {
    const text = `var m : map int int := map(0); public move (x:int) = { m[x] := !m[x] - 1; m[0] := !m[0] + 1 };
      public g (x:int) = { let old = !m in cb(); assert(old[x] == !m[x] || old[0] == 0) };`;
    failsIn(7, text, { k: 2, l: 2 }, { m: 'summed' });
  });

  test('keeps its sum, where positions differ in nothing else', () => {
    const text = `var m : map int int := map(0); public add (x:int) = { m[x] := !m[x] + 1 };
      public f () = { assert(sum(!m) < 3) };`;
    failsIn(7, text, { k: 1, l: 4 }, { m: 'summed' });
  });

  test('does not make a loop count rounds that are free', () => {
    const text = `int n := 0; public set () = { n := 9 };
      public f () = { let i = ref 0 in while !i < !n do { i := !i + 1 }; assert(!i != 9) };`;
    failsIn(3, text, { k: 1, l: 2, loops: 2 });
  });
});

describe('a stand-in', () => {
  const withdraw = `int b := 1;
    public f () = { if !lock == 0 && !b > 0 then { lock := 1; cb(); b := !b - 1; assert(!b >= 0); lock := 0 } };`;
  const held = 'public f () = { if !lock == 0 then { lock := 1; cb(); assert(!lock == 1); lock := 0 } };';
  const exact = { b: 'exact' };

  test('opens the lock if any method may', () => {
    failsIn(9, `${guarded} public reset () = { lock := 0 }; ${withdraw}`, { k: 2, l: 2 }, exact);
  });

  test('opens the lock for just a callback', () => {
    failsIn(
      11,
      `${guarded} public lend () = { let old = !lock in lock := 0; cb(); lock := old }; ${withdraw}`,
      { k: 3, l: 1 },
      exact,
    );
  });

  test('gives O a fresh l', () => {
    const text = `int n := 0; public ping () = { cb(); cb() }; public f () = { n := !n + 1; assert(!n < 2) };`;
    failsIn(7, text, { k: 2, l: 1 }, { n: 'exact' });
  });

  test('gives way to a method that makes the lock symbolic', () => {
    const reset = 'public reset (x:int) = { let own = ref 1 in own := x; lock := !own };';
    failsIn(9, `${guarded} ${reset} ${withdraw}`, { k: 2, l: 2 }, exact);
  });

  test('gives way to a method whose own cell O can change', () => {
    const reset = 'public reset () = { let own = ref 1 in give(fun () -> own := 0); if !own == 0 then { lock := 0 } };';
    failsIn(9, `${guarded} ${reset} ${held}`, { k: 3, l: 1 });
  });

  test('gives way to a method that reads what cannot be blurred', () => {
    const reset = `var xs : list int := []; public grow () = { xs := [1] };
      public reset () = { if len(!xs) > 0 then { lock := 0 } };`;
    failsIn(7, `${guarded} ${reset} ${held}`, { k: 2, l: 2 });
  });

  test('gives way to a method that learns from calls and then undoes them', () => {
    const text = `int b := 0; ${guarded}
      public mark () = { b := 1; lock := 5 };
      public spy () = { try { (try { cb() } catch { assume(0) }); if !lock == 5 then { revert } } catch { lock := 7 } };
      public f () = { assert(!lock != 7 || !b == 1) };`;
    failsIn(7, text, { k: 2, l: 2 }, exact);
  });
});

describe('a game that forgets', () => {
  test('assumes no invariant but its target', () => {
    const text = `int a := 0; public f () = { a := !a + 1 }; invariant !a < 1; invariant !a < 2;`;
    failsIn(4, text, { k: 1, l: 2 }, { a: 'exact' });
  });

  test('checks the invariant before it forgets', () => {
    failsIn(2, 'int a := 0; public f () = { a := !a + 1 }; invariant !a == 0;', { k: 1, l: 1 }, { a: 'exact' });
  });
});

describe('a call that comes to nothing', () => {
  test('is followed to an assertion just before its revert', () => {
    const program = load('public f (x:int) = { if x > 0 then { assert(1); revert } };');
    expect(check(program, { k: 1, l: 1 }, context).assertions).toMatchObject([{ verdict: 'holds', reached: true }]);
  });

  test('is not one that wrote only to the cell of a closure', () => {
    const text = 'public f () :(unit -> unit) = { let n = ref 0 in fun () -> (n := !n + 1; assert(!n < 2)) };';
    expect(verdicts(text, 1, 3)).toEqual([5]);
  });

  test('does not bring back a symbol whose constraints were forgotten', () => {
    const text = `int b := 0; int open := 0; public set (x:int) = { require(x > 0 && not !open); b := x };
      public undo () = { require(!b > 0); b := 0; open := 1; cb(); revert }; public f () = { assert(!b >= 0) };`;
    expect(verdicts(text, 2, 3, 9)).toEqual(['holds']);
  });
});

describe('many methods behind one lock', () => {
  const lengths = (findings) => findings.map(({ verdict, witness }) => witness?.configuration.trace.length ?? verdict);

  test.each([
    [true, 9],
    [false, 'holds'],
  ])('with a reset (%s) each assertion gets %s, for work in proportion to their number', (resets, outcome) => {
    for (const methods of [10, 40]) {
      const findings = search(sharedLock(methods, resets), { k: 2, l: 2 }, contextWithin(60 * methods));
      expect(lengths(findings)).toEqual(Array(methods).fill(outcome));
      expect(findings.every(({ shortest }) => shortest !== false)).toBe(true);
    }
  });

  test('the vault holds, and fails once `exit` pays before it writes', () => {
    const vault = readFileSync(new URL('../../bench/vault.holi', import.meta.url), 'utf8');
    expect(lengths(search(vault, { k: 3, l: 3 }))).toEqual(Array(8).fill('holds'));
    // The work runs out long before the counterexample is shown to be a shortest one.
    expect(lengths(search(withLateWrite(vault), { k: 3, l: 3 }, contextWithin(1500)))[0]).toBe(10);
  });
});
