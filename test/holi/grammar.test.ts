import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { printTerm } from '../../src/core/print.js';
import { makeSource, wholeOf } from '../../src/core/source.js';
import { children } from '../../src/core/term.js';
import { parseModule } from '../../src/holi/syntax/parse.js';
import { term } from '../../src/holi/syntax/parse-term.js';
import { parseFragment } from '../../src/holi/syntax/tokens.js';
import { load } from '../support/context.js';
import { printModule } from '../support/print-module.js';
import { seeded } from '../support/seeded.js';
import { diagnose, method, places } from './load.js';

/** A term with all of its grouping shown. It does not use the printer, which could share a mistake with the parser. */
function tree(term) {
  if (term.kind === 'int' || term.kind === 'name') return String(term.value ?? term.name);
  if (term.kind === 'unit') return '()';
  const head = term.operator ?? (term.kind === 'let' && !term.binder ? ';' : term.kind);
  return `[${[head, ...children(term).map(tree)].join(' ')}]`;
}

function typeTree(type) {
  const parts = [type.left, type.right, type.content, type.parameter, type.result].filter(Boolean);
  return parts.length === 0 ? type.kind : `[${[type.kind, ...parts.map(typeTree)].join(' ')}]`;
}

const parseTerm = (text) => parseFragment(term, wholeOf(makeSource('input', text)));
const parse = (text) => parseModule(makeSource('a.holi', text)).module;
const fun = 'fun (y:int) :(int) ->';

describe('terms', () => {
  test.each([
    ['!f x', '[apply [! f] x]'],
    ['fst snd !p', '[fst [snd [! p]]]'],
    ['f ref 1 assert x', '[apply [apply f [ref 1]] [assert x]]'],
    ['f a b', '[apply [apply f a] b]'],
    ['f()', '[apply f ()]'],
    ['f(a, b)', '[apply f [, a b]]'],
    ['not f x', '[not [apply f x]]'],
    ['-f x * 2', '[* [- [apply f x]] 2]'],
    ['f -1', '[- f 1]'],
    ['a--1', '[- a -1]'],
    ['a * b / c % d', '[% [/ [* a b] c] d]'],
    ['a - b - c * d', '[- [- a b] [* c d]]'],
    ['a + 1 <= b', '[<= [+ a 1] b]'],
    ['a<b&&c>=d||e!=g&&h==!r', '[|| [&& [< a b] [>= c d]] [&& [!= e g] [== h [! r]]]]'],
    ['a || b, c, d', '[, [, [|| a b] c] d]'],
    ['r := a, b', '[:= r [, a b]]'],
    ['r := q := 1; a', '[; [:= r [:= q 1]] a]'],
    ['if c then a; b else d; e', '[; [if c [; a b] d] e]'],
    ['if c then a else r := 1; e', '[; [if c a [:= r 1]] e]'],
    ['if c then if d then a else b else e', '[if c [if d a b] e]'],
    ['if c then a else if d then b else e; g', '[; [if c a [if d b e]] g]'],
    ['if c then d else let y = 1 in a; b', '[if c d [let 1 [; a b]]]'],
    ['a; if c then d else e', '[; a [if c d e]]'],
    ['r := if c then a else b; e', '[; [:= r [if c a b]] e]'],
    [`r := ${fun} a; b`, '[:= r [fun [; a b]]]'],
    ['let y = a; b in c; d', '[let [; a b] [; c d]]'],
    ['letrec g (y:int) :(int) = g y in a; b', '[letrec [fun [apply g y]] [; a b]]'],
    [`f(1, ${fun} y)`, '[apply f [, 1 [fun y]]]'],
    ['(a; b;)', '[; a b]'],
    ["x' /* a; */ + // b\n _y1", "[+ x' _y1]"],
    ['007 + 123456789012345678901234567890', '[+ 7 123456789012345678901234567890]'],
  ])('%s', (text, grouped) => {
    expect(tree(parseTerm(text))).toBe(grouped);
  });

  const { term } = fc.letrec((tie) => ({
    term: fc.oneof(
      { maxDepth: 5, depthSize: 'large' },
      fc.constantFrom('a', 'b', '1', '-2', '()'),
      fc.tuple(fc.constantFrom('!', 'assert', 'fst', 'ref', 'not', '-'), tie('term')).map(([op, a]) => `${op} (${a})`),
      fc
        .tuple(tie('term'), fc.constantFrom('', '*', '-', '<', '==', '&&', '||', ',', ':=', ';'), tie('term'))
        .map(([a, op, b]) => `(${a}) ${op} (${b})`),
      fc.tuple(tie('term'), tie('term'), tie('term')).map(([a, b, c]) => `if (${a}) then (${b}) else (${c})`),
      fc.tuple(tie('term'), tie('term')).map(([a, b]) => `let y = (${a}) in (${b})`),
      fc.tuple(tie('term'), tie('term')).map(([a, b]) => `letrec g (y:int) :(int) = (${a}) in (${b})`),
      tie('term').map((a) => `${fun} (${a})`),
    ),
  }));

  test('any term, typed or not, prints as text that parses back to it', () => {
    const roundTrip = fc.property(term, (text) => {
      const parsed = parseTerm(text);
      expect(tree(parseTerm(printTerm(parsed)))).toBe(tree(parsed));
    });
    fc.assert(roundTrip, seeded(7, 500));
  });
});

describe('types', () => {
  test.each([
    ['ref int * int', '[pair [ref int] int]'],
    ['int * unit * int', '[pair [pair int unit] int]'],
    ['int * int -> int -> unit', '[method [pair int int] [method int unit]]'],
    ['ref ref (int -> int)', '[ref [ref [method int int]]]'],
  ])('%s', (text, grouped) => {
    const [{ lambda }] = parse(`f (x:${text}) :unit = ()`).declarations;
    expect(typeTree(lambda.type.parameter)).toBe(grouped);
  });

  test("a fun's result type takes an arrow only in parentheses", () => {
    expect(typeTree(parseTerm('fun (x:int) :(int -> int) -> g').type.result)).toBe('[method int int]');
    expect(typeTree(parseTerm('fun (x:int) :int * int -> g').type.result)).toBe('[pair int int]');
  });
});

describe('files', () => {
  test('the bounds are 4 and 4 unless the file gives them, perhaps after comments', () => {
    expect(load('').bounds).toEqual({ k: 4, l: 4 });
    expect(load('// one\n/* two */\n#set-bounds  3\t0#').bounds).toEqual({ k: 3, l: 0 });
  });

  test('a body with no braces ends where any declaration begins, with or without a `;`', () => {
    const heads = ['import i :int -> int', 'int r := -5', 'fun q := a', 'b (x:int) :int = 1', 'main = ()'];
    for (const head of [...heads, 'public b (x:int) :int = 1', 'private b (x:int) :int = 1']) {
      for (const separator of [' ', '; ']) {
        const { declarations, main } = parse(`a (x:int) :int = g x${separator}${head}`);
        expect(tree(declarations[0].lambda.body)).toBe('[apply g x]');
        expect(declarations.length + Number(Boolean(main))).toBe(2);
      }
    }
  });

  test('a method is private unless it says so, and may be named main', () => {
    const { declarations, main } = parse('a (x:int) :int = 1 public main (x:int) :int = main(x)');
    expect(declarations.map(({ name, isPublic }) => [name, isPublic])).toEqual([
      ['a', false],
      ['main', true],
    ]);
    expect(main).toBeUndefined();
  });

  test('a declaration may refer to a later one', () => {
    expect(diagnose(`fun q := g; ${method('r := (!q)(x);')} int r := 0; import g :(int -> int)`, true)).toEqual([]);
  });

  test.each('import public private int unit ref fun let letrec in if then else not fst snd assert'.split(' '))(
    '`%s` is reserved, but a longer name is not',
    (word) => {
      expect(places(`int ${word} := 0`)[0]).toBe('syntax 1:5');
      expect(places(`int ${word}s := 0`)).toEqual([]);
    },
  );

  test('a module prints as text that parses back to it', () => {
    const text = '# set-bounds 2 1 #\nimport g :(int -> int)\nint r := -1;\nfun q := g;\n';
    const printed = `${text}public f (x:ref int * int) :(unit) = { r := (!q)(snd x) };\nmain = { () };\n`;
    expect(printModule(parse(printed))).toBe(printed);
  });
});
