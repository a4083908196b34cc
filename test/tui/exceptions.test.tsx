import { expect, test } from 'vitest';
import { explainRule } from '../../src/debugger/describe/explain.js';
import { writeMermaid } from '../../src/debugger/describe/exports.js';
import { callsOf } from '../../src/debugger/describe/stack.js';
import { movesOf, nodesOf } from '../debugger/game.js';
import { load } from '../support/context.js';
import { debuggerOn, pane } from './screen.js';

const library = `# client-throws #
import cb :(unit -> unit)
var m : map int int := map(0);
private inner (a:int) = { m[a] := 5; require(a > 0) };
private outer (a:int) = { inner(a); cb() };
public f (a:int) = { outer(a) };
public g (a:int) = { try { try { outer(a) } finally { m[9] := 1 } }
  catch { m[8] := 2 } }`;

const open = (options = {}) => debuggerOn(load(library, options), { width: 130, height: 40 });

test('a revert says what it put back, in the status, the trace and both diagrams', async () => {
  const game = await open();
  const screen = await game.type(':call f(0)\r');
  expect(screen).toContain('P answers: f reverts, and O is in control again. That puts back m[0] 5 → 0.');
  expect(pane(screen, 'Trace')).toEqual(['1 O call f(0)  m[0] 0 → 5', '2 P revert f  puts back m[0] 5 → 0  ◀']);
  expect(await game.type('d')).toContain('revert f  puts back m[0] 5 → 0');
  const mermaid = writeMermaid(game.session.current.configuration, {});
  expect(mermaid).toContain('P-->>-O: revert f\n    Note over P: puts back m#91;0#93; 5 → 0');
});

test('a watch stops at the write to an item, and where a revert undoes it', async () => {
  const game = await open();
  expect(await game.type(':watch m\r:call f(0)\r')).toContain('Line 4 sets m[0] from 0 to 5.');
  expect(await game.type('c')).toContain('The revert from line 4 puts back m[0] 5 → 0.');
});

test('f stops where a revert lands, with the calls that it left gone from the stack', async () => {
  const game = await open();
  await game.type(':break inner\r:call g(0)\r');
  expect(game.session.current.depth).toBe(4);
  const screen = await game.type('f');
  expect(screen).toContain('A revert leaves everything up to the try at 7:28, and k falls to 1.');
  expect(pane(screen, 'Stack')).toEqual(['P g  a = 0']);
  expect(await game.type('s')).toContain('whose finally block runs. That puts back m[0] 5 → 0.');
});

test('O throws where the library allows it, and reverts only under a try', async () => {
  const game = await open();
  expect(pane(await game.type(':call f(1)\r'), 'Your move').slice(0, 3)).toEqual([
    '❯ 1 ret cb(())',
    '2 throw cb',
    '3 call f(a)',
  ]);
  expect(await game.type(':rev\r')).toContain("a client reverts only while a `try` of the library's is open");
  await game.type(':t cb\r:call g(1)\r:revert\r:call f(1)\r:re cb(())\r:call g(1)\rjjv\r');
  const answers = movesOf(game.session).filter((move) => !move.startsWith('call'));
  expect(answers).toEqual([
    'throw cb',
    'throw f',
    'revert cb',
    'ret g(())',
    'ret cb(())',
    'ret f(())',
    'revert cb',
    'ret g(())',
  ]);
  expectEachStepToBeTold(game.session);
});

test("a linked run follows a revert into the client's catch, and says when nothing catches one", async () => {
  const client = `import f :(int -> unit)
public cb () = { throw };
private h () = { f(0) };
main = { try { h() } catch { () }; try { f(1) } catch { () }; h() }`;
  const game = await open({ client });
  expect(await game.type('c')).toContain('main ends with a revert that nothing catches');
  expectEachStepToBeTold(game.session);
});

function expectEachStepToBeTold(session) {
  for (const node of nodesOf(session)) {
    expect(explainRule(node, {})).toMatch(/\.$/);
    expect(node.depth).toBe(callsOf(node.configuration)[0]?.depth ?? 0);
  }
}
