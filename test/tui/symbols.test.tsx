import { expect, test } from 'vitest';
import { fault } from '../analysis/faults.js';
import { movesOf } from '../debugger/game.js';
import { load } from '../support/context.js';
import { debuggerOn, pane } from './screen.js';

test('symbols are not spelled like globals, and can be typed as they are shown', async () => {
  const game = await debuggerOn(load(fault('clash')));
  const screen = await game.type('1');
  expect(pane(screen, 'Trace')[0]).toContain('call move((s1, s2))');
  expect(pane(screen, 'Store').join()).toMatch(/x1 = s2.*x2 = -s1/);
  expect(pane(screen, 'Path condition').join()).toContain('model s1 = 0, s2 = 0');
  expect(await game.type(':print !x1 + s1\r')).toContain('= s2 + s1');
  await game.type('1');
  await game.type(':call move((s2, 1))\r');
  expect(movesOf(game.session)).toContain('call move((x2, 1))');
});
