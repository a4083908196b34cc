import { describe, expect, test } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { FlowSummary } from '../../src/analysis/flow/summary.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { unknown } from '../../src/solver/solver.js';
import { context, contextWithin, load } from '../support/context.js';
import { imports, outcomes, search, verdicts } from './both-searches.js';

// Each reduction, on a library where a careless version of it gives a wrong verdict.

describe('a call that changes nothing', () => {
  test('is still searched for failures', () => {
    expect(verdicts('public peek (x:int) :(unit) = { cb(); assert(x != 7) };', 1, 1)).toEqual([3]);
  });

  test('still matters if it discloses a closure', () => {
    const text = 'public make (u:unit) :(unit -> unit) = { fun (u:unit) :(unit) -> assert(0) };';
    expect([verdicts(text, 1, 1), verdicts(text, 1, 2)]).toEqual([['holds'], [3]]);
  });
});

describe('merging', () => {
  test('keeps the configuration that has more of l left, though it comes later', () => {
    const text = `int n := 0;
      public step (u:unit) :(unit) = { if !n < 2 then n := !n + 1 else () };
      public leap (u:unit) :(unit) = { if !n == 0 then (n := -9; cb(); cb(); n := 2) else (if !n < 0 then () else ()) };
      public last (u:unit) :(unit) = { assert(!n != 2) };`;
    expect(verdicts(text, 1, 2)).toEqual([7]);
  });

  test('tells apart stacks that wait at different places', () => {
    expect(verdicts('public run (u:unit) :(unit) = { cb(); cb(); assert(0) };', 1, 1)).toEqual([5]);
  });

  test('tells apart frames that hold different values', () => {
    const text = 'public run (x:int) :(unit) = { assert((if x then 1 else 2) + get() * 0 == 1) };';
    expect(verdicts(text, 1, 1)).toEqual([3]);
  });

  test('tells one symbol in two places from two symbols', () => {
    const text = `int a := 0; int b := 0;
      public same (x:int) :(unit) = { a := x; b := x };
      public both (p:int * int) :(unit) = { a := fst p; b := snd p };
      public test (u:unit) :(unit) = { assert(!a == !b) };`;
    expect(verdicts(text, 1, 2)).toEqual([3]);
  });

  test('tells one cell in two places from two cells', () => {
    const text = `public run (x:int) :(unit) = {
      let a = ref 0 in let b = (if x then ref 0 else a) in cb(); a := 1; assert(!b == 0) };`;
    expect(verdicts(text, 1, 1)).toEqual([3]);
  });

  test('tells a shared cell from a private one', () => {
    const text = `import lend :(ref int -> unit)
      public run (x:int) :(unit) = { let c = ref 0 in (if x then cb() else lend(c)); c := 0; cb(); assert(!c == 0) };`;
    expect(verdicts(text, 1, 1)).toEqual([5]);
  });

  test('between branches keeps what the earlier ones decided', () => {
    const flips = Array.from({ length: 8 }, () => '(if get() then n := !n * 2 + 1 else n := !n * 2)').join('; ');
    const within = Array.from({ length: 8 }, (_, at) => `(if x > ${at} then n := !n + 1 else ())`).join('; ');
    const text = (body, wrong) => `int n := 0; public run (x:int) :(unit) = { ${body}; assert(!n != ${wrong}) };`;
    expect([verdicts(text(flips, 170), 1, 1), verdicts(text(within, 6), 1, 1)]).toEqual([[17], [1]]);
  });

  test('makes 2 to the 30 paths of one call few', () => {
    const parts = Array.from({ length: 30 }, (_, at) => `(if snd p${at} > 0 then n := !n + 1 else ())`);
    const lets = parts.map((part, at) => `let p${at} = ${at ? `fst p${at - 1}` : 'p'} in ${part};`).join(' ');
    const type = Array(31).fill('int').join(' * ');
    const text = `int n := 0; public run (p:${type}) :(unit) = { ${lets} assert(!n != 29); assert(!n != 31) };`;
    expect(outcomes(check(load(text), { k: 1, l: 1 }, context))).toEqual([1, 'holds']);
  });
});

describe('forgetting dead symbols', () => {
  const run = (condition, assertion) => `public run (p:int * int * int * int) :(unit) = {
    let x = fst (fst (fst p)) in let y = snd (fst (fst p)) in let z = snd (fst p) in let u = snd p in
    if ${condition} then cb(); assert(${assertion}) else () };`;

  test.each([
    ['a chain through dead ones', 'x < y && u < 5 && z < u && y < z', 'x < 2', 'x < 1'],
    ['parity', 'x == 2 * y', 'x != 1', 'x != 2'],
    ['a gap between integers', 'x <= 3 * y && 3 * y <= x + 1', 'x != 1', 'x != 2'],
    ['a hole in a short range', 'x <= y && y <= x + 1 && y != 0 && y != 1', 'x != 0', 'x != 1'],
    ['a product', 'x == y * y', 'x >= 0', 'x != 4'],
    ['a disjunction', '(x < y || x < z) && y < 0 && z < 3', 'x < 2', 'x < 1'],
  ])('keeps what %s says of a live one', (_, condition, holds, fails) => {
    expect([verdicts(run(condition, holds), 1, 1), verdicts(run(condition, fails), 1, 1)]).toEqual([['holds'], [3]]);
  });

  test('does not let a narrow range stand for a wide one', () => {
    const text = `int a := 0;
      public low (x:int) :(unit) = { if 0 < x && x < 5 then a := x else () };
      public high (x:int) :(unit) = { if 0 < x && x < 9 then a := x else () };
      public test (u:unit) :(unit) = { assert(!a != 8); assert(!a != 9) };`;
    expect(verdicts(text, 1, 2)).toEqual([3, 'holds']);
  });
});

describe('a slice keeps a method', () => {
  test.each([
    [
      'that writes through another reference',
      'int a := 0; int b := 0; public set (u:unit) :(unit) = { a := 1 }; public copy (u:unit) :(unit) = { b := !a }; public test (u:unit) :(unit) = { assert(!b == 0) };',
      5,
    ],
    [
      'that only opens a guard',
      'int open := 0; int a := 0; public unlock (u:unit) :(unit) = { open := 1 }; public set (u:unit) :(unit) = { if !open then a := 1 else () }; public test (u:unit) :(unit) = { assert(!a == 0) };',
      5,
    ],
    [
      'whose closure writes',
      'int a := 0; public lend (u:unit) :(unit) = { give(fun (u:unit) :(unit) -> a := 1) }; public test (u:unit) :(unit) = { assert(!a == 0) };',
      7,
    ],
    [
      'that hands out a private method',
      'int a := 0; private set (u:unit) :(unit) = { a := 1 }; public lend (u:unit) :(unit -> unit) = { set }; public test (u:unit) :(unit) = { assert(!a == 0) };',
      5,
    ],
    [
      'that stores a method',
      'private ok (u:unit) :(int) = { 1 }; fun f := ok; public put (g:unit -> int) :(unit) = { f := g }; public test (u:unit) :(unit) = { assert((!f)()) };',
      5,
    ],
    [
      'that leaks the reference',
      'int a := 0; public leak (u:unit) :(int * ref int) = { (0, a) }; public test (u:unit) :(unit) = { assert(!a == 0) };',
      3,
    ],
    [
      'that leaks a cell that is only compared',
      'int a := 0; public leak (u:unit) :(ref int) = { a }; public test (c:ref int) :(unit) = { assert(c != a) };',
      3,
    ],
    [
      "that puts a closure in O's cell",
      'int a := 0; public fill (c:ref (unit -> unit)) :(unit) = { c := fun (u:unit) :(unit) -> a := 1 }; public test (u:unit) :(unit) = { assert(!a == 0) };',
      5,
    ],
    [
      'that keeps a path from getting stuck',
      'int a := 0; public pair (u:unit) :(unit) = { a := (1, 2) }; public test (u:unit) :(unit) = { fst !a; assert(0) };',
      3,
    ],
  ])('%s', (_, text, moves) => {
    expect(verdicts(text, 1, 3)).toEqual([moves]);
  });

  test('that has no assertion but gets stuck, so the file is unknown', () => {
    const report = check(
      load('public a (x:int) :(unit) = { assert(1) }; public b (x:int) :(unit) = { x(1) };'),
      { k: 1, l: 1 },
      context,
    );
    expect([report.verdict, outcomes(report), report.diagnostics.map(({ code }) => code)]).toEqual([
      'unknown',
      ['holds'],
      ['stuck'],
    ]);
  });
});

describe('cells that O supplies', () => {
  const lends = 'import lend :(ref int -> ref int) int a := 0;';

  test('may be a reference that the same call writes', () => {
    const text = `${lends} public run (u:unit) :(unit) = { let c = lend(a) in c := 0; a := 1; assert(!c == 0) };`;
    expect(verdicts(text, 1, 1)).toEqual([3]);
  });

  test('do not put the methods that take them in one slice', () => {
    const method = (at) =>
      `int n${at} := 0; public m${at} (c:ref int) :(ref int) = { c := !c + 1; n${at} := !c; assert(!n${at} == !c); c };`;
    const summary = FlowSummary.of(initialConfiguration(load([1, 2, 3].map(method).join('\n'))));
    expect(summary.flow.entries.map((entry) => summary.slice([entry]).entries.size)).toEqual([1, 1, 1]);
  });
});

describe('a shared helper', () => {
  const helpers = `private run (f:unit -> unit) :(unit) = { f() }; private bump (c:ref int) :(unit) = { c := !c + 1 };`;
  const method = (at) =>
    `int n${at} := 0; public m${at} (u:unit) :(unit) = { run(fun (u:unit) :(unit) -> bump(n${at})); assert(!n${at} < 2) };`;

  test('does not put its callers in one slice', () => {
    const summary = FlowSummary.of(initialConfiguration(load(helpers + [1, 2, 3].map(method).join('\n'))));
    expect(summary.flow.entries.map((entry) => summary.slice([entry]).entries.size)).toEqual([1, 1, 1]);
  });

  test('still joins those that pass it the same cell', () => {
    expect(
      verdicts(
        `${helpers} ${method(1).replace('< 2', '< 3')} public twice (u:unit) :(unit) = { bump(n1); bump(n1) };`,
        4,
        2,
      ),
    ).toEqual([3]);
  });
});

test('in a wide slice, a counterexample of a part is not taken for a shortest one', () => {
  const writers = Array.from({ length: 7 }, (_, at) => `public add${at} (u:unit) :(unit) = { n := !n + ${at} };`);
  const text = `int n := 0; public tick (u:unit) :(unit) = { n := !n + 1; assert(!n < 4); assert(!n < 99) }; ${writers.join(' ')}`;
  expect(verdicts(text, 1, 4)).toEqual([3, 'holds']);
});

describe('a method that only calls back', () => {
  const counter = 'int n := 0; public tick (u:unit) :(unit) = { n := !n + 1; assert(!n < 3) };';
  const beside = (body, k = 2, l = 1, moves = undefined) =>
    verdicts(
      `${counter} int m := 0; private deep (u:unit) :(unit) = { cb() }; public other (u:unit) :(unit) = { ${body} };`,
      k,
      l,
      moves,
    )[0];

  test('gives O a fresh l for each callback', () => {
    expect([beside('cb()'), beside('cb(); cb()'), beside('cb(); cb(); cb()')]).toEqual(['holds', 'holds', 11]);
  });

  test('costs the k under which it calls back', () => {
    expect([2, 3].map((k) => beside('deep(); deep(); deep()', k))).toEqual(['holds', 11]);
  });

  test('gives nothing on a path that cannot be taken, or cannot be finished', () => {
    expect(beside('if !m then (cb(); cb(); cb()) else ()')).toBe('holds');
    expect(beside('cb(); cb(); assert(!m); cb()')).toBe('holds');
  });

  test('may be a closure that another discloses', () => {
    expect(beside('give(fun (u:unit) :(unit) -> (cb(); cb(); cb()))', 3)).toBe(13);
  });

  test('counts against a bound on moves', () => {
    expect([10, 11].map((moves) => beside('cb(); cb(); cb()', 2, 1, moves))).toEqual(['holds', 11]);
  });

  test('can make a counterexample shorter than any that the slice has', () => {
    const text = `${counter}
      public slow (u:unit) :(unit) = { n := -99; ${'cb(); '.repeat(6)} n := 2; cb() };
      public other (u:unit) :(unit) = { cb(); cb(); cb() };`;
    expect(verdicts(text, 2, 1)).toEqual([11]);
  });
});

describe('the first failure', () => {
  test('does not end the search for the others', () => {
    const text = 'int n := 0; public run (x:int) :(unit) = { assert(x); n := !n + 1; assert(!n < 3); assert(!n < 9) };';
    expect(verdicts(text, 1, 4)).toEqual([1, 5, 'holds']);
  });

  test('leaves an assertion behind it unreached', () => {
    const { assertions } = check(
      load('public run (x:int) :(unit) = { assert(x == x); assert(0); assert(0) };'),
      { k: 1, l: 1 },
      context,
    );
    expect(assertions.map(({ reached }) => reached)).toEqual([true, undefined, false]);
  });
});

describe('a proof', () => {
  const tickets = (test) => `${imports} int clock := 0;
    public take (u:unit) :(unit -> unit) = { clock := !clock + 1; let t = !clock in cb(); fun (u:unit) :(unit) -> assert(${test}) };`;

  test('settles an assertion whose plays are too many to search', () => {
    const program = load(tickets('t <= !clock'));
    const [alone] = search(tickets('t <= !clock'), { k: 5, l: 5 }, contextWithin(1000));
    expect([alone.verdict, ...outcomes(check(program, { k: 5, l: 5 }, context))]).toEqual(['unknown', 'holds']);
  });

  test('that does not exist leaves the verdict to the search', () => {
    const text = `${imports} int n := 0; public tick (u:unit) :(unit) = { n := !n + 1; cb(); assert(!n < MOST) };`;
    const at = (most) => outcomes(check(load(text.replace('MOST', most)), { k: 4, l: 4 }, context));
    expect([at(340)[0] > 1000, at(341)]).toEqual([true, ['holds']]);
  });
});

describe('what is not decided', () => {
  test('is unknown when the solver does not know', () => {
    const text = 'public run (x:int) :(unit) = { assert(x * x != 49); assert(x != 3) };';
    const report = check(
      load(text),
      { k: 1, l: 1 },
      { ...context, solver: { check: () => unknown }, smt: { run() {} } },
    );
    expect(outcomes(report)).toEqual(['unknown', 1]);
  });

  test('keeps the verdicts that were found, and names smaller bounds within which the rest hold', () => {
    const text = `${imports} int total := 0;
      public mint (m:int) :(unit) = { if 0 < m && m <= 10 then total := !total + m; cb(); assert(!total < 9999) else () };
      public burn (m:int) :(unit) = { if 0 < m && m <= !total then cb(); total := !total - m else () };
      public easy (x:int) :(unit) = { assert(x); assert(x) };`;
    const program = load(text);
    const [hard, ...easy] = search(text, { k: 5, l: 4 }, contextWithin(5000));
    expect([hard.verdict, hard.reason, ...easy.map(({ verdict }) => verdict)]).toEqual([
      'unknown',
      'the work ran out',
      'fails',
      'holds',
    ]);
    expect(hard.holdsWithin.k).toBeLessThan(5);
    expect(outcomes(check(program, hard.holdsWithin, context))[0]).toBe('holds');
  });
});
