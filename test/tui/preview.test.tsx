import { expect, test } from 'vitest';
import { daoAttack } from '../debugger/game.js';
import { loadSample } from '../support/context.js';
import { debuggerOn, pane } from './screen.js';

const home = '\x1b[H';

async function atTheFailure(size = { width: 100, height: 30 }) {
  const game = await debuggerOn(loadSample('dao'), size);
  const before = await game.type(daoAttack);
  return { ...game, before, node: game.session.current };
}

test('selecting a move shows the other panes just after it, and the game stays', async () => {
  const game = await atTheFailure();
  expect(await game.type('\t\t')).not.toContain('Preview of');
  const screen = await game.type('kkkkk');
  expect(pane(screen, 'Preview of move 2')).toContain('The game is still at step 36.');
  expect(pane(screen, 'Source')).toContain('▶ 7  send(m);');
  expect(pane(screen, 'Store')).toEqual(['balance = 100']);
  expect(pane(screen, 'Stack').map((row) => row.split(/[ (]/)[1])).toEqual(['send', 'withdraw']);
  expect(pane(screen, 'Path condition').filter((row) => row.includes('line'))).toHaveLength(1);
  expect(screen.match(/ preview ─/g)).toHaveLength(4);
  expect(game.session.current).toBe(game.node);
  expect(await game.escape()).toBe(game.before);
});

test('each preview is what going to that step shows, undone moves included', async () => {
  const game = await atTheFailure({ width: 160, height: 45 });
  const shown = (screen) =>
    ['Stack', 'Store', 'Path condition', 'Term'].map((title) =>
      pane(screen, title).map((row) => row.split('  was')[0]),
    );
  await game.type('g');
  for (let move = 0; move < 7; move++) {
    const preview = await game.type(`\t\t${home}${'j'.repeat(move)}`);
    const [, step] = preview.match(/The panes show step (\d+)/);
    await game.escape();
    expect(shown(await game.type(`:goto ${step}\r`))).toEqual(shown(preview));
    await game.type('g');
  }
});

test('the store marks what changed since the move before', async () => {
  expect(pane(await (await atTheFailure()).type('\t\tk'), 'Store')[0]).toMatch(/^balance = 100 - \w+ +was 100$/);
});

test('b takes the line in sight, and stepping starts from the game and ends the preview', async () => {
  const game = await atTheFailure();
  expect(await game.type('\t\tkkkkkb')).toContain('Set a breakpoint on line 7.');
  expect(await game.type('S')).not.toContain('Preview of');
  expect(game.session.current.configuration.steps).toBe(35);
});
