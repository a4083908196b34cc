import { describe, expect, test } from 'vitest';
import { unbounded } from '../../src/core/bounds.js';
import { excerpt } from '../../src/core/source.js';
import { showValue } from '../../src/front-end/show.js';
import { run, step } from '../../src/machine/step.js';
import { after, globalOf, move, pcOf, start, traceOf } from './driving.js';

const library = (body) => `
  int r := 7; fun hook := double;
  private double (n:int) :(int) = { n + n };
  public f (x:int) :(int) = { ${body} };`;

/** The rules that evaluate a body with `x` symbolic, and its value, or the outcome that ends the run. */
function evaluate(body) {
  const rules = [];
  let at = step(move(start(library(body)), 'call f(x1)').configuration, unbounded).configuration;
  for (;;) {
    if (at.control.kind === 'value' && at.frames.kind === 'box' && at.frames.method.label === 'f')
      return { rules: rules.join(' '), value: showValue(at.control.value, at), at };
    const outcome = step(at, unbounded);
    if (outcome.kind !== 'next') return { rules: rules.join(' '), outcome, at };
    rules.push(outcome.rule.replace('INT ', ''));
    at = outcome.configuration;
  }
}

describe('each reduction is one step', () => {
  test.each([
    ['5', '', '5'],
    ['(1, (x, ()))', '', '(1, (x1, ()))'],
    ['let y = 2 in y', 'let', '2'],
    ['1; 2', 'let', '2'],
    ['let x = 1 in let x = x + 1 in x', 'let operation let', '2'],
    ['fst (1, 2)', 'projection', '1'],
    ['snd (1, 2, 3)', 'projection', '3'],
    ['if 3 then 1 else 2', 'then', '1'],
    ['if 0 then 1 else 2', 'else', '2'],
    ['assert(-1)', 'assert', '()'],
    ['!r', 'read', '7'],
    ['r := x; !r', 'write let read', 'x1'],
    ['double(4)', 'call operation return', '8'],
    ['(!hook)(x)', 'read call operation return', '2 * x1'],
    ['let g = fun (y:int) :(int) -> y in g', 'fun let', 'g@1'],
    ['hook := (fun (y:int) :(int) -> x); (!hook)(0)', 'fun write let read call return', 'x1'],
    ['letrec g (n:int) :(int) = if n then g(0) else 9 in g(1)', 'letrec call then call else return return', '9'],
    ['let c = ref 1 in c := 2; !c', 'ref let write let read', '2'],
    ['let c = ref 1 in c == c', 'ref let operation', '1'],
    ['ref 1 == ref 1', 'ref ref operation', '0'],
    ['r != r', 'operation', '0'],
  ])('%s', (body, rules, value) => {
    expect(evaluate(body)).toMatchObject({ rules, value });
  });
});

test.each([
  ['7 / 2, -7 / 2, 7 / -2, -7 / -2', '(((3, -3), -3), 3)'],
  ['7 % 2, -7 % 2, 7 % -2, -7 % -2', '(((1, -1), 1), -1)'],
  ['2 < 3, 3 < 3, 3 <= 3, 2 > 3', '(((1, 0), 1), 0)'],
  ['3 >= 4, 3 == 3, 3 != 3, not 5', '(((0, 1), 0), 0)'],
  ['5 && -2, 5 && 0, 0 || -2, 0 || 0', '(((1, 0), 1), 0)'],
  ['99999999999999999999 * 10 + 9', '999999999999999999999'],
  ['x + 1 - x', '1'],
  ['-(x - 3) * 2', '6 - 2 * x1'],
  ['x / 2', 'x1 / 2'],
  ['x < 5', 'x1 < 5'],
])('%s is %s', (body, value) => {
  expect(evaluate(body).value).toBe(value);
});

test('evaluation goes from left to right, and && and || evaluate both sides', () => {
  const log = (digit, value) => `(r := !r * 10 + ${digit}; ${value})`;
  const body = `${log(1, 'double')}(${log(2, 0)} && ${log(3, 1)}), (${log(4, 1)} || ${log(5, 1)}), (${log(6, 'hook')} := ${log(7, 'double')})`;
  expect(globalOf(evaluate(body).at, 'r')).toBe('71234567');
});

test('a closure keeps the variables of the place where it was made', () => {
  expect(evaluate('let y = 1 in let g = fun (u:unit) :(int) -> y in let y = 2 in g() * 10 + y').value).toBe('12');
});

describe('a symbolic condition branches, and each side has its constraint', () => {
  test.each([
    ['if x < 5 then 1 else 2', 'INT then', 'x1 < 5', 'INT else', 'x1 >= 5'],
    ['if x then 1 else 2', 'INT then', 'x1 != 0', 'INT else', 'x1 == 0'],
    ['assert(x > 0 && x < 9)', 'INT assert', 'x1 > 0 && x1 < 9', 'INT violation', 'x1 <= 0 || x1 >= 9'],
    ['10 / (x - 1)', 'INT operation', 'x1 != 1', 'INT violation', 'x1 == 1'],
    ['10 % x', 'INT operation', 'x1 != 0', 'INT violation', 'x1 == 0'],
  ])('%s', (body, ...expected) => {
    const { yes, no } = evaluate(body).outcome;
    expect([yes.rule, ...pcOf(yes.configuration), no.rule, ...pcOf(no.configuration)]).toEqual(expected);
    expect(step(no.configuration, unbounded).kind).toBe(no.rule === 'INT violation' ? 'fails' : 'next');
  });
});

test.each(['assert(0)', '1 / 0', 'x % (2 - 2)'])('%s fails', (body) => {
  const { outcome, at } = evaluate(`1; ${body}; 2`);
  expect([outcome.kind, excerpt(at.build.program.origins.span(outcome.term))]).toEqual(['fails', body]);
});

test.each([
  ['if () then 1 else 2', '`if` needs an integer, but got ()'],
  ['assert(double)', '`assert` needs an integer, but got a method'],
  ['fst 1', '`fst` needs a pair, but got an integer'],
  ['!5', '`!` needs a reference, but got an integer'],
  ['5 := 1', '`:=` needs a reference, but got an integer'],
  ['5(1)', 'a call needs a method, but got an integer'],
  ['1 + (1, 2)', '`+` needs two integers, but got a pair'],
  ['double == 1', '`==` needs two integers, but got a method'],
])('%s is stuck', (body, message) => {
  expect(evaluate(body).outcome).toMatchObject({ kind: 'stuck', message });
});

test('a step changes nothing, so it can be taken again', () => {
  const before = evaluate('r := 1; if x then r := 2 else r := 3').at;
  const sides = [step(before, unbounded).yes, step(before, unbounded).no];
  expect(sides.map(({ configuration }) => globalOf(run(configuration, unbounded)[0], 'r'))).toEqual(['2', '3']);
  expect([globalOf(before, 'r'), pcOf(before)]).toEqual(['1', []]);
});

test('deep recursion does not use the JavaScript stack', () => {
  const sum = 'letrec sum (n:int) :(int) = if n == 0 then 0 else n + sum(n - 1) in sum(x)';
  expect(traceOf(after(library(sum), 'call f(50000)')).at(-1)).toBe('ret f(1250025000)');
});

test('an integer that grows large gets a name, which the path condition defines', () => {
  const { value, at } = evaluate(`${'let x = x * x + 1 in '.repeat(7)}x`);
  expect(value).toBe('(t1 + 1) * (t1 + 1) + 1');
  expect(at.pc.last.origin).toMatchObject({ kind: 'definition', name: 't1' });
});

test.each([
  [`let x = 10 in ${'let x = x * x in '.repeat(20)}x`, /more than 20,000 digits/],
  [`${'let x = (x, x) in '.repeat(20)}0`, /more than 2,000 parts/],
])('a value that keeps doubling meets a limit', (body, message) => {
  expect(evaluate(body).outcome).toMatchObject({ kind: 'limit', message: expect.stringMatching(message) });
});
