import { describe, expect, test } from 'vitest';
import { globalOf, after as played } from '../machine/driving.js';
import { diagnose, places } from './load.js';

const library = (body) => `int r := 7; var xs : list int := [4, 5]; var m : map int int := map(0);
public f (x:int) = { let ys = [1, 2, 3] in
${body}
}`;

// The habit, the advice, the text after following it, and what the habit's own language leaves in `r` when x is 2.
describe.each([
  ['r := [1; 2][1]', '`[1, 2]`', 'r := [1, 2][1]', 2],
  ['r := (x :: ys)[0]', '`[x] ++ xs`', 'r := ([x] ++ ys)[0]', 2],
  ['(); r := len(x :: ys)', '`[x] ++ xs`', '(); r := len([x] ++ ys)', 4],
  ['r := len(ys @ ys)', '`xs ++ ys`', 'r := len(ys ++ ys)', 6],
  ['r := ys.length', '`len(xs)`', 'r := len(ys)', 3],
  ['r := xs.length', '`xs` is `!r`', 'r := len(!xs)', 2],
  ['r := List.length ys', '`len(xs)`', 'r := len(ys)', 3],
  ['r := List.hd ys', '`xs[0]`', 'r := ys[0]', 1],
  ['r := len(List.tl ys)', '`drop(xs, 1)`', 'r := len(drop(ys, 1))', 2],
  ['xs.push(x); r := !xs[2]', '`r := !r ++ [x]`', 'xs := !xs ++ [x]; r := !xs[2]', 2],
  ['xs.pop(); r := len(!xs)', 'take(!r, len(!r) - 1)', 'xs := take(!xs, len(!xs) - 1); r := len(!xs)', 1],
  ['r := ys.(x)', '`xs[i]`', 'r := ys[x]', 3],
  ['xs.(0) <- x; r := !xs[0]', '`r[i] := v`', 'xs[0] := x; r := !xs[0]', 2],
  ['r <- x', '`r := v`', 'r := x', 2],
  ['m[1] <- x; r := !m[1]', '`r := v`', 'm[1] := x; r := !m[1]', 2],
  ['r := msg.sender', 'as a parameter', 'r := x', 2],
  ['let p = (1, 2) in r := p.second', '`let (a, b) = p in`', 'let p = (1, 2) in let (a, b) = p in r := b', 2],
  ['r := 1; require(x > 2, "too (small)")', '`require(C)`', 'r := 1; require(x > 2)', 7],
  ['r := 1; revert("no")', '`revert` alone', 'r := 1; revert', 7],
  ['r := 1; revert Denied(x)', '`revert` alone', 'r := 1; revert', 7],
  ['r := 1; throw new Error("no")', '`throw` alone', 'r := 1; throw', 1],
  ['r := 1; throw new Error()', '`throw` alone', 'r := 1; throw', 1],
  ['r := 1; raise Not_found', '`throw` alone', 'r := 1; throw', 1],
  ['r := 1; failwith "no"', '`throw` alone', 'r := 1; throw', 1],
  ['try throw with _ -> r := 1', '`try { M } catch { N }`', 'try { throw } catch { r := 1 }', 1],
  ['try { throw } with _ -> r := 1', '`try { M } catch { N }`', 'try { throw } catch { r := 1 }', 1],
  ['try { throw } catch (e) { r := 1 }', 'no variable', 'try { throw } catch { r := 1 }', 1],
  ['while (!r < 9) { r := !r + 1 }', '`while C do { M }`', 'while (!r < 9) do { r := !r + 1 }', 9],
  ['while !r < 9 do r := !r + 1 done', 'no `done`', 'while !r < 9 do { r := !r + 1 }', 9],
  [
    'for (let i = 0; i < 3; i++) { r := !r + i }',
    '`let i = ref 0 in while !i < n do { M; i := !i + 1 }`',
    'let i = ref 0 in while !i < 3 do { r := !r + !i; i := !i + 1 }',
    10,
  ],
  ['for i = 0 to 2 do r := i done', 'no `for`', 'let i = ref 0 in while !i < 3 do { r := !i; i := !i + 1 }', 2],
  ['if (x) { r := 1 } else { r := 2 }', '`if C then M else N`', 'if (x) then { r := 1 } else { r := 2 }', 1],
  ['if x then { return () }; r := 1', 'the rest in an `else`', 'if x then { () } else { r := 1 }', 7],
  ['let rec g n = n in r := g 1', '`letrec f (x:int)', 'letrec g (n:int) :(int) = n in r := g 1', 1],
  ['r := (function (n) { n })(1)', '`(fun (x:int) :(int) -> M)`', 'r := (fun (n:int) :(int) -> n)(1)', 1],
  ['r := ((n) => n)(1)', '`(fun (x:int) :(int) -> M)`', 'r := (fun (n:int) :(int) -> n)(1)', 1],
  ['r++', '`r := !r + 1`', 'r := !r + 1', 8],
  ['++r', '`r := !r + 1`', 'r := !r + 1', 8],
  ['r--; ()', '`r := !r - 1`', 'r := !r - 1; ()', 6],
  ['(); --r; ()', '`r := !r - 1`', '(); r := !r - 1; ()', 6],
  ['r += x', '`r := !r + (M)`', 'r := !r + (x)', 9],
  ['r -= x - 1', '`r := !r - (M)`', 'r := !r - (x - 1)', 6],
  ['r *= x + 1', '`r := !r * (M)`', 'r := !r * (x + 1)', 21],
  ['r /= x', '`r := !r / (M)`', 'r := !r / (x)', 3],
  ['m[x] = 1; r := !m[2]', '`:=` to assign', 'm[x] := 1; r := !m[2]', 1],
  ['delete m[x]', '`m[k] := 0`', 'm[x] := 0', 7],
  ['r := m[x]', 'Write `!m`', 'r := !m[x]', 0],
  ['!m[x] := 1', '`m[i] := v`', 'm[x] := 1; r := !m[2]', 1],
  ['r := x > 1 ? 3 : 4; r := !r + 1', '`(if c then a else b)`', 'r := (if x > 1 then 3 else 4); r := !r + 1', 4],
  ['r := !x', '`not` negates', 'r := not x', 0],
  ['let y = null in ()', '`[]` or `[x]`', 'let y = [] in r := len(y)', 0],
  ['r := match ys with | [] -> 0 | y :: _ -> y', '`len(xs) == 0`', 'r := if len(ys) == 0 then 0 else ys[0]', 1],
  ['r := len(ys + ys)', '`++`', 'r := len(ys ++ ys)', 6],
  ['let c = ref map(3) in r := !c[0]', '`ref (map(0))`', 'let c = ref (map(3)) in r := !c[0]', 3],
  ['r := x ** 2', 'no powers', 'r := x * x', 4],
])('%s', (habit, advice, mended, value) => {
  test('gets the HOLi spelling, which means the same', () => {
    const messages = diagnose(library(habit), true).map(({ message }) => message);
    expect(messages).toContainEqual(expect.stringContaining(advice));
    expect(messages.filter((message) => message.includes('Remove it'))).toEqual([]);
    if (!habit.includes('ys + ys')) expect(messages).toHaveLength(1);
    expect(diagnose(library(mended), true)).toEqual([]);
    expect(globalOf(played(library(mended), 'call f(2)'), 'r')).toBe(String(value));
  });
});

test.each([
  ['mapping(address => uint) balances;', 'var m : map int int := map(0)'],
  ['var m : mapping(address => uint);', 'var m : map int int := map(0)'],
  ['function f(x) { return x; }', 'public f (x:int) :(int) = { M }'],
  ['var xs : int[] := []', 'list int'],
  ['var xs : int list := []', 'list int'],
])('the declaration %s gets the HOLi spelling', (habit, spelling) => {
  expect(diagnose(habit).map(({ message }) => message)).toEqual([expect.stringContaining(`\`${spelling}\``)]);
  const mended = spelling === 'list int' ? 'var xs : list int := []' : spelling.replace('M', 'x');
  expect(diagnose(mended, true)).toEqual([]);
});

test('an error points at the habit, not where the grammar stumbled', () => {
  expect(places(library('(); for i = 0 to 2 do () done'))).toEqual(['single-equals 3:5']);
});

test.each([
  ['let for = 1 in r := for; r = 1', '`=` is no operator'],
  ['/* for each */ r = 1', '`=` is no operator'],
  ['assert(x, "match it"); r = 1', '`=` is no operator'],
  ['assert(r < -1)', 'Write `!r`'],
  ['if x then throw else nope', '`nope` is not declared'],
  ['if x then revert else nope', '`nope` is not declared'],
  ['while x do { nope }', '`nope` is not declared'],
])('%s shows no habit', (body, message) => {
  expect(diagnose(library(body))).toMatchObject([{ message: expect.stringContaining(message) }]);
});
