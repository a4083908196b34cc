import { describe, expect, test } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { context, load } from '../support/context.js';
import { method } from './load.js';

// What docs/language.md says that programs do, as the checker sees it.

const report = (text, k = 2, l = 1) => check(load(text), { k, l }, context);
const verdicts = (...given) => report(...given).assertions.map(({ verdict }) => verdict);
const played = ({ counterexample }) =>
  counterexample.moves.map(({ kind, method, value }) => `${kind} ${method} ${value}`);

describe('values', () => {
  test.each([
    ['4294967296 * 4294967296 + 1', '18446744073709551617'],
    ['(2 < 3) + (3 <= 3) + (2 > 3) + (2 >= 3) + (2 != 3)', '3'],
    ['(5 && -7) + (0 || 9) + (not 4) + (not 0)', '3'],
    ['-7 / 2', '-3'],
    ['7 / -2', '-3'],
    ['-7 % 2', '-1'],
    ['7 % -2', '1'],
    ['if -1 then 5 else 6', '5'],
    ['(0 && (r := 8; 1)) + !r', '8'],
    ['(1 || (r := 8; 1)) + !r', '9'],
    ['let p = ((r := 1; !r), (r := 2; !r)) in 10 * fst p + snd p', '12'],
    ['(r := 1; fun (y:int) :(int) -> !r)(r := 2; 0)', '2'],
    ['let a = ref 1 in let b = ref 1 in (a == b) + 2 * (a == a) + 4 * (a != b)', '6'],
    ['let a = r in a := 3; !r', '3'],
    ['let a = ref (ref (1, 2)) in !a := (3, 4); snd !!a', '4'],
    ['let x = 1 in let g = fun (y:int) :(int) -> x in let x = 2 in g(0)', '1'],
  ])('%s is %s', (term, value) => {
    const [found] = report(method(`assert(x != (${term}))`, 'int r := 0;')).assertions;
    expect(played(found)).toEqual([`call f ${value}`]);
  });

  test('symbolic division truncates toward zero too', () => {
    const claims = 'if x < 0 then assert(x % 3 <= 0); assert(x / 3 * 3 >= x); assert(x / -3 >= 0) else ()';
    expect(verdicts(method(claims))).toEqual(['holds', 'holds', 'holds']);
  });

  test('a divisor that is not a non-zero literal is an assertion at the operator', () => {
    const { assertions } = report(method('x / 2; x % -2; 1 / (x - 5); 1 % (1 + 1); x / 0; ()'));
    expect(assertions.map(({ column, verdict }) => `${column} ${verdict}`)).toEqual([
      '18 fails',
      '31 holds',
      '44 fails',
    ]);
    expect(played(assertions[0])).toEqual(['call f 5']);
  });
});

describe('ill-typed libraries', () => {
  test('a stuck path is reported, and makes the file unknown but not its assertions', () => {
    const found = report(method('assert(1); if x == 3 then fst x else ()'));
    expect(found).toMatchObject({ verdict: 'unknown', assertions: [{ verdict: 'holds' }] });
    expect(found.diagnostics).toMatchObject([{ code: 'stuck', line: 2, column: 27 }]);
  });

  test('a method is disclosed whatever the declared type says', () => {
    const [found] = report(
      'public f (x:unit) :(int) = { let g = fun (y:unit) :(unit) -> assert(0) in g }',
      1,
      2,
    ).assertions;
    expect(played(found)).toEqual(['call f ()', 'ret f g#1', 'call g#1 ()']);
  });
});

describe('bounds', () => {
  const counter = (body) => `import g :(unit -> unit) int n := 0; public f (u:unit) :(unit) = { n := !n + 1; ${body} }`;

  test("k counts O's call, private calls and those suspended under a callback", () => {
    const nested = counter('h(); n := 0').concat('h (u:unit) :(unit) = { assert(!n < 2); g() }');
    expect([3, 4].flatMap((k) => verdicts(nested, k, 1))).toEqual(['holds', 'fails']);
  });

  test('l counts calls in a row', () => {
    expect([2, 3].flatMap((l) => verdicts(counter('assert(!n < 3)'), 1, l))).toEqual(['holds', 'fails']);
  });

  test('each call by P gives O a fresh l, and the old one comes back', () => {
    const library = (calls) => `${counter('assert(!n < 3)')} public go (u:unit) :(unit) = { ${'g(); '.repeat(calls)} }`;
    expect([2, 3].flatMap((calls) => verdicts(library(calls), 2, 1))).toEqual(['holds', 'fails']);
  });
});

describe('cells', () => {
  test('O may pass one cell twice', () => {
    const [found] = report('public f (p:ref int * ref int) :(unit) = { assert(fst p != snd p) }').assertions;
    expect(played(found)).toEqual(['call f (cell#1, cell#1)']);
  });

  test('O overwrites a cell that is reachable from a shared one, and no other', () => {
    const body = 'let a = ref 0 in let b = ref 0 in g(ref a); assert(!b == 0); assert(!a == 0)';
    expect(verdicts(method(body, 'import g :(ref ref int -> unit)'), 1)).toEqual(['holds', 'fails']);
  });

  test('a method in a shared cell becomes public', () => {
    const text = 'public f (c:ref (unit -> unit)) :(unit) = { c := fun (u:unit) :(unit) -> assert(0) }';
    expect(verdicts(text, 1, 2)).toEqual(['fails']);
  });
});
