import { describe, expect, test } from 'vitest';
import { add, compare, constant } from '../../src/arithmetic/integer.js';
import { unbounded } from '../../src/core/bounds.js';
import { toArray } from '../../src/core/chain.js';
import { builtInNames } from '../../src/holi/built-ins.js';
import { parse, replay } from '../../src/index.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { follow, pathTo } from '../../src/machine/path.js';
import { assume } from '../../src/machine/step.js';
import { writeClient } from '../../src/trace/client.js';
import { showMoves } from '../../src/trace/format/plain-move.js';
import { writeTrace } from '../../src/trace/format/write.js';
import { reportPlay } from '../../src/trace/replay/outcome.js';
import { runLinked } from '../../src/trace/replay/run.js';
import { context, load } from '../support/context.js';
import { expectRealised } from './definability.js';
import { outcomeOf, picture, replayText } from './playing.js';

// Exits, lists, maps and invariants, in traces and in the clients that are written for them.

const played = (library, trace) => replayText(load(library, { strict: true }), trace.replaceAll('; ', '\n'));

function clientFor(library, trace) {
  const { end, model } = played(library, trace);
  return expectRealised(end, model);
}

const linked = (library, client) => runLinked(load(library, { client }), undefined, context.solver);
const spelt = ({ moves }) => moves.map(({ player, kind, method, value }) => `${player} ${kind} ${method} ${value}`);

const ledger = `import pay :(int -> unit)
var owed : map int int := map(0);
invariant forall a -> !owed[a] >= 0;
invariant always !owed[7] != 7;
public add (who:int, n:int) = { owed[who] := !owed[who] + n };
public settle (who:int) = { pay(!owed[who]); owed[who] := 0 };`;

const guarded = `# client-throws #
import cb :(unit -> unit)
int n := 0;
public f (x:int) :(int) = { n := !n + 1; require(x > 0); if x == 1 then { throw }; x };
public g () = { try { n := 5; cb() } catch { assert(!n == 0) } };`;

describe('a client', () => {
  test("catches the library's exits", () => {
    const text = clientFor(guarded, 'call f(0); revert f; call f(1); throw f; call f(2); ret f(2)');
    expect(text).toContain('try { f(0); () } catch { () };\n  // 2. f reverts.');
    expect(text).toContain('\n  f(2);');
  });

  test('throws and reverts, and counts its calls across a revert', () => {
    const text = clientFor(
      guarded,
      'call g(); call cb(); call f(2); ret f(2); revert cb; ret g(); call g(); call cb(); throw cb',
    );
    expect(text).toMatch(/\n {4}revert\n.*\n {4}throw\n/s);
  });

  test.each(['throw', 'revert'])('can %s though the library imports every built-in word', (exit) => {
    const imports = [...builtInNames, 'true', 'false'].map((word) => `import ${word} :(unit -> bool)`).join('\n');
    clientFor(
      `# client-throws #\n${imports}\npublic g () = { try { ${exit}(); () } catch { assert(0) } };`,
      `call g(); call ${exit}(); ${exit} ${exit}`,
    );
  });

  test('has no variable that hides a built-in word', () => {
    const library = `public g (revert:unit -> unit, true:unit -> unit, c:ref bool) = { try { revert(); true() } catch { assert(0) } };`;
    clientFor(library, 'call g((a, b, c)) with c := 1; call a(); ret a() with c := 1; call b(); revert b with c := 1');
  });

  test('gets a cell that it has just passed back as it was, after a revert', () => {
    clientFor('public f (c:ref int) = { c := 9; revert };', 'call f(c) with c := 1; revert f with c := 1');
  });

  test('makes lists, and takes methods and cells out of them', () => {
    const library = `int n := 0;
      public get () :(list (ref int * (unit -> unit))) = { let c = ref 0 in [(ref 1, fun () -> n := 1), (c, fun () -> assert(!c != !n + 2))] };
      public put (fs:list (unit -> unit), c:ref (list bool), e:ref (list (ref int))) = { fs[1]() };`;
    const text = clientFor(
      library,
      'call put(([a, b], c, e)) with c := [1, 0], e := []; call b(); call get(); ret get([(p, q), (r, s)]); call s() with r := 2',
    );
    expect(text).toContain('[1]');
  });

  test("plays its own method twice, and hands back the library's", () => {
    const library = `fun own := fun () -> ();
      public get () :(unit -> unit) = { !own };
      public same (f:unit -> unit, g:unit -> unit, h:unit -> unit) = { assert(f != g || h != !own) };`;
    const { end, model } = played(library, 'call get(); ret get(m); call same((a, a, m))');
    expect(linked(library, expectRealised(end, model)).outcome).toBe('fails');
  });

  test.each([
    ['between calls, for one key', 'call add((3, -1)); ret add()', 3],
    ['inside a callback', 'call settle(1); call pay(0); call add((7, 7)); ret add()', 4],
  ])('ends where an invariant is broken %s', (_, trace, line) => {
    const { end, model } = played(ledger, trace);
    const report = linked(ledger, writeClient(end, model));
    expect([report.failure?.line, spelt(report)]).toEqual([line, spelt(reportPlay(end, model))]);
  });
});

describe('a linked run', () => {
  const library = `import cb :(unit -> unit)
int n := 0;
public add () = { n := !n + 1 };
public get () :(int) = { !n };
public bare () = { cb() };
public safe () = { try { cb() } catch { () } };`;
  const client = (callback, main) => `import add :(unit -> unit)
import get :(unit -> int)
import bare :(unit -> unit)
import safe :(unit -> unit)
int mine := 0;
public cb () = { ${callback} };
main = { ${main} };`;

  test.each([
    ['throw', 'safe()'],
    ['revert', 'bare()'],
  ])('is unknown, with the line, if a callback may not %s', (exit, main) => {
    const { outcome, reason } = linked(library, client(exit, main));
    expect([outcome, reason]).toEqual(['unknown', expect.stringContaining('client.holi:6:')]);
  });

  test("a client's try undoes its own writes, and no call that has returned", () => {
    const main = 'try { add(); mine := 1; revert } catch { () }; assert(get() == 1 && !mine == 0)';
    expect(linked(library, client('()', main)).outcome).toBe('finished');
  });

  test("a revert undoes the client's nested calls, and leaves its private store", () => {
    const main = 'safe(); assert(get() == 0 && !mine == 1)';
    expect(linked(library, client('add(); mine := 1; revert', main)).outcome).toBe('finished');
  });
});

describe('a trace', () => {
  const versionOf = (library, trace, bounds = { k: 2, l: 2 }) => {
    const { end, model } = played(library, trace);
    return writeTrace(end, model, bounds).split('\n').slice(0, 2).join('; ');
  };

  test('has version 2 only if it needs it', () => {
    const loop = 'public f (n:int) = { while n > 9 do { () } };';
    expect(versionOf(guarded, 'call f(2); ret f(2)', { k: 2, l: 2, loops: 3 })).toBe('holi-trace 1; bounds 2 2');
    expect(versionOf(guarded, 'call f(0); revert f')).toBe('holi-trace 2; bounds 2 2');
    expect(versionOf(ledger, 'call add((3, 1)); ret add()')).toBe('holi-trace 1; bounds 2 2');
    expect(versionOf(ledger, 'call add((3, -1)); ret add()')).toBe('holi-trace 2; bounds 2 2');
    expect(versionOf(loop, 'call f(1); ret f()', { k: 2, l: 2, loops: 4 })).toBe('holi-trace 1; bounds 2 2');
    expect(versionOf(loop, 'call f(1); ret f()', { k: 2, l: 2, loops: 3 })).toBe('holi-trace 2; bounds 2 2 3');
  });

  test("may have O's moves alone", () => {
    expect(outcomeOf(load(guarded), 'call f(0)\ncall g()\nrevert cb\ncall f(1)\ncall g()\nthrow cb')).toEqual({
      ends: '5:46',
      moves: [
        'call f(0)',
        'revert f',
        'call g(())',
        'call cb(())',
        'revert cb',
        'ret g(())',
        'call f(1)',
        'throw f',
        'call g(())',
        'call cb(())',
        'throw cb',
      ],
    });
    expect(outcomeOf(load(ledger), 'call add((1, 1))\ncall add((2, -1))').ends).toBe('3:1');
  });

  test.each([
    'call add((x1, x2)); ret add(); call add((x3, x4)); ret add(); where x1 = 1, x2 = 1, x3 = 1, x4 = -2',
    'call settle(x1); call pay(0); call add((x2, x3)); ret add(); where x1 = 1, x2 = 7, x3 = 7',
  ])("comes back to each step of an invariant's check: %s", (trace) => {
    const { end, model } = played(ledger, trace);
    const { program } = end.build;
    expect(reportPlay(end, model).outcome).toBe('fails');
    for (const { configuration } of follow(initialConfiguration(program), pathTo(end))) {
      for (const values of [model, undefined]) {
        const text = writeTrace(configuration, values, unbounded);
        expect(picture(replayText(program, text).end), text).toEqual(picture(configuration));
      }
    }
  });

  test('comes back to a failing check of the first invariant, though the play broke it before', () => {
    const { end, model } = played(ledger, 'call add((1, -1)); ret add(); call add((2, -1)); ret add(); invariant 1');
    const text = writeTrace(end, model, unbounded);
    expect([end.trace.length, reportPlay(end, model).outcome]).toEqual([4, 'fails']);
    expect(picture(replayText(end.build.program, text).end), text).toEqual(picture(end));
  });

  test('that goes on past a broken invariant opens where it was saved, and is still reported to fail', async () => {
    const text = 'call add((1, -1))\nret add()\ncall add((1, 1))\nret add()\nsteps 0';
    expect(replayText(load(ledger), text).end.trace.length).toBe(4);
    const { failure, moves } = await replay(parse(ledger), text);
    expect([failure.line, moves.length]).toEqual([3, 2]);
  });

  test('keeps an assumption with more ways to go than a typed term may have', () => {
    const keys = Array.from({ length: 6 }, (_, at) => `call add((k${at}, 1)); ret add(); `).join('');
    const reads = Array.from({ length: 3 }, (_, at) => `call settle(r${at}); call pay(_)`).join('; ');
    const { end, model } = played(ledger, `${keys}${reads}`);
    const total = toArray(end.trace)
      .filter(({ method }) => method.label === 'pay')
      .map(({ value }) => value)
      .reduce((a, b) => add(a, b));
    const narrowed = assume(end, compare('<', total, constant(99n)));
    expect(replayText(end.build.program, writeTrace(narrowed, model, unbounded)).end.steps).toBe(narrowed.steps);
  });

  const read =
    'call add((x1, x2)); ret add(); call add((x3, x4)); ret add(); call settle(x5); call pay(_); where x1 = 1, x2 = 2, x3 = 1, x4 = 3, x5 = 1';

  test('keeps an assumption about what a map holds at a symbolic key', () => {
    const { end, model } = played(ledger, read);
    const narrowed = assume(end, compare('>', end.trace.last.value, constant(4n)));
    const text = writeTrace(narrowed, model, unbounded);
    expect(text).toMatch(/^assume .*if x5 == x3 then/m);
    expect(picture(replayText(end.build.program, text).end)).toEqual(picture(narrowed));
  });

  test('is printed with the number in place of such a term, and plays from there', () => {
    const { end, model } = played(ledger, read);
    const report = reportPlay(end, model);
    const lines = showMoves(report.moves);
    expect(lines.at(-1)).toBe('P    call pay(5)');
    const back = replayText(end.build.program, lines.join('\n'));
    expect(reportPlay(back.end, back.model).moves).toEqual(report.moves);
  });
});
