import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { prove } from '../../src/analysis/prove.js';
import { assertionsOf } from '../../src/core/program.js';
import { findFailure, showCounterexample } from '../../src/debugger/actions/searches.js';
import { loadWith } from '../../src/front-end/load.js';
import { proveAssertion } from '../../src/proof/prover.js';
import { choose, command, endingOf, engineHere, movesOf, sessionOn } from '../debugger/game.js';
import { context, load as loadHoli } from '../support/context.js';
import { debuggerOn } from '../tui/screen.js';
import { tally } from './tally.js';

const shop = (...steps) => ['counter stock 3', 'on sell n', 'when stock n >=', ...steps, 'check stock 0 >='].join('\n');
const broken = shop('yield', 'set stock stock n -');
const fixed = shop('set stock stock n -', 'yield');

const loadFiles = (files) => loadWith(tally, files).program;
const load = (text) => loadFiles({ library: { name: 'shop.tally', text } });
const engine = engineHere(undefined, loadFiles);
const engines = { solver: engine, search: engine, prover: engine };

test('the front end is small', () => {
  expect(readFileSync(new URL('tally.ts', import.meta.url), 'utf8').split('\n').length).toBeLessThan(150);
});

test('a program in another language is checked', () => {
  const program = load(broken);
  const [found] = check(program, program.bounds, context).assertions;
  expect(found).toMatchObject({ line: 6, column: 1, text: 'check stock 0 >=', verdict: 'fails' });
  expect(found.counterexample.moves.map(({ method }) => method).join(' ')).toBe(
    'sell client sell client client sell client',
  );
});

test('it is proved', () => {
  expect(prove(load(fixed), context).assertions).toMatchObject([
    { verdict: 'proved', invariant: ['whenever the client has control: stock ≥ 0'] },
  ]);
});

test('it is stepped, with breakpoints and expressions in its own words', async () => {
  const session = sessionOn(load(broken), { engines });
  expect(await command(session, 'break 4')).toBe('Set a breakpoint on line 4.');
  await choose(session, '11');
  expect(session.message.text).toBe('Breakpoint on line 4.');
  expect(await command(session, 'print stock n -')).toBe('stock n - = 3 - x1');
  await session.do(findFailure);
  expect(endingOf(session)).toBe('fails');
  await session.do(showCounterexample(1));
  expect(movesOf(session)).toHaveLength(7);
});

test('the screen shows its source', async () => {
  const game = await debuggerOn(load(broken), { engines });
  await game.type('x');
  expect(game.frame()).toMatch(/▶.*check stock 0 >=/);
  expect(game.frame()).toContain('The assertion fails at 6:1');
});

test('its failures are explained, in its own words', async () => {
  const game = await debuggerOn(load(broken), { engines });
  const screen = await game.type('xy');
  expect(screen).toContain('check stock 0 >= fails at line 6');
  expect(screen).toMatch(/stock = .*, written at line 5 in move 7/);
  expect(screen).toMatch(/sell \(move 1\) checked stock = 3 at line 3/);
});

test('two lambdas with one span stay two', () => {
  const text = `public good (u:unit) :(unit -> unit) = { fun (v:unit) :(unit) -> () }
    public bad (u:unit) :(unit -> unit) = { fun (v:unit) :(unit) -> assert(0) }`;
  const program = loadHoli(text);
  const origin = program.origins.of(program.library.declarations[0]);
  program.origins.of = () => origin;
  expect(proveAssertion(program, assertionsOf(program)[0], context, 1)).toBe(false);
  expect(prove(program, context).verdict).toBe('fails');
});
