import { expect, test } from 'vitest';
import { unbounded } from '../../src/core/bounds.js';
import { requireProgram } from '../../src/front-ends.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { run } from '../../src/machine/step.js';
import { runLinked } from '../../src/trace/replay/run.js';
import { load, loadSample, sampleText } from '../support/context.js';
import { expectRealised } from './definability.js';
import { replayText } from './playing.js';

/** The client for a trace that has `;` for each line break. It has been linked and run. */
function clientFor(program, trace) {
  const { end, model } = replayText(program, trace.replaceAll('; ', '\n'));
  return expectRealised(end, model);
}

const strictly = (library) => load(library, { strict: true });

test('a client reads as an exploit, with a comment for each move', () => {
  const trace = 'call withFile(); call useFile(w); ret useFile(); ret withFile(); call w()';
  expect(clientFor(loadSample('file-lock'), trace)).toBe(`\
// Makes samples/file-lock.holi play 5 moves and fail at 9:3.
// Run it with \`holi run LIBRARY CLIENT\`. Comments number the moves.

import withFile :(unit -> unit)

// What the client keeps for later. The first values are never used.
fun saved_write := fun (_:unit) :(unit) -> ();

public useFile (write:unit -> unit) :(unit) = {
  // 2. The library calls useFile(write#1).
  saved_write := write;
  // 3. Return.
  ()
};

main = {
  // 1. Call withFile().
  withFile();
  // 4. withFile returns.
  // 5. Call write#1().
  // This makes the library fail at 9:3.
  (!saved_write)()
};
`);
});

test('it keeps nothing in a global reference that a variable can hold', () => {
  const client = clientFor(
    loadSample('file-lock'),
    'call withFile(); call useFile(w); call w(); ret w(); ret useFile(); ret withFile()',
  );
  expect(client).toContain('    write();');
  expect(client).not.toContain('saved');
});

test('methods in pairs, and methods that return methods, in both directions', () => {
  const library = strictly(`
    public curry (n:int) :(int -> int * (int -> unit)) = {
      fun (m:int) :(int * (int -> unit)) -> (n, (fun (p:int) :(unit) -> assert(n + m + p != 6))) };
    public use (p:int * (int -> int -> (unit -> int) * int)) :(unit) = { assert((fst ((snd p)(1)(2)))() != fst p) };`);
  expect(clientFor(library, 'call curry(1); ret curry(a); call a(2); ret a(1, b); call b(3)')).toContain('fail at 3:');
  const trace = 'call use(7, a); call a(1); ret a(b); call b(2); ret b(c, 0); call c(); ret c(7)';
  expect(clientFor(library, trace)).toContain('fail at 4:');
});

test('cells: made, aliased, kept between calls, and holding methods and cells', () => {
  const library = strictly(`
    import visit :(unit -> unit)
    public fill (box:ref (ref (int -> int))) :(unit) = {
      box := ref (fun (n:int) :(int) -> visit(); n); visit(); assert((!(!box))(1) != 9) };
    public same (p:ref int * ref int) :(int) = { fst p == snd p };`);
  const client = clientFor(
    library,
    `call same(a, a) with a := -1; ret same(1); call fill(box); call visit() with box := inner, inner := g; call g(4); call visit(); ret visit(); ret g(4); call same(a, b); ret same(0); ret visit() with box := inner, inner := h; call h(1); ret h(9)`,
  );
  expect(client).toMatch(/let cell_1 = ref \(-1\) in\n.*\n {2}same\(cell_1, cell_1\)/);
  expect(client).toContain('fail at 4:');
});

test('known names handed back: a public method, an import, a disclosed one and its own', () => {
  const library = strictly(`import ask :(unit -> unit)
    private secret (u:unit) :(unit) = { ask() };
    public reveal (u:unit) :(unit -> unit) = { secret };
    public idle (u:unit) :(unit) = { () };
    public apply (g:unit -> unit) :(unit) = { g() };`);
  const trace = `call apply(idle); ret apply; call apply(ask); call ask; ret ask; ret apply; call reveal; ret reveal(secret); call apply(secret); call ask; ret ask; ret apply; call apply(g); call g; call apply(g); call g; ret g; ret apply; ret g; ret apply`;
  expect(
    clientFor(library, trace)
      .match(/^ *apply\(\w+\)/gm)
      .map((call) => call.trim()),
  ).toEqual(['g', 'idle', 'ask', 'secret', 'g'].map((name) => `apply(${name})`));
});

test('the empty trace, with an import that is never called', () => {
  expect(clientFor(loadSample('dao'), 'holi-trace 1')).toContain(
    'public send (_:int) :(unit) = { () }; // never called',
  );
});

test('a trace that ends inside a callback gets a client that makes no further move', () => {
  const client = clientFor(loadSample('dao'), 'call withdraw(5); call send(5)');
  expect(runLinked(load(sampleText('dao'), { client }))).toMatchObject({ outcome: 'unknown', moves: { length: 2 } });
});

test("a trace that ends in the library's turn is taken on to its next move", () => {
  expect(clientFor(loadSample('dao'), 'call withdraw(500); steps 1')).toContain('// 2. withdraw returns.');
});

test('an ill-typed library gets a client all the same', () => {
  const library = load(`import give :(int -> int)
    public f (u:unit) :(unit) = { give((1, (fun (n:int) :(unit) -> fst n))); () };`);
  expect(clientFor(library, 'call f(); call give(1, g); ret give(2); ret f(); call g(3)')).toContain('get stuck at 2:');
});

test.each([
  ['int -> int', 'fun (c:ref int) :(unit) -> assert(0)', 'ret f(g); call g(c)'],
  ['ref (int -> unit)', 'fun (n:int) :(unit) -> assert(0)', 'ret f(g); call g(1)'],
  ['ref (int * int)', '(1, (fun (n:int) :(unit) -> assert(0)))', 'ret f(1, g); call g(1)'],
])('so does one whose wrong type %s makes a right use look like a missing !', (type, body, trace) => {
  expect(clientFor(load(`public f (u:unit) :(${type}) = { ${body} };`), `call f(); ${trace}`)).toContain('fail at 1:');
});

test("no name of the client's collides with one of the library's, and none changes the trace", () => {
  const library =
    strictly(`import main :(ref int -> unit) import main_calls :(unit -> unit) import saved_result :(unit -> unit)
    public result (hang:(unit -> unit) * ref int) :((unit -> unit) * int) = {
      let result = ref 0 in main(result); (fst hang)(); ((fun (u:unit) :(unit) -> ()), 0) };
    public hang (f_1:unit -> unit) :(unit) = { f_1() };
    public cell (_:unit -> unit) :(unit) = { _() };`);
  const trace = `call result(a, b); call main(c); ret main with c := 3; call a; call hang(d); call d; call cell(e) with c := 4; call e; ret e; ret cell; ret d; ret hang; ret a; ret result(g, 0); call g; ret g; call hang(a); call a`;
  expect(clientFor(library, trace)).toContain('private f_1_2 ');
});

test("a file's name cannot break out of its comment", () => {
  const program = requireProgram({ library: { name: 'a\nmain = 1 \x1b.holi', text: sampleText('dao') }, strict: true });
  expect(clientFor(program, 'holi-trace 1')).toMatch(/^\/\/ Makes a\\x0amain = 1 \\x1b.holi play 0 moves.\n/);
});

test('a wide type is no deep nesting', () => {
  const type = Array(400).fill('int').join(' * ');
  const library = strictly(`import never :(unit -> ${type}) public f (p:${type}) :(unit) = { assert(snd p) };`);
  expect(clientFor(library, 'call f')).toContain('fail at 1:');
});

test('thousands of moves, in a row and one inside another', () => {
  const [call, finish] = ['call withdraw(0)\ncall send(0)\n', 'ret send(())\nret withdraw(())\n'];
  const client = clientFor(loadSample('dao'), (call + finish).repeat(400) + call.repeat(400) + finish.repeat(400));
  expect(client.match(/^ *\/\/ \d+\. /gm)).toHaveLength(3200);
});

test('a linked run can be written as a client again', () => {
  const linked = load(sampleText('dao'), { client: sampleText('clients/dao-attacker'), strict: true });
  const [end] = run(initialConfiguration(linked), unbounded);
  expect(expectRealised(end, new Map())).toContain('play 11 moves and fail at 9:5');
});
