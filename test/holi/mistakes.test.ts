import { describe, expect, test } from 'vitest';
import { showDiagnostic } from '../../src/core/diagnostic.js';
import { loadProgram } from '../../src/front-ends.js';
import { diagnose, method, places } from './load.js';

function expectOnly(text, severity, place, advice) {
  expect(places(text)).toEqual([place]);
  expect(diagnose(text)[0]).toMatchObject({ severity, message: expect.stringContaining(advice) });
}

describe('a mistake gives one error that names the fix', () => {
  test.each([
    ['if x = 1 then () else ()', 'single-equals 2:6', '`==`'],
    ['r = 1', 'single-equals 2:3', '`:=`'],
    ['if x then ()', 'missing-else 3:1', '`else ()`'],
    ['assert(r > 0)', 'missing-deref 2:8', '`!r`'],
    ['r := r', 'missing-deref 2:6', '`!r`'],
    ['q(1)', 'missing-deref 2:1', '`!q`'],
    ['assert((x)', 'unclosed-bracket 3:1', 'a.holi:2:7: this `(` is not closed'],
    ['assert(x))', 'unclosed-bracket 2:10', 'remove this `)`'],
    ['() /* oops', 'unclosed-comment 2:4', '`*/`'],
    ['assert(x − 1)', 'bad-character 2:10', 'Write `-`'],
    ['assert(x ≤ 1)', 'bad-character 2:10', 'Write `<=`'],
    ['assert(¬x)', 'bad-character 2:8', 'Write `not`'],
    ['assert(x <> 1)', 'bad-character 2:10', 'Write `!=`'],
    ['assert(x === 1)', 'bad-character 2:10', 'Write `==`'],
    ['assert(x => 1)', 'bad-character 2:10', '`>=`'],
    ['assert(x & 1)', 'bad-character 2:10', 'Write `&&`'],
    ['let y = [1; 2] in ()', 'syntax 2:11', 'Commas'],
    ['r += 1', 'bad-character 2:3', '`r := !r + (M)`'],
    ["(* isn't it? *) ()", 'bad-character 2:1', '`// ...`'],
    ["() # isn't it?", 'bad-character 2:4', '`// ...`'],
    ['größe := 1', 'bad-character 2:3', 'only ASCII'],
    ['\x1b[31m()', 'bad-character 2:1', 'colour code'],
    ['assert(1.5)', 'bad-number 2:8', 'whole numbers'],
    ['let y = 1; ()', 'syntax 3:1', 'followed by `in`'],
    ['let y:int = 1 in ()', 'syntax 2:6', 'no type'],
    ['let rec g (y:int) :(int) = 1 in ()', 'syntax 2:5', '`letrec'],
    ['if (x) { () } else { () }', 'syntax 2:8', '`if C then M else N`'],
    ['int y := 1; ()', 'syntax 2:1', '`let r = ref 0 in`'],
    ['fun (y:int) :int -> int -> y', 'syntax 2:21', 'needs parentheses'],
    ['return ()', 'unbound-name 2:1', 'last term'],
    ['asert(x)', 'unbound-name 2:1', 'Did you mean `assert`?'],
    ['let total = 1 in assert(totl)', 'unbound-name 2:25', 'Did you mean `total`?'],
    ['(let y = 1 in ()); assert(y)', 'unbound-name 2:27', '`y` is not declared'],
  ])('in a body: %s', (body, place, advice) => {
    expectOnly(method(body, 'int r := 0; fun q := f;'), 'error', place, advice);
  });

  test.each([
    ['import g :(int → unit)', 'bad-character 1:16', 'Write `->`'],
    ['import g :int', 'syntax 1:8', 'needs an arrow'],
    ['int r = 0;', 'syntax 1:7', '`int r := 0`'],
    ['int a := 1; int b := a;', 'syntax 1:22', 'a whole number'],
    ['int r := 0; fun q := r;', 'not-a-method 1:22', 'must start as a method'],
    ['int r := 0; r (x:int) :int = 1', 'duplicate-name 1:13', 'a.holi:1:5'],
    ['public int r := 0;', 'syntax 1:1', 'Only a method'],
    ['pubic f (x:int) :(unit) = ()', 'syntax 1:1', 'Did you mean `public`?'],
    ['fun f (x:int) :(unit) = ()', 'syntax 1:7', '`public f (x:int)'],
    ['public f (x:int ref) :(unit) = ()', 'syntax 1:17', '`ref int`'],
    ['# set-bounds 2.5 1 #', 'bad-bound 1:1', 'a whole number'],
    ['# set-bounds 2 #', 'bad-bound 1:1', '`# set-bounds K L #`'],
    ['int r := 0; # set-bounds 2 1 #', 'syntax 1:13', 'before the first declaration'],
    ['main = { () }', 'not-a-library 1:1', '`holi run LIBRARY CLIENT`'],
    ['holi-trace 1', 'syntax 1:1', '`holi replay FILE TRACE`'],
  ])('in a declaration: %s', (text, place, advice) => {
    expectOnly(text, 'error', place, advice);
  });
});

test('each broken declaration is reported in one run', () => {
  const lines = [
    '# set-bounds two 1 #',
    'a (y:int) :(int) = { 1 + }',
    'b (y:int) :(int) = { if y then 1 }',
    'public c (y:int) :(int) = { y − 2 = 3',
    'public d (y:int) :(int) = { y ^ 2 }',
  ];
  const expected = ['bad-bound 1:1', 'syntax 2:26', 'missing-else 3:34', 'bad-character 4:31', 'single-equals 4:35'];
  expect(places(lines.join('\n'))).toEqual([...expected, 'bad-character 5:31']);
});

describe('a term that does not mean what it seems to gets a warning', () => {
  test.each([
    ['if x then ()\nelse\n  r := 1;\n  r := 2', 'dangling-else 5:3', 'runs after either branch'],
    ['assert(0 < x < 3)', 'grouping 2:14', '`&&`'],
    ['assert(not x < 3)', 'grouping 2:8', '`not (a < b)`'],
    ['assert(r == s)', 'compared-references 2:8', '`!r == !s`'],
  ])('%s', (body, place, advice) => {
    expectOnly(method(body, 'int r := 0; int s := 0;'), 'warning', place, advice);
  });

  test.each([
    'if x then ()\nelse r := 1;\nr := 2',
    'if x then ()\nelse (\n  r := 1;\n  r := 2)',
    'if x then ()\nelse let y = 1 in\n  r := 1;\n  r := y',
    'assert((0 < x) == (x < 3) && (not x) < 3 && 0 < x)',
  ])('but not %s', (body) => {
    expect(places(method(body, 'int r := 0;'))).toEqual([]);
  });
});

describe('a type mismatch shows both types, and is an error only if strict', () => {
  test.each([
    ['f(())', 3, 'should have type `int`, but has type `unit`'],
    ['x', 1, 'should have type `unit`, but has type `int`'],
    ['if () then () else ()', 4, 'should have type `int`, but has type `unit`'],
    ['if x then () else 1', 19, 'should have type `unit`, but has type `int`'],
    ['r := (1, 2)', 7, 'should have type `int`, but has type `int * int`'],
    ['assert(f == 1)', 8, 'should have type `int`, but has type `int -> unit`'],
    ['f(1) f(2)', 1, 'is a `;` missing?'],
    ['assert(fst x)', 12, 'takes a pair, but this has type `int`'],
    ['assert(!x)', 9, '`not` negates'],
    ['assert x > 0; ()', 1, 'whole condition in parentheses'],
  ])('%s', (body, column, words) => {
    const text = method(body, 'int r := 0;');
    expectOnly(text, 'warning', `type-mismatch 2:${column}`, words);
    expect(diagnose(text, true)).toMatchObject([{ severity: 'error', code: 'type-mismatch' }]);
  });
});

describe('the quoted line', () => {
  const shown = (body, name = 'a.holi') =>
    showDiagnostic(loadProgram({ library: { name, text: method(body) } }).diagnostics[0]).split('\n');

  test('has its caret under the mistake after tabs and wide characters, and columns count characters', () => {
    expect(shown('\t/* 日本 😀 é */ nope')).toEqual([
      'a.holi:2:15: error: `nope` is not declared.',
      ' 2 |     /* 日本 😀 é */ nope',
      `   | ${' '.repeat(20)}^^^^`,
    ]);
  });

  test('is cut down when it is long', () => {
    const [, line, carets] = shown(`${'(); '.repeat(500)}nope${'; ()'.repeat(500)}`);
    expect(line.length).toBeLessThan(200);
    expect(line.indexOf('nope')).toBe(carets.indexOf('^'));
  });

  test('shows control codes as escapes', () => {
    const [head, line] = shown('/* \x1b[2J\x9b\u202e */ nope', 'a\x07\n.holi');
    expect(head).toContain('a\\x07\\x0a.holi:2:');
    expect(line).toBe(' 2 | /* \\x1b[2J\\x9b\\u202e */ nope');
  });
});
