import { describe, expect, test } from 'vitest';
import { unbounded } from '../../src/core/bounds.js';
import { readTrace } from '../../src/trace/format/read.js';
import { writeTrace } from '../../src/trace/format/write.js';
import { load, loadSample } from '../support/context.js';
import { outcomeOf, picture, refusalOf, replayText } from './playing.js';

/** A trace on one line, with `;` for each line break. */
const lines = (text) => text.replaceAll('; ', '\n');

const dao = loadSample('dao');
const attack = (first, second) =>
  lines(
    `call withdraw(${first}); call send(${first}); call withdraw(${second}); call send(${second}); ret send(()); ret withdraw(()); ret send(())`,
  );

describe('values', () => {
  test.each([
    ['numbers', attack(60, 70)],
    ['symbols and where', `${attack('x1', 'x2')}\nwhere x1 = 60, x2 = 70`],
    ['where on several lines, anywhere', `where x2 = 70\n${attack('x1', 'x2')}\nwhere x1 = 60`],
    ["the user's own labels", `${attack('amount', 'balance')}\nwhere amount = 60, balance = 70`],
    ['symbols out of order', `${attack('x2', 'x1')}\nwhere x1 = 70, x2 = 60`],
    ['a term', `${attack('x1', 'x1 + 10')}\nwhere x1 = 60`],
    ['assumptions', attack('a', 'b').replace('ret send(())', 'assume a == 60 && b - a == 10\n$&')],
    [
      "P's numbers",
      lines('call withdraw(_); call send(60); call withdraw; call send(70); ret send; ret withdraw(); ret send()'),
    ],
  ])('may be given by %s', (_, text) => {
    expect(outcomeOf(dao, text)).toEqual({ ends: '9:5', moves: attack(60, 70).split('\n') });
  });

  test('that are left open are made to fail, if any do', () => {
    expect(outcomeOf(dao, attack('x1', 'x2')).ends).toBe('9:5');
    expect(outcomeOf(dao, attack('x1', 'x1')).ends).toBe('9:5');
    expect(outcomeOf(dao, `${attack('x1', 'x2')}\nwhere x1 = 3`).ends).toBe('9:5');
    expect(outcomeOf(dao, `${attack('x1', 'x2')}\nwhere x1 = 0`).ends).toBe('finished');
    expect(outcomeOf(dao, attack(50, 50)).ends).toBe('finished');
  });

  test('that are left open follow a recursion as deep as the failure lies', () => {
    const library = load(`private depth (n:int) :(int) = { if n > 0 then depth(n - 1) + 1 else 0 };
      public f (n:int) :(unit) = { assert(depth(n) != 30) };`);
    expect(outcomeOf(library, 'call f(n)')).toEqual({ ends: '2:36', moves: ['call f(30)'] });
  });

  test('that leave endless paths open give unknown, never finished', () => {
    const library = load(`private depth (n:int) :(int) = { if n > 0 then depth(n - 1) + 1 else 0 };
      public f (n:int) :(int) = { assert(depth(n) != 5000); depth(n) };`);
    expect(outcomeOf(library, 'call f(n)').ends).toBe('unknown');
  });

  test('that get the library stuck give unknown', () => {
    const library = load('public f (n:int) :(int) = { if n != 4 then 1 else fst n };');
    expect(outcomeOf(library, 'call f(n)')).toEqual({ ends: 'unknown', moves: ['call f(4)'] });
  });
});

test("a trace is not cut by the file's bounds, nor by its own", () => {
  const deep = `bounds 1 1\n${'call withdraw(1)\ncall send(1)\n'.repeat(101)}${'ret send(())\nret withdraw(())\n'.repeat(100)}ret send(())`;
  expect(outcomeOf(dao, deep).ends).toBe('9:5');
  expect(readTrace({ name: 'deep', text: deep }, load('')).bounds).toEqual({ k: 1, l: 1 });
});

test('indentation, comments and blank lines are ignored', () => {
  const text = `// a ~> b\n\n${attack(60, 70).replaceAll('\n', ' // O  call this ~> that\n\n\t   ')}`;
  expect(outcomeOf(dao, text)).toEqual(outcomeOf(dao, attack(60, 70)));
});

describe('methods', () => {
  const lock = loadSample('file-lock');
  const stale = (given, called = given) =>
    lines(
      `call withFile(); call useFile${given}; ret useFile(); ret withFile(); call ${called.replace(/[()]/g, '')}()`,
    );

  test.each([['(write#1)'], ['(write#2)'], ['(m2)'], ['', 'write#1'], ['(_)', '@2']])(
    'may be labelled %s %s',
    (...names) => {
      expect(outcomeOf(lock, stale(...names))).toMatchObject({ ends: '9:3', moves: { 4: 'call write#1(())' } });
    },
  );

  test('a label is one method only', () => {
    expect(
      refusalOf(
        lock,
        lines('call withFile(); call useFile(w); ret useFile(); ret withFile(); call withFile(); call useFile(w)'),
      ),
    ).toBe('6:1 Move 6: the trace says `call useFile(w)`, but the library plays `call useFile(write#2)`.');
  });

  test('a declared name is no label', () => {
    expect(refusalOf(lock, lines('call withFile(); call useFile(append)'))).toMatch(
      /Move 2: .* plays `call useFile\(write#1\)`/,
    );
  });

  test('O may play one that is known already', () => {
    const { moves } = outcomeOf(
      loadSample('flat-combiner'),
      lines('call submit(t); ret submit(); call submit(t); ret submit(); call submit(drain)'),
    );
    expect([moves[2], moves[4]]).toEqual(['call submit(task#1)', 'call submit(drain)']);
  });
});

describe('cells', () => {
  const accounts = loadSample('aliasing');

  test('one label twice is an alias, and two labels are two cells', () => {
    expect(outcomeOf(accounts, 'call transfer((cell#1, cell#1)) with cell#1 := 15').ends).toBe('12:5');
    expect(
      outcomeOf(accounts, lines('call transfer(a, b) with b := 1, a := 15; ret transfer() with a := 5, b := 11')),
    ).toEqual({
      ends: 'finished',
      moves: [
        'call transfer((cell#1, cell#2)) with cell#1 := 15, cell#2 := 1',
        'ret transfer(()) with cell#1 := 5, cell#2 := 11',
      ],
    });
  });

  test('one that an O-move leaves out gets a fresh value', () => {
    const { end } = replayText(
      accounts,
      lines('call transfer(a, b) with a := 0, b := 0; ret transfer(); call transfer(a, a) with b := 7'),
    );
    expect(picture(end).moves[2]).toMatch(/with cell#1 := x1, cell#2 := 7$/);
  });

  test('one may get its label inside another, later on the line', () => {
    const library = load('public f (c:ref (ref int)) :(unit) = { assert(!(!c) != 5) };');
    expect(outcomeOf(library, 'call f(outer) with inner := 5, outer := inner').ends).toBe('1:40');
  });

  test('wrong contents, and a cell that is not shared, are mismatches', () => {
    expect(refusalOf(accounts, lines('call transfer(a, b) with a := 15, b := 1; ret transfer() with a := 6'))).toMatch(
      /^2:1 Move 2: .* plays `ret transfer\(\(\)\) with cell#1 := 5, cell#2 := 11`/,
    );
    expect(refusalOf(accounts, 'call transfer(a, b) with c := 1')).toMatch(/^1:1 Move 1: /);
  });
});

describe('a saved trace keeps', () => {
  const again = (program, text) => {
    const { end, model } = replayText(program, text);
    const written = writeTrace(end, model, unbounded);
    expect(picture(replayText(program, written).end)).toEqual(picture(end));
    return written;
  };

  test('an assumption made between two rules, on a variable in scope', () => {
    expect(again(dao, lines('call withdraw(a); steps 2; assume m < !balance - 90; steps 3; where a = 4'))).toBe(
      lines('holi-trace 1; call withdraw(x1); steps 2; assume x1 < 10; where x1 = 4; steps 3; '),
    );
  });

  test('an assumption that divides', () => {
    const text = lines('call withdraw(a); call send(a); assume 12 / a == 4');
    expect(again(dao, text)).toContain('assume x1 != 0 && 12 / x1 == 4\n');
  });

  test('the start of the game', () => {
    expect(again(dao, 'holi-trace 1')).toBe('holi-trace 1\n');
  });

  test('integers that have been given names', () => {
    const library = load(`import out :(int -> unit)
      public f (x:int) :(unit) = { ${'let x = x * x - x in '.repeat(7)} let t1 = 5 in out(x) };`);
    expect(again(library, lines('call f(a); call out; where a = 2'))).toMatch(/call out\(.*t1.*\)\nwhere x1 = 2/);
  });

  test('a place in a linked run', () => {
    const client = 'import f :(int -> int) main = { f(f(1)); () }';
    const linked = load('public f (n:int) :(int) = { n + 1 };', { client });
    expect(again(linked, lines('call f(1); ret f(2); call f(2); steps 1'))).toMatch(/call f\(2\)\nsteps 1\n$/);
  });
});

describe('a trace that the library cannot play', () => {
  test.each([
    [
      'call withdraw(5); call send(6)',
      '2:1 Move 2: the trace says `call send(6)`, but the library plays `call send(5)`.',
    ],
    [
      'call withdraw(500); call send(500)',
      '2:1 Move 2: the trace says `call send(500)`, but the library plays `ret withdraw(())`.',
    ],
    [
      'call withdraw(a); ret withdraw(); where a = 5',
      '2:1 Move 2: the trace says `ret withdraw()`, but the library plays `call send(5)`.',
    ],
    ['call deposit(5)', '1:1 Move 1: the trace says `call deposit(5)`, but the library has no public method deposit.'],
    ['ret send(())', '1:1 Move 1: the trace says `ret send(())`, but the library is not waiting for an answer.'],
    ['call withdraw(())', '1:1 Move 1: the trace says `call withdraw(())`, but () is not of type int.'],
    [
      'call withdraw(1); call send(withdraw)',
      '2:1 Move 2: the trace says `call send(withdraw)`, but the library plays `call send(1)`.',
    ],
    [
      'call withdraw(a); call send(a); assume a > 100',
      '3:1 After move 2: the trace says `assume a > 100`, but that cannot hold here.',
    ],
    [
      `${attack(60, 70)}; ret withdraw(())`,
      '8:1 Move 8: the trace says `ret withdraw(())`, but the library fails at samples/dao.holi:9:5.',
    ],
  ])('%s', (text, message) => {
    expect(refusalOf(dao, lines(text))).toBe(message);
  });

  test('is refused at the furthest move that any values reach', () => {
    expect(
      refusalOf(
        loadSample('dao-fixed'),
        lines('call withdraw(a); call send(a); call withdraw(b); call send(b); ret withdraw()'),
      ),
    ).toMatch(/^5:1 Move 5/);
  });
});

describe('a trace that cannot be read', () => {
  test.each([
    ['', /^1:1 This trace is empty/],
    ['// only a comment', /^1:1 This trace is empty/],
    ['holi-trace 3; something new', /^1:12 This trace has version 3, .* Upgrade holi/],
    ['holi-trace 2.1', /version 2.1, .* Upgrade holi/],
    ['holi-trace 3; O  call withdraw(1)', /version 3/],
    ['holi-trace', /Write `holi-trace 1`/],
    ['bounds 2', /^1:8 Write `bounds K L`/],
    ['call withdraw(1); retrun send(())', /^2:1 Expected a move/],
    ['return send(())', /Did you mean `ret`\?/],
    ['import send :(int -> unit)', /looks like HOLi code/],
    ['call withdraw(1', /Expected `\)`/],
    ['call withdraw(1.5)', /^1:15 HOLi has only whole numbers/],
    ['call withdraw(1) call send(1)', /^1:18 .* a line has one move/],
    ['call withdraw(a + b)', /`a` is not declared/],
    ['call withdraw(a); where b = 1', /^2:11 `b` is given a value, but no move has/],
    ['call withdraw(a); where a = 1, a = 2', /`a` is given two values/],
    ['call withdraw(a); where a = b', /must be a whole number/],
    ['call withdraw(a); steps -1', /Write `steps N`/],
    ['call withdraw(a); sides maybe', /`yes` or `no`/],
  ])('%s', (text, message) => {
    expect(refusalOf(dao, lines(text))).toMatch(message);
  });
});
