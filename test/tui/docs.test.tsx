import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { commands, usageOf } from '../../src/debugger/actions/commands.js';
import { requireProgram } from '../../src/front-ends.js';
import { bindings, spellingOf } from '../../src/tui/keymap.js';
import { folderWith, root } from '../cli/holi.js';
import { sampleText } from '../support/context.js';
import { debuggerOn } from './screen.js';

const page = (name) => readFileSync(join(root, 'docs', name), 'utf8');

function tableUnder(heading: string): string[][] {
  const [, table] = page('debugger.md').match(new RegExp(`\\| ${heading} \\| Does \\|\n.*\n((?:\\|.*\n)+)`));
  const cells = (row) => row.slice(2, -2).split(' | ');
  return table
    .trim()
    .split('\n')
    .map((row) => cells(row).map((cell) => cell.replace(/[`\\]/g, '')));
}

test('the tables of keys and commands are those of the program', () => {
  expect(tableUnder('Key')).toEqual(bindings.map((binding) => [spellingOf(binding), binding.does]));
  expect(tableUnder('Command')).toEqual(commands.map((command) => [usageOf(command), command.does]));
});

test('no key is bound twice', () => {
  const keys = bindings.flatMap((binding) => binding.keys);
  expect(keys).toEqual([...new Set(keys)]);
});

// Each <kbd> is typed, each diff is made to the file, and each line of a text block must then be on the screen.
test.each([
  { tutorial: 'tutorial.md', name: 'dao.holi', text: sampleText('dao'), options: { hints: true } },
  {
    tutorial: 'solidity-tutorial.md',
    name: 'Dao.sol',
    text: readFileSync(join(root, 'samples/solidity/Dao.sol'), 'utf8'),
    options: { width: 140, height: 45 },
  },
])('$tutorial plays as it is written', async ({ tutorial, name, text: sample, options }) => {
  const home = process.cwd();
  process.chdir(folderWith({ [name]: sample }));
  onTestFinished(() => process.chdir(home));
  const game = await debuggerOn(requireProgram({ library: { name, text: sample } }), options);
  const squeezed = (text) => text.replace(/ +/g, ' ').trim();
  for (const [, keys, kind, block] of page(tutorial).matchAll(/<kbd>(.*?)<\/kbd>|```(text|diff)\n([^`]*)```/g)) {
    const lines = block?.trimEnd().split('\n') ?? [];
    const side = (sign) => lines.flatMap((text) => (text.startsWith(sign) ? text.slice(1) : [])).join('\n');
    if (keys) await game.type(keys === 'enter' ? '\r' : keys);
    else if (kind === 'diff') writeFileSync(name, sample.replace(side('-'), side('+')));
    else
      for (const text of lines)
        await vi.waitFor(() => expect(squeezed(game.text())).toContain(squeezed(text)), 120_000);
  }
  expect(game.host.quit).toHaveBeenCalledOnce();
});
