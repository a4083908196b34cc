import fc from 'fast-check';
import stringWidth from 'string-width';
import { expect, onTestFinished, test } from 'vitest';
import { lengthOf } from '../../src/core/chain.js';
import { commands as allCommands } from '../../src/debugger/actions/commands.js';
import { bindings } from '../../src/tui/keymap.js';
import { folderWith } from '../cli/holi.js';
import { engineHere } from '../debugger/game.js';
import { load, loadSample, sampleText } from '../support/context.js';
import { randomLibrary } from '../support/random-library.js';
import { seeded } from '../support/seeded.js';
import { debuggerOn, mouseAt } from './screen.js';

const awkwardText = `// 宽字符 👩‍👩‍👧 e\u0301 \u200b\t\x1b[2J ${'很长'.repeat(90)}
\tint ${'long'.repeat(30)} := ${'9'.repeat(300)};
public f (g:int -> int) :(unit) = { /* 🙂 */ assert(g(1) / g(2) != 3); 1(2) };`;

const everythingText = `# client-throws #
import cb :(list int -> bool)
var xs : list int := [1, 2];
var a : map int (map int int) := map(map(0));
invariant always forall p, q -> !a[p][q] < 7
invariant len(!xs) < 4
private add (p:int, q:int) = { a[p][q + 1] := !a[p][q] + 4; require(p != q) };
public f (ys:list int, i:int) = { let n = ref 0 in while !n < i do { xs := !xs ++ [ys[!n], 1]; n := !n + 1 } };
public g (p:int) = { try { add(p, 1); assert(cb(take(!xs, p))); revert } catch { xs[p] := 0 } };
public h () = { try { add(1, 2); if cb([]) then { throw } } finally { xs := drop(!xs, 1) } }`;

const everythingClient = `import g :(int -> unit)
import h :(unit -> unit)
public cb (xs:list int) :(bool) = { true };
main = { g(0); try { h() } catch { () }; h() }`;

const programs = fc.oneof(
  fc.constantFrom('dao', 'flat-combiner', 'aliasing', 'leaky-cell', 'mccarthy').map(loadSample),
  fc.constant(awkwardText).map((text) => load(text)),
  fc.constant('dao').map((name) => load(sampleText(name), { client: sampleText('clients/dao-attacker') })),
  randomLibrary().map((text) => load(text)),
);

const commands = [
  'print x1 + 1',
  'assume x1 > 3',
  'break 7 if x1',
  'break \t',
  'reach 7 if x1 > 3',
  'reach 9',
  'watch !balance - m',
  'watch x1 * 2',
  'help w',
  'bounds 0 0',
  'bounds 3 2',
  'goto 3',
  'call ',
  'throw',
  'revert \t',
  'bounds 3 2 1',
  'watch xs',
  'watch !a[1]',
  'call f(([1, _], 2))',
  'ret \t_)',
]
  .concat(['watch \t', 'save a', 'load a', 'export smt a', 'export mermaid b', 'export client c', 'print 宽\t'])
  .concat(['mouse on', 'mouse off', 'mouse on'])
  .map((text) => [...`:${text}`].map((key) => (key === '\t' ? 'tab' : key)).concat('enter'));

const words = fc.constantFrom('', 'a', 'x1', 'call', '7', '<= 1', '!balance', '宽', '(', '\\', 'f', '7 if 1');
const typedAtPrompt = (text: string) => ['esc', ...text, 'enter'];

/** Every command of the table, with arguments that may or may not suit it. Proving is slow, and has tests of its own. */
const anyCommand = fc
  .tuple(fc.constantFrom(...allCommands.filter(({ name }) => name !== 'quit' && name !== 'prove')), words)
  .map(([{ name }, word]) => typedAtPrompt(`:${name} ${word}`));

// Pastes and the mouse go in as the bytes that a terminal sends.
const paste = fc
  .oneof(
    words,
    fc.string({ unit: 'grapheme', maxLength: 8 }).filter((text) => !text.includes('/')),
    fc.constantFrom('1\n2\r\n', '/a\n', '\t\tk', ':p 1\n'),
  )
  .filter((text) => !text.includes('q'))
  .map((text) => `\x1b[200~${text}\x1b[201~`);

const mouse = fc
  .tuple(fc.constantFrom('click', 'click', 'up', 'down'), fc.nat(110), fc.nat(31), fc.integer({ min: 1, max: 3 }))
  .map(([gesture, column, row, times]) => mouseAt(gesture, { column, row }).repeat(times));

const staying = bindings.filter(({ id }) => id !== 'quit' && id !== 'interrupt');

const events = fc.oneof(
  {
    weight: 12,
    arbitrary: fc.constantFrom(...staying).chain(({ keys }) => fc.constantFrom(...keys).map((key) => [key])),
  },
  { weight: 8, arbitrary: fc.constantFrom(['enter'], ['enter'], ['2'], ['s'], ['tab'], ['esc'], ['y'], ['backspace']) },
  { weight: 3, arbitrary: fc.constantFrom(...commands) },
  { weight: 2, arbitrary: anyCommand },
  { weight: 2, arbitrary: words.map((word) => ['/', ...word, 'enter']) },
  { weight: 1, arbitrary: fc.constant(['esc', 'esc', 'tab', 'tab', 'k']) },
  { weight: 2, arbitrary: paste },
  { weight: 6, arbitrary: mouse },
  {
    weight: 2,
    arbitrary: fc.record({ width: fc.integer({ min: 1, max: 100 }), height: fc.integer({ min: 1, max: 30 }) }),
  },
  {
    weight: 1,
    arbitrary: fc.constantFrom({ width: 80, height: 24 }, { width: 140, height: 20 }, { width: 200, height: 40 }),
  },
);

/** Ink would hide an overflow by cutting it, so the frame must also be whole: every row there, every border closed. */
function expectToFit(screen: string, { width, height }, isAscii: boolean): void {
  const rows = screen.split('\n');
  expect(Math.max(...rows.map((row) => stringWidth(row))), screen).toBeLessThanOrEqual(width);
  expect(rows.length, screen).toBe(rows[1] === undefined ? 1 : height);
  const boxed = rows.slice(1, 1 + rows.findLastIndex((row) => (isAscii ? /^\+-+\+/ : /^╰/).test(row)));
  expect(boxed.length > 0 || rows.length === 1, screen).toBe(true);
  expect(
    boxed.filter((row) => stringWidth(row) !== width || !/[│╮┤╯|+]$/.test(row)),
    screen,
  ).toEqual([]);
}

async function playAtRandom(libraries, runs): Promise<void> {
  const home = process.cwd();
  process.chdir(folderWith());
  onTestFinished(() => process.chdir(home));
  const script = fc.array(events, { minLength: 70, maxLength: 70 });
  const property = fc.asyncProperty(libraries, script, fc.boolean(), async (program, all, isAscii) => {
    const engines = { search: engineHere(200) };
    let size = { width: 80, height: 24 };
    const game = await debuggerOn(program, {
      ...size,
      engines,
      hints: true,
      environment: { HOLI_ASCII: `${+isAscii}` },
    });
    // Automatic play may go on for thousands of moves, and a user would pause it.
    game.session.subscribe(() => {
      const { activity, current } = game.session;
      if (activity === 'playing' && lengthOf(current.configuration.trace) > 20) game.session.stop();
    });
    for (const event of all) {
      // A slash at a command's prompt could make `:save` write outside the test's folder.
      if (game.store.view.prompt && JSON.stringify(event).includes('/')) await game.escape();
      if (Array.isArray(event)) event.forEach(game.controller.press);
      else if (typeof event === 'string') game.stdin.write(event);
      else size = event;
      const screen = await (event === size ? game.resize(size.width, size.height) : game.settle());
      expectToFit(screen, size, isAscii);
    }
  });
  await fc.assert(property, { ...runs, endOnFailure: true });
}

test('random keys, pastes, clicks and window sizes never crash it, and never draw outside the window', () =>
  playAtRandom(programs, seeded(3, 3)));

test('nor do they with maps, lists, loops, exceptions and invariants', () => {
  const libraries = fc
    .constantFrom({}, {}, { client: everythingClient })
    .map((options) => load(everythingText, options));
  return playAtRandom(libraries, seeded(3, 2));
});
