import { describe, expect, test } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { showMoves } from '../../src/trace/format/plain-move.js';
import { fault } from '../analysis/faults.js';
import { context, load, loadSample, sampleText } from '../support/context.js';
import { outcomeOf, refusalOf } from './playing.js';

const dao = loadSample('dao');
const lock = loadSample('file-lock');
const report = check(dao, dao.bounds, context);
const { moves, trace } = report.assertions[0].counterexample;
const expected = outcomeOf(dao, trace);
const lines = (text: string) => text.replaceAll('; ', '\n');

const paper =
  'call⟨withdraw,x₁⟩ · call⟨send,x₁⟩ · call⟨withdraw,x₂⟩ · call⟨send,x₂⟩ · ret⟨send,()⟩ · ret⟨withdraw,()⟩ · ret⟨send,()⟩';
const values = 'where x₁ = 100, x₂ = 1';
const alone = lines('call withdraw(x1); call withdraw(x2); ret send(()); ret send(()); where x1 = 100, x2 = 1');

describe("the paper's notation", () => {
  test('needs no values', () => {
    expect(outcomeOf(dao, paper)).toMatchObject({ ends: '9:5', moves: { length: 7 } });
  });

  test.each([
    ['with a `where` line', `${paper}\n${values}`],
    ['with `where` on its line', `${paper} ${values}`],
    ['over several lines', `${paper.replace(' · call⟨send,x₂', '\n    · call⟨send,x₂')}\n${values}`],
    ['a move to a line', `${paper.replaceAll(' · ', '\n')}\n${values}`],
    ['in ASCII', `${paper.replaceAll('⟨', '<').replaceAll('⟩', '>').replaceAll('·', '.')}\nwhere x1 = 100, x2 = 1`],
    ['with round brackets', `${paper.replaceAll('⟨', '(').replaceAll('⟩', ')')}\n${values}`],
    ['from a PDF', `${paper.replaceAll('call', '𝑐𝑎𝑙𝑙 ').replaceAll(',', ', ').replaceAll('·', '⋅')}\n${values}`],
    ["with holi's moves between its dots", `${paper.replace(/⟨(\w+),(.*?)⟩/g, ' $1($2)')}\n${values}`],
    [
      'among sentences',
      `We find this trace:\n${paper}\nwhere x₁ is the first amount, satisfiable with x₁ = 100 and x₂ = 1. Swap lines 7 and 8.`,
    ],
    [
      'in LaTeX',
      `\\begin{align*}\n&${paper
        .replace(/⟨(.*?)⟩/g, '\\pair{$1}')
        .replaceAll('₁', '_1')
        .replaceAll('₂', '_{2}')
        .replace('·', '\\\\\n&\\qquad·')
        .replaceAll('·', '\\cdot')}\\\\[-5mm]\n\\end{align*}\nwith $x_1 = 100$ and $x_2 = 1$.`,
    ],
  ])('%s', (_, text) => {
    expect(outcomeOf(dao, text)).toEqual(expected);
  });

  test('may trail off', () => {
    expect(outcomeOf(dao, 'call⟨withdraw,5⟩ · call⟨send,5⟩ · …').moves).toEqual(['call withdraw(5)', 'call send(5)']);
  });

  test('has labels for methods, pairs and shared cells', () => {
    const stale = 'call⟨withFile,()⟩ · call⟨useFile,m₂⟩ · ret⟨useFile,()⟩ · ret⟨withFile⟩ · call⟨m₂,()⟩';
    expect(outcomeOf(lock, stale).ends).toBe('9:3');
    expect(outcomeOf(loadSample('aliasing'), 'call⟨transfer,⟨c,c⟩⟩ with c := 15').ends).toBe('12:5');
  });

  test.each([
    ['call⟨withdraw,1⟩ · call⟨send,2⟩', /^1:20 Move 2: the trace says `call⟨send,2⟩`, but the library plays/],
    ['call⟨withdraw,1⟩ · cal⟨send,1⟩', /^1:20 Expected a move/],
    ['cal⟨withdraw,1⟩ · call⟨send,1⟩', /^1:1 Expected a move/],
    ['call⟨withdraw,1⟩ · … · ret⟨send,()⟩', /Expected a move/],
    ['call⟨withdraw,1⟩\nand then\ncall⟨send,1⟩', /^3:1 Expected a move/],
    ['call⟨withdraw,1.5⟩', /^1:15 HOLi has only whole numbers/],
    ['call⟨withdraw,1 · call⟨send,1⟩', /Expected `\)`/],
    ['call⟨withdraw,x₁⟩ for x₁ = 1 or x₁ = 2', /`x1` is given two values/],
  ])('is refused: %s', (text, message) => {
    expect(refusalOf(dao, text)).toMatch(message);
  });
});

describe("O's moves alone", () => {
  test('get their replies filled in', () => {
    expect(outcomeOf(dao, alone)).toEqual(expected);
    expect(outcomeOf(dao, 'call⟨withdraw,100⟩ · call⟨withdraw,1⟩ · ret⟨send,()⟩ · ret⟨send,()⟩')).toEqual(expected);
    expect(outcomeOf(dao, alone.replace(/where.*/, '')).ends).toBe('9:5');
  });

  test.each(['dao', 'double-free', 'file-lock', 'flat-combiner', 'leaky-cell', 'auction'])(
    'of the counterexample on %s play the same as all of it',
    (name) => {
      const program = loadSample(name);
      const { counterexample } = check(program, program.bounds, context).assertions.find((each) => each.counterexample);
      const ofO = showMoves(counterexample.moves).filter((line) => line.startsWith('O'));
      expect(outcomeOf(program, ofO.join('\n'))).toEqual(outcomeOf(program, counterexample.trace));
    },
  );

  test("call what the library gave by holi's own name", () => {
    const twice = lines('call withFile(); ret useFile(); call withFile(); ');
    expect(outcomeOf(lock, `${twice}call write#1()`).moves.at(-1)).toBe('call write#1(())');
    expect(outcomeOf(lock, `${twice}call write#2()`).moves.at(-1)).toBe('call write#2(())');
    expect(refusalOf(lock, `${twice}call write#3()`)).toMatch(/^4:1 Move 7: .* no public method write#3/);
  });

  test('cannot hand back a method that the library never gave', () => {
    const store = load(fault('store'));
    expect(outcomeOf(store, lines('call subscribe(listener#1); call subscribe(listener#2)')).moves[2]).toBe(
      'call subscribe(listener#3)',
    );
    expect(refusalOf(lock, lines('call withFile(); ret useFile(); call write#2()'))).toMatch(/^3:1 /);
    expect(refusalOf(loadSample('flat-combiner'), lines('call submit(t); call drain(); call submit(write#2)'))).toMatch(
      /^3:1 /,
    );
  });

  test("do not excuse a trace that has only some of the library's moves", () => {
    expect(refusalOf(dao, lines('call withdraw(1); call send(1); call withdraw(1); ret send(())'))).toMatch(
      /^4:1 Move 4: .* but the library plays `call send\(1\)`/,
    );
  });
});

describe.each([
  ['quoted', (text) => `Hi,\n\nwhere does this come from?\n\n${text.replace(/^/gm, '> ')}\n\ncall me if you know.`],
  ['quoted twice', (text) => `> On Monday you wrote:\n${text.replace(/^/gm, '> > ')}\n> Thanks\nIt does.`],
  ['between tildes', (text) => `[bug] It fails:\n~~~\n${text}\n~~~\nwhere it should not.`],
  [
    'fenced after the library',
    (text) => `This:\n\`\`\`holi\n${sampleText('dao')}\`\`\`\nfails on\n~~~~ text\n${text}\n~~~~`,
  ],
  ['fenced in a quotation', (text) => `See\n${`It fails.\n\`\`\`\n${text}\n\`\`\``.replace(/^/gm, '> ')}\nOdd.`],
  ['quoted, with CRLF', (text) => `Look:\n${text.replace(/^/gm, '>')}`.replaceAll('\n', '\r\n')],
])('%s in a message', (_form, embed) => {
  test.each([
    ['a trace file', trace],
    ['printed moves', showMoves(moves).join('\n')],
    ["the paper's notation", `${paper}\n${values}`],
    ["O's moves", alone],
    ['JSON', JSON.stringify(report, null, 2)],
  ])('%s reads the same', (_, text) => {
    expect(outcomeOf(dao, embed(text))).toEqual(expected);
  });
});

describe('in a message', () => {
  test('values that stand outside the block count', () => {
    expect(outcomeOf(dao, 'Try\n> call withdraw(a)\nwhere a = 7\nBye').moves).toEqual(['call withdraw(7)']);
  });

  test.each([
    ['Look:\n> call withdraw(1)\n> retrun send(())\nBye', /^3:3 Expected a move/],
    ['Look:\n> call withdraw(1)\n> and then\n> call send(1)', /^3:3 Expected a move/],
    ['Look:\n> call withdraw(1)\n> call send(2)', /^3:3 Move 2: /],
    ['One:\n~~~\ncall withdraw(1)\n~~~\nTwo:\n~~~\ncall withdraw(2)\n~~~', /^7:1 This is a second block of moves/],
    ['Look:\ncall withdraw(1)', /^1:1 Expected a move/],
  ])('an error has its own line and column: %j', (text, message) => {
    expect(refusalOf(dao, text)).toMatch(message);
  });
});
