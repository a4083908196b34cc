import { describe, expect, test } from 'vitest';
import { checkPlainly } from '../../src/analysis/plain-search.js';
import { kindOf, openings } from '../../src/machine/opponent.js';
import { diagnose } from '../holi/load.js';
import { context, load } from '../support/context.js';
import { after, globalOf, traceOf } from './driving.js';

const globals = `int r := 0; int s := 0; var xs : list int := [1, 2, 3]; var m : map int int := map(0);
var mm : map int (map int int) := map(map(0)); var mp : map (int * int) int := map(0); g () = {} h () = { s := 1 }`;
const library = (body) => `${globals} public f (x:int, y:int) = {\n${body} }`;
const checked = (text, loops = 4) =>
  checkPlainly(load(text, { strict: true }), { k: 2, l: 1, loops }, context, false).assertions;
const verdicts = (text, loops) => checked(text, loops).map(({ verdict }) => verdict);

test.each([
  ['mm[1][2] := 5; mm[2][1] := 7; 10 * !mm[1][2] + !mm[1][1] + sum(!mm[2])', 57],
  ['mp[1, 2] := 5; mp[(2, 1)] := 7; 10 * !mp[1, 2] + !mp[2, 2]', 50],
  ['let old = !m in m[1] := 5; old[1] + sum(old)', 0],
  ['let old = !xs in xs[0] := 9; 10 * old[0] + !xs[0]', 19],
  ['m[1] := 5; m[2] := -2; m[1] := 4; sum(!m)', 2],
  ['len(take(!xs, -1)) + 10 * len(take(!xs, 1e30)) + 100 * len(drop(!xs, -1)) + len(drop(!xs, 9))', 330],
  ['while !s < 1000 do { s := !s + 1 }; !s', 1000],
  ['try { s := 1; throw } catch { !s + 10 }', 11],
  ['s := 2; try { s := 1; m[0] := 5; require(0); 9 } catch { !s + sum(!m) }', 2],
  ['try { try { s := 1; throw } finally { s := 10 * !s } } catch { !s }', 10],
  ['try { try { revert } finally { s := 3 } } catch { !s }', 0],
  ['try { 4 } finally { s := 1 } ', 4],
  ['10 * (g == g) + (g == h) + 100 * (g != h)', 110],
])('%s is %i', (term, value) => {
  expect(globalOf(after(library(`r := (${term})`), 'call f(0, 0)'), 'r')).toBe(String(value));
});

test.each([
  ['m[x] := 3; m[y] := 4; assert(sum(!m) == (if x == y then 4 else 7)); assert(!m[x] == 3)', ['holds', 'fails']],
  ['mm[x][y] := 3; assert(!mm[y][x] == 3 * (x == y))', ['holds']],
  ['assert(len(take(!xs, x)) + len(drop(!xs, x)) == 3)', ['holds']],
  ['assert(x); revert', ['fails']],
])('at symbols, %s', (body, wanted) => {
  expect(verdicts(library(body))).toEqual(wanted);
});

test.each(['r := !xs[3]', 'r := !xs[x]', 'xs[-1] := 0'])('%s fails at its bracket', (body) => {
  expect(checked(library(body))).toMatchObject([{ verdict: 'fails', line: 3, column: body.indexOf('[') + 1 }]);
});

test.each([
  ['5', 5, 0, 'fails'],
  ['x', 0, 0, 'fails'],
  ['x', 1, 0, 'holds'],
  ['x', 2, 1, 'holds'],
  ['x', 2, 2, 'fails'],
])('counting up to %s, and failing at %i, with %i rounds %s', (end, count, loops, verdict) => {
  expect(verdicts(library(`while !r < ${end} do { r := !r + 1 }; assert(!r != ${count})`), loops)).toEqual([verdict]);
});

describe('exceptions across moves', () => {
  const text = 'import o : unit -> unit  int r := 0  public f () = { o(); revert } public add () = { r := !r + 1 }';
  const guarded = `${text} public safe () = { try { o() } catch { () } }`;
  const answers = (...play) =>
    openings(after(...play)).flatMap((each) => (kindOf(each) === 'call' ? [] : kindOf(each)));

  test("a revert undoes O's nested calls, and no earlier one", () => {
    const end = after(text, 'call add()', 'call f()', 'call add()', 'ret o()');
    expect([globalOf(end, 'r'), traceOf(end).at(-1)]).toEqual(['1', 'revert f']);
  });

  test('O throws only if the file says so, and reverts only under a try', () => {
    expect(answers(guarded, 'call f()')).toEqual(['ret']);
    expect(answers(guarded, 'call safe()')).toEqual(['ret', 'revert']);
    expect(answers(`# client-throws # ${text}`, 'call f()')).toEqual(['ret', 'throw']);
  });
});

test.each([
  ['!r == 0', 'holds'],
  ['always !r == 0', 'fails'],
  ['!r == 1', 'fails'],
  ['forall a, b -> a + !r != b', 'fails'],
  ['always forall a -> a + !r >= a', 'holds'],
  ['!q != f', 'holds'],
])('invariant %s %s', (claim, verdict) => {
  const text = 'import o : unit -> unit  int r := 0  fun q := o  public f () = { r := 1; o(); r := 0 }';
  expect(verdicts(`${text} invariant ${claim}`)).toEqual([verdict]);
});

test('O plays a method again where methods are compared', () => {
  expect(verdicts('public f (a:unit -> unit, b:unit -> unit) = { assert(a != b) }')).toEqual(['fails']);
});

const words =
  'list map sum len take drop require throw revert try catch finally while do invariant always forall bool true false';

test.each(words.split(' '))('`%s` can be any kind of name, beside the other forms', (word) => {
  const others = [
    'var a : list bool := [true, false]',
    'var b : map int int := map(0); invariant always forall k -> !b[k] <= sum(!b)',
    'c () = { while len(take([1], 0)) do { require(len(drop([1], 1))) } }',
    'd () = { try { throw } catch { revert } finally { () } }',
  ].filter((line) => !new RegExp(`\\b${word}\\b`).test(line));
  const uses = [
    `${word} (x:int) :(int) = { x + 1 } public f (x:int) = { r := ${word}(x) }`,
    `int ${word} := 1; public f (x:int) = { ${word} := !${word} + x; r := !${word} }`,
    `g (${word}:int) = { r := ${word} + 1 } public f (x:int) = { g(x) }`,
    `public f (x:int) = { let ${word} = x + 1 in r := ${word} }`,
  ];
  const whole = (use) => `int r := 0; ${others.join('; ')}; ${use}`;
  expect(uses.flatMap((use) => diagnose(whole(use), true))).toEqual([]);
  expect(uses.map((use) => globalOf(after(whole(use), 'call f(2)'), 'r'))).toEqual(['3', '3', '3', '3']);
  const importing = whole(`import ${word} : int -> unit; public f () = { ${word}(1) }`);
  expect(traceOf(after(importing, 'call f()')).at(-1)).toBe(`call ${word}(1)`);
});
