import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { requireProgram } from '../../src/front-ends.js';
import { editorCommand } from '../../src/tui/terminal/editor.js';
import { folderWith } from '../cli/holi.js';
import { sampleText } from '../support/context.js';
import { debuggerOn, pane } from './screen.js';

const file = resolve('-a b.holi');

test.each([
  ['vim', ['vim', '+7', file]],
  ['emacsclient -t -a ""', ['emacsclient', '-t', '-a', '', '+7', file]],
  ['code -w', ['code', '-w', '--goto', `${file}:7`]],
  ['"/opt/Sublime Text/subl" --wait', ['/opt/Sublime Text/subl', '--wait', `${file}:7`]],
  ['/opt/my\\ tools/hx', ['/opt/my tools/hx', `${file}:7`]],
  ["vim -c 'set nu'", ['vim', '-c', 'set nu', '+7', file]],
  ['idea64.exe --wait', ['idea64.exe', '--wait', '--line', '7', file]],
])('EDITOR=%s', (EDITOR, expected) => {
  const { program, words } = editorCommand({ EDITOR, VISUAL: 'other' }, '-a b.holi', 7);
  expect([program, ...words]).toEqual(expected);
});

test('VISUAL serves where EDITOR is empty', () => {
  expect(editorCommand({ EDITOR: ' ', VISUAL: 'nano' }, 'a.holi', 1).program).toBe('nano');
});

/** The DAO in a file with an awkward name, and an editor that notes its arguments and then runs `script`. */
async function editing(script: string, editor?: string) {
  const name = "a 'b' $(c); d.holi";
  const folder = folderWith({
    [name]: sampleText('dao'),
    'editor.cjs': `const fs = require('node:fs');
      const file = process.argv.at(-1);
      const replace = (a, b) => fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(a, b));
      fs.writeFileSync(__dirname + '/arguments', JSON.stringify(process.argv.slice(2)));
      ${script}`,
  });
  const path = join(folder, name);
  const environment = { EDITOR: editor ?? `"${process.execPath}" "${join(folder, 'editor.cjs')}" -w` };
  const game = await debuggerOn(requireProgram({ library: { name: path, text: sampleText('dao') } }), { environment });
  const noted = join(folder, 'arguments');
  return { ...game, path, given: () => existsSync(noted) && JSON.parse(readFileSync(noted, 'utf8')) };
}

test('E opens the current or the selected line, and then reloads', async () => {
  const game = await editing("replace(':= 100', ':= 250')");
  const screen = await game.type('11E');
  expect(game.given()).toEqual(['-w', '+7', game.path]);
  expect(screen).toContain('Reloaded. The path still fits.');
  expect(pane(screen, 'Store')).toEqual(['balance = 250']);
  await game.type('\tjjE');
  expect(game.given()[1]).toBe('+9');
});

test.each([
  ['', '', 'No editor is set.'],
  ['', 'no-such-editor -w', 'The editor no-such-editor cannot be started: there is no such program.'],
  ["replace(':= 100', ':= 250'); process.exit(3)", undefined, 'ended with code 3, so nothing was reloaded.'],
  ["process.kill(process.pid, 'SIGTERM')", undefined, 'was ended by SIGTERM'],
  ["replace(':= 100', ':= := ')", undefined, 'Not reloaded.'],
])('after %j in %j the game is as it was, and says why', async (script, editor, reason) => {
  const screen = await (await editing(script, editor)).type('11E');
  expect(screen.replace(/\s+/g, ' ')).toContain(reason);
  expect(pane(screen, 'Store')).toEqual(['balance = 100']);
});

test('standard input cannot be edited', async () => {
  const game = await debuggerOn(requireProgram({ library: { name: '-', text: sampleText('dao') } }));
  expect(await game.type('E')).toContain('Standard input is no file');
});
