import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { InputError, showDiagnostic } from '../../src/core/diagnostic.js';
import { showMoves } from '../../src/trace/format/plain-move.js';
import { context, loadSample } from '../support/context.js';
import { seeded } from '../support/seeded.js';
import { outcomeOf, refusalOf } from './playing.js';

const dao = loadSample('dao');
const report = check(dao, dao.bounds, context);
const { moves, trace } = report.assertions[0].counterexample;
const expected = outcomeOf(dao, trace);

const json = JSON.stringify(report);
const pretty = JSON.stringify(report, null, 2);
const printed = showMoves(moves, ['balance = -1']).join('\n');
const holik =
  'call withdraw _1 ~> call send _1 ~> call withdraw _5 ~> call send _5 ~> ret send () ~> ret withdraw () ~> ret send ()';

test('the trace that the others are held against fails with 100 and 1', () => {
  expect(expected).toMatchObject({ ends: '9:5', moves: { 0: 'call withdraw(100)', 2: 'call withdraw(1)', length: 7 } });
});

describe('JSON', () => {
  const other = JSON.stringify({ version: 1, file: 'other/dao.holi', moves: [{ kind: 'call', method: 'f' }] });

  test.each([
    ['a report', json],
    ['a report over many lines', pretty],
    ['the reports of several files', `${other}\n${json}\n`],
    ['several reports over many lines', `${pretty}\n${JSON.stringify(JSON.parse(other), null, 2)}`],
    ['a list of reports', `[${other},${json}]`],
    ['the report of a file that had another name', json.replace('samples/dao.holi', 'bank.holi')],
    ['one assertion', JSON.stringify(report.assertions[0])],
    ['a list of moves', JSON.stringify(moves)],
    [
      'moves with concrete values only',
      JSON.stringify({ moves: moves.map(({ kind, method, value }) => ({ kind, method, value })) }),
    ],
  ])('%s', (_, text) => {
    expect(outcomeOf(dao, text)).toEqual(expected);
  });

  test('gives its shortest counterexample', () => {
    const longer = { counterexample: { moves: [...moves, ...moves] } };
    expect(outcomeOf(dao, JSON.stringify({ ...report, assertions: [longer, ...report.assertions] }))).toEqual(expected);
  });

  test.each([
    [json.slice(0, 80), /not valid JSON/],
    [json.replace('"version":1', '"version":2'), /version 2, .* Upgrade holi/],
    ['{"version":1,"file":{"toString":1},"assertions":[]}', /no counterexample/],
    ['{"moves":[{"kind":"call"}]}', /Move 1 needs a `kind` and a `method`/],
    ['{"file":"a.holi","moves":[]}\n{"file":"b.holi","moves":[]}', /several files, but not on samples\/dao.holi/],
  ])('is refused: %s', (text, message) => {
    expect(refusalOf(dao, text)).toMatch(message);
  });
});

describe('printed moves', () => {
  const whole = `✗ samples/dao.holi:9:5  assert(not (!balance < 0))  fails\n\n${printed}\n\n  Confirmed by a concrete run.\n\n`;

  test.each([
    ['alone', printed],
    ['in a whole report', `${whole}1 assertion: 1 fails   (k ≤ 2, l ≤ 1, 0.6 s)\n`],
    ['before a second counterexample', `${whole}✗ another\n\n  O  call withdraw(x1)   x1 = 7\n`],
    ['numbered', printed.replace(/^/gm, (_, at) => `${at} `)],
    ['with their spaces squeezed', printed.replace(/ +/g, ' ')],
    ['with no spaces in their notes', printed.replaceAll(' = ', '=')],
    ['with the first player cut off by a careless copy', `${printed.slice(3).replace(/x1 = 100/, '')}\nwhere x1 = 100`],
  ])('%s', (_, text) => {
    expect(outcomeOf(dao, text)).toEqual(expected);
  });

  test('a reference named like a symbol is not taken for its value', () => {
    expect(outcomeOf(dao, `${printed}, x1 = 3`)).toEqual(expected);
  });

  test('a typographic minus is a minus', () => {
    expect(outcomeOf(dao, 'O  call withdraw(x1)   x1 = −7').moves).toEqual(['call withdraw(-7)']);
  });

  test('a stray line among them is refused, not taken for their end', () => {
    expect(refusalOf(dao, printed.replace(/ +x2 = 1/, '\nx2 = 1'))).toMatch(/^4:1 Expected a move/);
  });
});

describe("HOLiK's line", () => {
  test.each([
    ['bare', holik],
    ['wrapped', `T ==K ( ${holik} )`],
    ['over several lines', `  T ==K ( ${holik.replaceAll(' ~>', '\n    ~>').replace('send _5', 'send\n _5')} )`],
    [
      'among the rest of its output',
      `Result ==K #True\n#And\n  T ==K ( ${holik} ~> . )\n#Or\n  T ==K ( call other () )`,
    ],
    ['after some words', `the call trace: ${holik}`],
    ['in a comment', `// this fails\n// error trace: ${holik}\n`],
  ])('%s', (_, text) => {
    expect(outcomeOf(dao, text)).toMatchObject({ ends: '9:5', moves: { length: 7 } });
  });

  test('takes values', () => {
    expect(outcomeOf(dao, `${holik}\nwhere _1 = 100, _5 = 1`)).toEqual(expected);
    expect(outcomeOf(dao, 'T ==K ( call withdraw -3 )').moves).toEqual(['call withdraw(-3)']);
  });

  test('names methods by number too', () => {
    const line = 'call withFile () ~> call useFile _2 ~> ret useFile () ~> ret withFile () ~> call _2 ()';
    expect(outcomeOf(loadSample('file-lock'), line).ends).toBe('9:3');
  });

  test('has its mismatch placed within the line', () => {
    expect(refusalOf(dao, 'T ==K ( call withdraw 1 ~> call send 2 )')).toMatch(
      /^1:28 Move 2: the trace says `call send 2`/,
    );
  });

  test('is not guessed among several comments', () => {
    expect(refusalOf(dao, `// ${holik}\n// ${holik}`)).toMatch(/Several comments hold moves/);
  });
});

describe.each([
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['a byte-order mark', (text) => `\uFEFF${text}`],
  ['tabs', (text) => text.replace(/ {2,}/g, '\t')],
  ['spaces at line ends, and blank lines', (text) => `\n\n${text.replaceAll('\n', ' \t\n\n')}`],
  ['a comment on top', (text) => `// überzogen, 日本語\n${text}`],
  ['Markdown fences', (text) => `\`\`\`text\r\n${text}\r\n\`\`\`\r\n`],
  ['no last newline', (text) => text.trimEnd()],
  ['no-break spaces', (text) => text.replace(/^ +/gm, (spaces) => '\u00A0'.repeat(spaces.length))],
])('saved with %s', (_, save) => {
  test.each([
    ['a trace file', trace],
    ['JSON', pretty],
    ['printed moves', printed],
    ["HOLiK's line", `${holik}\n  where _1 = 100, _5 = 1\n`],
  ])('%s reads the same', (_name, text) => {
    expect(outcomeOf(dao, save(text))).toEqual(expected);
  });
});

test('a damaged trace is played or refused with a place, and never crashes the reader', () => {
  const meter = loadSample('leaky-cell');
  const withCells = check(meter, meter.bounds, context);
  const originals = [
    ...[trace, json, printed, `T ==K ( ${holik} )`, trace.replace('where', 'assume x1 / x2 > 3\nsteps 2\nwhere')].map(
      (text) => [dao, text],
    ),
    ...[withCells.assertions[0].counterexample.trace, JSON.stringify(withCells)].map((text) => [meter, text]),
  ];
  const pieces = [
    '',
    '\n',
    ' ',
    '(',
    ')',
    ',',
    '~>',
    '//',
    '/*',
    '#',
    '@1',
    '@9',
    '_',
    '-',
    '=',
    ':=',
    ' with ',
    '"',
    '{',
    '[',
    'x1',
    't1',
    '0',
    '/0',
    '!',
    '\x1b',
    '𝓍',
    'O ',
    'call ',
    'ret ',
    'ref ',
    'where ',
    'assume ',
    'sides no',
    'null',
    'fun (x:int):(int)->',
    'balance',
    'send',
    'count#3',
  ];
  const edit = fc.tuple(fc.nat(), fc.nat(6), fc.constantFrom(...pieces));
  const outcomes = new Set();
  fc.assert(
    fc.property(
      fc.constantFrom(...originals.keys()),
      fc.noBias(fc.array(edit, { minLength: 1, maxLength: 3 })),
      (which, edits) => {
        const [program, original] = originals[which];
        const text = edits.reduce((whole, [place, length, piece]) => {
          const at = place % whole.length;
          return whole.slice(0, at) + piece + whole.slice(at + length);
        }, original);
        try {
          outcomes.add(outcomeOf(program, text).ends);
        } catch (thrown) {
          if (!(thrown instanceof InputError)) throw new Error(text, { cause: thrown });
          expect(showDiagnostic(thrown.diagnostics[0])).toMatch(/^attack.trace:\d+:\d+: error: /);
          expect(showDiagnostic(thrown.diagnostics[0])).not.toContain('\x1b');
          outcomes.add(thrown.diagnostics[0].code);
        }
      },
    ),
    seeded(6, 1000),
  );
  expect([...outcomes]).toEqual(expect.arrayContaining(['9:5', 'finished', 'bad-trace', 'trace-mismatch', 'syntax']));
});
