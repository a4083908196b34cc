import { describe, expect, test } from 'vitest';
import { unbounded } from '../../src/core/bounds.js';
import { turnOf } from '../../src/machine/configuration.js';
import { boundAgainst } from '../../src/machine/game.js';
import { nameOf } from '../../src/machine/knowledge.js';
import { kindOf, methodOf, openings, symbolicMoves } from '../../src/machine/opponent.js';
import { run, step } from '../../src/machine/step.js';
import { after, globalOf, move, start, traceOf } from './driving.js';

const library = `
  import ask :(int -> int)
  int total := -3; fun hook := secret;
  private secret (n:int) :(int) = { n };
  public add (n:int) :(int) = { total := ask(n + 1); !total };
  public nested (n:int) :(int) = { secret(n) };`;

const offered = (at) => openings(at).map((opening) => `${kindOf(opening)} ${nameOf(methodOf(opening), at)}`);

test('the build sets the references, and O starts with the public methods', () => {
  const at = start(library);
  expect([globalOf(at, 'total'), globalOf(at, 'hook')]).toEqual(['-3', 'secret']);
  expect([step(at, unbounded).kind, turnOf(at), at.k, at.l]).toEqual(['opponent', 'O', 0, 0]);
  expect(offered(at)).toEqual(['call add', 'call nested']);
});

test('OQ, PQ, OA and PA take turns, with k and l as in the paper', () => {
  const seen = [];
  let at = start(library);
  for (const text of ['call nested(1)', 'call add(x1)', 'call nested(2)', 'ret ask(x2)']) {
    for (let outcome = move(at, text); outcome.kind === 'next'; outcome = step(at, unbounded)) {
      at = outcome.configuration;
      if (!outcome.rule.startsWith('INT')) seen.push(`${outcome.rule} ${traceOf(at).at(-1)} k=${at.k} l=${at.l}`);
    }
  }
  expect(seen).toEqual([
    'OQ call nested(1) k=0 l=1',
    'PA ret nested(1) k=0 l=1',
    'OQ call add(x1) k=0 l=2',
    'PQ call ask(x1 + 1) k=1 l=0',
    'OQ call nested(2) k=1 l=1',
    'PA ret nested(2) k=1 l=1',
    'OA ret ask(x2) k=1 l=2',
    'PA ret add(x2) k=0 l=2',
  ]);
});

test("O may answer only P's last question, and call only a public method", () => {
  const waiting = after(library, 'call add(1)');
  expect(offered(waiting)).toEqual(['ret ask', 'call add', 'call nested']);
  expect(() => move(waiting, 'ret add(1)')).toThrow('the library is waiting for ask to return');
  expect(() => move(waiting, 'call secret(1)')).toThrow('no public method secret');
  expect(() => move(waiting, 'call ask(1)')).toThrow("ask is O's own method");
  expect(() => move(start(library), 'ret ask(1)')).toThrow('not waiting for an answer');
  expect(() => move(move(waiting, 'ret ask(1)').configuration, 'call add(1)')).toThrow("not O's turn");
});

describe('the bounds', () => {
  test("k counts the library's own calls too", () => {
    const called = move(start(library), 'call nested(1)').configuration;
    expect(run(called, { k: 1, l: 1 })[1]).toEqual({ kind: 'cut', bound: 'k' });
    expect(run(called, { k: 2, l: 1 })[1]).toEqual({ kind: 'opponent' });
  });

  test('k counts a call that waits under a callback, and never stops an answer', () => {
    const waiting = after(library, 'call add(1)');
    expect(boundAgainst('call', waiting, { k: 1, l: 1 })).toBe('k');
    expect(boundAgainst('call', waiting, { k: 2, l: 1 })).toBeUndefined();
    expect(boundAgainst('ret', waiting, { k: 1, l: 0 })).toBeUndefined();
  });

  test("l counts O's calls at one level", () => {
    const bounds = { k: 9, l: 2 };
    const twice = ['call nested(1)', 'call add(1)'];
    expect(boundAgainst('call', after(library, ...twice, 'call nested(1)'), bounds)).toBeUndefined();
    expect(boundAgainst('call', after(library, ...twice, 'call nested(1)', 'call nested(1)'), bounds)).toBe('l');
    expect(boundAgainst('call', after(library, ...twice, 'ret ask(1)'), bounds)).toBe('l');
  });

  test('a bound on moves cuts both players', () => {
    const called = move(start(library), 'call add(1)').configuration;
    expect(run(called, { k: 9, l: 9, moves: 1 })[1]).toEqual({ kind: 'cut', bound: 'moves' });
    expect(boundAgainst('ret', after(library, 'call add(1)'), { k: 9, l: 9, moves: 2 })).toBe('moves');
  });
});

describe('symval', () => {
  const taking = (type) =>
    `import ask :(unit -> unit) public f (p:${type}) :(unit) = { () }; public g (u:unit) :(unit) = { () };`;

  test.each([
    ['unit', '()'],
    ['int', 'x1'],
    ['int -> int', 'p#1'],
    ['int * (unit -> unit) * (int * (unit -> unit))', '((x1, p#1), (x2, p#2))'],
  ])('gives one fresh value of type %s', (type, value) => {
    const at = start(taking(type));
    const moves = symbolicMoves(at, openings(at)[0], unbounded);
    expect(moves.map(({ configuration }) => traceOf(configuration))).toEqual([[`call f(${value})`]]);
  });

  test.each([
    ['int', '()', '() is not of type int'],
    ['int', '(1, 2)', 'a pair is not of type int'],
    ['unit', '3', '3 is not of type unit'],
    ['int * int', '3', '3 is not of type int * int'],
    ['int -> int', 'g', 'g has type unit -> unit, not int -> int'],
    ['int', 'ask', 'ask is not of type int'],
  ])('at type %s refuses %s', (type, value, message) => {
    expect(() => move(start(taking(type)), `call f(${value})`)).toThrow(message);
  });
});

describe('disclosure', () => {
  const sharing = `
    import take :((unit -> int) -> unit)
    private secret (u:unit) :(int) = { 42 };
    public make (n:int) :((unit -> int) * int) = { let get = fun (u:unit) :(int) -> n in (get, 0) };
    public lend (u:unit) :(unit) = { let unused = fun (v:unit) :(int) -> 0 in take(secret) };
    public apply (g:unit -> int) :(int) = { g() };
    public echo (g:unit -> int) :(unit -> int) = { g };
    public lie (u:unit) :(int) = { secret };`;
  const added = (...moves) =>
    offered(after(sharing, ...moves)).filter((text) => !offered(start(sharing)).includes(text));

  test('each method in an answer becomes public, with what it captured', () => {
    expect(added('call make(5)', 'call make(6)')).toEqual(['call get#1', 'call get#2']);
    expect(traceOf(after(sharing, 'call make(5)', 'call make(6)', 'call get#1()')).at(-1)).toBe('ret get#1(5)');
  });

  test('so does a private method in a question, once, and no method that stays inside', () => {
    expect(added('call lend()', 'ret take()', 'call lend()')).toEqual(['ret take', 'call secret']);
  });

  test('it follows the value and not the declared type', () => {
    expect(added('call lie()')).toEqual(['call secret']);
  });

  test("O's own method stays O's", () => {
    expect(added('call echo(g)')).toEqual([]);
    expect(traceOf(after(sharing, 'call apply(g)'))).toEqual(['call apply(g#1)', 'call g#1(())']);
  });

  test('a method that O hands back is called with no move', () => {
    expect(traceOf(after(sharing, 'call make(5)', 'call apply(get#1)')).slice(2)).toEqual([
      'call apply(get#1)',
      'ret apply(5)',
    ]);
    expect(() => after(sharing, 'call apply(secret)')).toThrow('secret is private to the library');
  });
});
