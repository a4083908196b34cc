import { describe, expect, test } from 'vitest';
import { plainDiagnostic } from '../../src/core/diagnostic.js';
import { spellMove } from '../../src/front-end/show.js';
import { loadProgram } from '../../src/front-ends.js';
import { runLinked } from '../../src/trace/replay/run.js';
import { load } from '../support/context.js';

const library = `# set-bounds 1 1 #
import ask :(int -> int)
int count := 0;
private help (n:int) :(int) = { n + 1 };
public next (n:int) :(int) = { count := help(!count); ask(!count) };
public keep (c:ref int) :(unit) = { c := !c + 1 };`;

const ask = 'public ask (n:int) :(int) = { n };';
const run = (client, isOutOfTime) => runLinked(load(library, { client, strict: true }), isOutOfTime);
const movesOf = ({ moves }) =>
  moves.map(
    (move) => `${move.player} ${spellMove(move.kind, move.method, move.value, Object.entries(move.store ?? {}))}`,
  );

test('only calls between the two files are moves, and private names do not clash', () => {
  const report = run(`import next :(int -> int)
    int count := 50;
    private help (n:int) :(int) = { n + !count };
    public ask (n:int) :(int) = { help(n) };
    main = { next(help(ask(0))); () }`);
  expect(movesOf(report)).toEqual(['O call next(100)', 'P call ask(1)', 'O ret ask(51)', 'P ret next(51)']);
  expect(report).toMatchObject({ version: 1, file: 'library.holi', outcome: 'finished', failure: null });
});

test('the bounds do not apply', () => {
  const client =
    'import next :(int -> int) public ask (n:int) :(int) = { if n < 30 then next(0) else n }; main = { next(0); next(0); () }';
  expect(run(client)).toMatchObject({ outcome: 'finished', moves: { length: 124 } });
});

test('a cell that the client passes is shared from then on', () => {
  const report = run(
    `import keep :(ref int -> unit) ${ask} main = { let mine = ref 4 in keep(mine); assert(!mine == 5) }`,
  );
  expect(movesOf(report)).toEqual(['O call keep(mine#1) with mine#1 := 4', 'P ret keep(()) with mine#1 := 5']);
  expect(report.outcome).toBe('finished');
});

test("a failure in the client is placed in the client's file", () => {
  expect(run(`${ask}\nmain = { assert(0) }`).failure).toEqual({ file: 'client.holi', line: 2, column: 10 });
});

describe('a client that does not end is unknown', () => {
  const endless = (body) =>
    `import keep :(ref int -> unit) ${ask} private loop (u:unit) :(unit) = { ${body}; loop() }; main = { loop() }`;

  test('when it shares ever more cells', () => {
    expect(run(endless('keep(ref 0)'))).toMatchObject({
      outcome: 'unknown',
      reason: expect.stringMatching(/500,000 shared cells/),
    });
  });

  test('when its time is up', () => {
    let looks = 0;
    expect(run(endless('()'), () => ++looks > 3)).toMatchObject({ outcome: 'unknown', reason: 'time ran out' });
  });
});

test.each([
  [
    'main = { () }',
    /^library.holi:2:8 `ask` is imported here, but the client has no public method.*\(client.holi:1:1: /,
  ],
  [
    'public asks (n:int) :(int) = { n }; main = { () }',
    /^library.holi:2:8 .* Did you mean `asks`\? \(client.holi:1:8: /,
  ],
  [
    'private ask (n:int) :(int) = { n }; main = { () }',
    /^library.holi:2:8 .*\(client.holi:1:9: it is declared here, but not as a public/,
  ],
  [
    'public ask (n:int) :(unit) = { () }; main = { () }',
    /^library.holi:2:8 .* as `int -> int`.*\(client.holi:1:8: here it has type `int -> unit`/,
  ],
  [
    `import next :(unit -> int) ${ask} main = { () }`,
    /^client.holi:1:8 .* as `unit -> int`.*\(library.holi:5:8: here it has type `int -> int`/,
  ],
  [
    `import help :(int -> int) ${ask} main = { () }`,
    /^client.holi:1:8 .*\(library.holi:4:9: it is declared here, but not as a public/,
  ],
  [
    `public next (n:int) :(int) = { n }; ${ask} main = { () }`,
    /^client.holi:1:8 `next` is public in both files.*\(library.holi:5:8: /,
  ],
])('a mismatch names both places: %s', (text, expected) => {
  const { program, diagnostics } = loadProgram({
    library: { name: 'library.holi', text: library },
    client: { name: 'client.holi', text },
  });
  const { line, column, message } = plainDiagnostic(diagnostics[0]);
  expect([program, diagnostics.length]).toEqual([undefined, 1]);
  expect(`${diagnostics[0].span.source.name}:${line}:${column} ${message}`).toMatch(expected);
});
