import { describe, expect, test } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { checkPlainly } from '../../src/analysis/plain-search.js';
import { prove } from '../../src/analysis/prove.js';
import * as holi from '../../src/index.js';
import { runLinked } from '../../src/trace/replay/run.js';
import { context, load } from '../support/context.js';
import { diagnose, places } from './load.js';

const bounds = { k: 7, l: 2 };
const strictly = (text) => load(text, { strict: true });
const verdictsIn = ({ assertions }) => assertions.map(({ verdict }) => verdict);
const first = (text) => check(strictly(text), bounds, context).assertions[0];
const played = (text) =>
  first(text).counterexample.moves.map(({ kind, method, value }) => `${kind} ${method} ${value}`);

/** The plain search, the reduced search and the prover all say this of each assertion. */
function expectVerdicts(text, ...wanted) {
  const program = strictly(text);
  expect(verdictsIn(checkPlainly(program, { k: 2, l: 2 }, context, false))).toEqual(wanted);
  expect(verdictsIn(check(program, bounds, context))).toEqual(wanted);
  expect(verdictsIn(prove(program, context))).toEqual(wanted.map((each) => (each === 'holds' ? 'proved' : each)));
}

describe('values', () => {
  test.each([
    ['1_000 + 2e3 + 1_0e1', '3100'],
    ['1e18', '1000000000000000000'],
    ['true + true + false', '2'],
    ['MAX + DOUBLE + !start', '16'],
    ['let (a, b, c) = (1, 2, 3) in 100 * a + 10 * b + c', '123'],
    ['let (a, (b, _), _) = (1, (2, 8), 9) in 10 * a + b', '12'],
    ['let a = 1 in let b = 2 in let (b, a) = (a, b) in 10 * a + b', '21'],
    ['digits(1, 2, 3)', '123'],
    ['let p = (1, 2) in digits(p, 3)', '123'],
    ['(fun (a:int, b:int) :int -> a - b)(5, 3)', '2'],
    ['letrec power (a:int, n:int) :int = if n == 0 then 1 else a * power(a, n - 1) in power(2, 5)', '32'],
    ['(fun () -> r := 4)(); !r', '4'],
    ['{ r := 1; 2 } + 1', '3'],
    ['if 0 then { r := 1 }; r := !r + 2; !r', '2'],
    ['if 1 then { r := 1 } else { let x = 5 in r := x }; r := !r + 2; !r', '3'],
    ['if 0 then { r := 1 } else if 1 then { r := 2 }; !r', '2'],
    ['if 1 then {} else { r := 1 }; !r', '0'],
    ['fst !state + !(snd !state)', '7'],
    ['!alias := 9; !r', '9'],
  ])('%s is %s', (term, value) => {
    const text = `const DOUBLE = 2 * MAX  const MAX = 3  int r := 0  int start := DOUBLE + 1
      var state : int * ref int := (MAX, ref 4)  var alias : ref int := r
      digits (a:int, b:int, c:int) :int = { 100 * a + 10 * b + c }
      public f () = { let value = (${term}) in assert(value != value) }`;
    expect(first(text).counterexample.variables).toEqual({ value });
  });
});

describe('bool', () => {
  test('O plays 0 and 1, and nothing else', () => {
    expectVerdicts('public f (b:bool) = { assert(b == 0 || b == 1); assert(b) }', 'holds', 'fails');
    expectVerdicts(
      'import ask : unit -> bool  public f () = { let b = ask() in assert(b <= 1); assert(not b) }',
      'holds',
      'fails',
    );
    expect(played('public f (a:bool, n:int, b:bool) = { assert(a || n != 7 || not b) }')).toEqual([
      'call f ((0, 7), 1)',
    ]);
  });

  test('the library may compute any number', () => {
    expectVerdicts('g (b:bool) = { assert(b != 5) }  public f (n:int) = { g(n) }', 'fails');
  });

  test('nothing is proved that a method handed back would break', () => {
    const text = `public five () :bool = { 5 }  public f (g:unit -> bool) = { assert(g() != 5) }`;
    const client = 'import five : unit -> bool  import f : (unit -> bool) -> unit  main = { f(five) }';
    expect(runLinked(load(text, { client })).outcome).toBe('fails');
    expect(verdictsIn(prove(strictly(text), context, 1))).toEqual(['unknown']);
  });

  test('a linked client that plays another number is stuck', () => {
    const run = (argument) =>
      runLinked(
        load('public f (b:bool) = { assert(b < 2) }', { client: `import f : bool -> unit  main = { f(${argument}) }` }),
      );
    expect(run('true').outcome).toBe('finished');
    expect(run('2')).toMatchObject({ outcome: 'unknown', reason: expect.stringContaining('only 0 or 1') });
  });

  test('a typed move takes 0, 1, true and false', () => {
    const start = holi.start(holi.parse('public f (b:bool) = { assert(b) }'));
    const moved = (value) => holi.step(start, `call f(${value})`).next[0].moves;
    expect(['0', '1', 'false', 'true'].flatMap(moved)).toEqual(['call f(0)', 'call f(1)', 'call f(0)', 'call f(1)']);
    expect(() => moved('2')).toThrow('only 0 or 1');
    expect(() => moved('flag')).toThrow('not a bool');
  });
});

describe('assume', () => {
  test('ends the path quietly', () => {
    expectVerdicts('public f (n:int) = { assume(n > 3); assert(n > 2); assert(n > 4) }', 'holds', 'fails');
    expect(first('public f () = { assume(0); assert(0) }')).toMatchObject({ verdict: 'holds', reached: false });
  });

  test('what it reads is in the slice', () => {
    expectVerdicts(
      'int open := 0  public unlock () = { open := 1 }  public f () = { assume(!open); assert(0) }',
      'fails',
    );
  });

  test('a linked run says where it ended', () => {
    const client = 'import f : int -> unit  main = { f(0) }';
    const report = runLinked(load('public f (n:int) = { assume(n); assert(0) }', { client }));
    expect(report).toMatchObject({ outcome: 'finished', excludedAt: { line: 1, column: 22 } });
  });
});

test('a global of any type starts with all of its first value', () => {
  const text = `var range : int * int := (2, 5)
    public widen () = { let (low, high) = !range in range := (low - 1, high + 1) }
    public f () = { let (low, high) = !range in assert(low + high == 7); assert(high < 6) }`;
  expectVerdicts(text, 'holds', 'fails');
});

test("an assertion's message is kept as it was written", () => {
  expect(first(String.raw`public f (n:int) = { assert(n, "see a//b, \"é\" /*") }`)).toMatchObject({
    text: String.raw`assert(n, "see a//b, \"é\" /*")`,
    message: 'see a//b, "é" /*',
  });
});

test('a method that O passes is named after its own parameter', () => {
  expect(played('public f (n:int, done:unit -> unit) = { done(); assert(0) }')[1]).toBe('call done#1 ()');
});

describe.each(['assume', 'const', 'var', 'true', 'false', 'bool'])(
  '%s stays a name where a file makes it one',
  (word) => {
    test.each(
      [
        'int W := 7  public f (u:unit) :(unit) = assert(!W == 7)',
        'W (x:int) :(int) = x + 1  public f (u:unit) :(unit) = assert(W(0) + W 5 == 7)',
        'public f (W:int) :(unit) = assert(W + 1 > W)',
        'public f (u:unit) :(unit) = let W = 7 in assert(W == 7)',
        'public f (u:unit) :(unit) = letrec W (x:int) :(int) = 7 in assert(W(0) == 7)',
        'id (x:int) :(int) = x  fun W := id  public f (u:unit) :(unit) = assert(!W(7) == 7)',
        'import W :(int -> unit)  public f (u:unit) :(unit) = W(0); assert(1)',
        'public f () = let (a, W) = (1, 7) in assert(W == 7)',
        'const W = 7  public f () = assert(W == 7)',
      ].filter((text) => word !== 'const' || !text.startsWith('const')),
    )('%s', (text) => {
      expect(first(text.replaceAll('W', word))).toMatchObject({ verdict: 'holds', reached: true });
    });
  },
);

test.each([
  ['const A = B  const B = A', 'syntax 1:7', 'depends on itself'],
  ['const A = 1 / 0', 'syntax 1:13', 'divides by zero'],
  ['const A = 1  int A := 2', 'duplicate-name 1:18', 'declared twice'],
  ['g () :int = 1  var r : int := g()', 'syntax 1:31', 'known before anything runs'],
  ['var r : bool := 2', 'bad-first-value 1:17', '`true` or `false`'],
  ['var r : int * int := 0', 'bad-first-value 1:22', 'a pair'],
  ['var r : ref int := 0', 'bad-first-value 1:20', '`ref M`'],
  ['var r := 0', 'syntax 1:7', 'with its type'],
  ['f (a:int, a:int) = ()', 'duplicate-name 1:11', 'named twice'],
  ['f (a:int) (b:int) = ()', 'syntax 1:11', 'one pair of parentheses'],
  ['f () = { if 1 then { () } f() }', 'syntax 1:27', 'also after a `}`'],
  ['f () = { let s = "a" in () }', 'bad-character 1:18', 'no strings'],
  ['f () = { f(1, "a") }', 'bad-character 1:15', 'no strings'],
  ['f () = { 1__0; () }', 'bad-number 1:10', '`1_000`'],
  ['f () = { 1e99999999999; () }', 'limit 1:10', 'digits'],
  ['f () = { let (a, b) = 1 in () }', 'type-mismatch 1:15', 'take a pair apart'],
])('%s is a mistake', (text, place, words) => {
  expect(places(text)[0]).toBe(place);
  expect(diagnose(text)[0].message).toContain(words);
});

test('a misfit that a client gets as an int may come back as a bool', () => {
  const text = 'public get () :int = { (1, 2) }  public f (b:bool) = { assert(fst b == 0) }';
  const client = 'import get : unit -> int  import f : bool -> unit  main = { f(get()) }';
  expect(runLinked(load(text, { client })).outcome).toBe('fails');
  expect(verdictsIn(prove(load(text), context, 1))).toEqual(['unknown']);
});

test("a fact about a global's first shape says so, if the global takes another", () => {
  const text = `a () = ()  b () = ()  var p : int * (unit -> unit) := (0, a)
    public set () = { p := (5, b) }  public f () = { assert(fst !p >= 0 && fst !p != 3 && fst !p <= 5) }`;
  const [{ verdict, invariant }] = prove(strictly(text), context).assertions;
  expect(verdict).toBe('proved');
  expect(invariant.filter((fact) => fact.includes('fst p') && !fact.includes('p holds'))).toEqual([]);
});

test('the cause of a name in a tuple is that of its own part', () => {
  const why = (text) => first(text).counterexample.why.join('\n');
  expect(why('public f (a:int, b:int, c:int) = { assert(b != 4) }')).toBe(
    'b = 4, chosen by the client in move 1 (call f)',
  );
  const passed = why('int r := 1  int s := 2  g (a:int, b:int) = { assert(b != 2) }  public f () = { g(!r, !s) }');
  expect(passed).toMatch(/^b = 2, passed .*\n +s = 2, initial value[^\n]*$/);
});
