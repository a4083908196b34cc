import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { requireProgram } from '../../src/front-ends.js';
import { folderWith } from '../cli/holi.js';
import { daoAttack } from '../debugger/game.js';
import { sampleText } from '../support/context.js';
import { debuggerOn } from './screen.js';

test('the tree lists a path that is set aside, until the file is mended', async () => {
  const text = sampleText('dao');
  const name = join(folderWith({ 'dao.holi': text }), 'dao.holi');
  const game = await debuggerOn(requireProgram({ library: { name, text } }));
  await game.type(daoAttack);
  writeFileSync(name, text.replaceAll('withdraw', 'take'));
  expect(await game.type('rt')).toContain('Set aside: a path of 7 moves stops working at move 1');
  writeFileSync(name, text);
  const mended = await game.type('r');
  expect(mended).toContain('The old attack works again.');
  expect(mended).not.toContain('Set aside');
});
