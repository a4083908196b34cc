import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { requireProgram } from '../../src/front-ends.js';
import { checkIn } from '../../src/machine/invariants.js';
import { folderWith } from '../cli/holi.js';
import { movesOf } from '../debugger/game.js';
import { load } from '../support/context.js';
import { debuggerOn, pane } from './screen.js';

const library = `var m : map int int := map(0);
invariant forall a -> !m[a] < 2
public bump (k:int) = { m[k] := !m[k] + 1 }`;

const client = `import bump :(int -> unit)
main = { bump(1); bump(2); bump(1); bump(3) }`;

const size = { width: 130, height: 40 };
const shows = (game, text) => vi.waitFor(() => expect(game.text()).toContain(text), 10_000);

test('a check that passes says so, and enter goes back to the play as it was', async () => {
  const game = await debuggerOn(load(library), size);
  await game.type('11u');
  await shows(game, '✓ holds here');
  const { current } = game.session;
  const end = pane(await game.type('2'), 'End of the check').join(' ');
  expect(end).toContain('The invariant at 2:1 holds here, for all values that this path allows.');
  await game.type('\r');
  expect(game.session.current).toBe(current);
  expect(await game.type('t')).toContain('check the invariant of line 2');
  await game.type('tG');
  expect(movesOf(game.session)).toHaveLength(4);
});

test('an invariant that can fail is marked even with the hints off, and x goes to the failure', async () => {
  const game = await debuggerOn(load(library), size);
  await game.type('11');
  await shows(game, 'The invariant of line 2 can fail here');
  expect(pane(game.text(), 'Your move')[1]).toBe('2 check the invariant of line 2  ✗ can fail here');
  const screen = await game.type('x');
  expect(screen).toContain('The invariant fails at 2:1.');
  expect(pane(screen, 'Stack')).toEqual(['P invariant', 'a = a']);
});

test('a counterexample lands on the invariant', async () => {
  const screen = await (await debuggerOn(load(library), size)).type(']');
  expect(screen).toContain('Counterexample 1 of 1: the invariant at 2:1.');
  expect(screen).toContain('The invariant fails at 2:1.');
});

test('automatic play with nothing to find enters no check, not even one that was made before', async () => {
  const game = await debuggerOn(load(library), { ...size, bounds: { k: 1, l: 1 } });
  await game.type('12\rga');
  expect(movesOf(game.session)).toHaveLength(2);
  expect(checkIn(game.session.current.configuration)).toBeUndefined();
});

test('a linked run stops where an invariant can fail, and x finds that from the start', async () => {
  const game = await debuggerOn(load(library, { client }), size);
  expect(await game.type('c')).toContain('The invariant of line 2 can fail here');
  expect(movesOf(game.session)).toHaveLength(6);
  expect(await game.type('cc')).not.toContain('nothing failed');
  expect(await game.type('gx')).toContain('The invariant fails at 2:1.');
  expect(movesOf(game.session)).toHaveLength(6);
});

test('a reload keeps a play that went past a broken invariant, and a place inside a check', async () => {
  const name = join(folderWith({ 'a.holi': library }), 'a.holi');
  const game = await debuggerOn(requireProgram({ library: { name, text: library } }), size);
  await game.type('111r');
  expect(movesOf(game.session)).toHaveLength(6);
  await game.type('jss');
  const { steps } = game.session.current.configuration;
  await game.type('r');
  expect(game.session.current.configuration.steps).toBe(steps);
  expect(checkIn(game.session.current.configuration)).toBeDefined();
  expect(await game.type('xr')).toContain('The old attack still works.');
  writeFileSync(name, library.replace('< 2', '< 4'));
  expect(await game.type('r')).toContain('The old moves still play, but nothing fails now.');
});

test('a linked run whose last move breaks an invariant does not look finished', async () => {
  const game = await debuggerOn(load(library, { client: client.replace('; bump(3)', '') }), size);
  expect((await game.type('c')).split('\n')[0]).toContain('✗ invariant');
  expect(pane(await game.type('\r'), 'Your choice').join()).toContain('2 fails');
});
