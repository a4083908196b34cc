import { chmodSync, linkSync, readdirSync, readFileSync, readlinkSync, statSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { completeCommand } from '../../src/debugger/actions/completion.js';
import { rescuePath } from '../../src/debugger/actions/saving.js';
import { readTextFile } from '../../src/files/read.js';
import { saveBeside, saveFile } from '../../src/files/save.js';
import { requireProgram } from '../../src/front-ends.js';
import { folderWith, holi } from '../cli/holi.js';
import { failing } from '../cli/libraries.js';
import { choose, command, sessionOn } from '../debugger/game.js';
import { loadSample, sampleText } from '../support/context.js';

function folder(files = {}) {
  const path = folderWith(files);
  const at = (name) => `${path}/${name}`;
  return { path, at, read: (name) => readFileSync(at(name), 'utf8') };
}

test('a read-only file is not replaced, even by root or through a link', () => {
  const { at, read } = folder({ a: 'mine' });
  chmodSync(at('a'), 0o444);
  symlinkSync('a', at('link'));
  for (const name of ['a', 'link']) expect(() => saveFile(at(name), 'new')).toThrow('it is read-only');
  expect(read('a')).toBe('mine');
});

test('a replaced file keeps its mode, and nothing is left beside it', () => {
  const { path, at, read } = folder({ a: 'mine' });
  chmodSync(at('a'), 0o660);
  saveFile(at('a'), 'new');
  expect([read('a'), statSync(at('a')).mode & 0o777, readdirSync(path)]).toEqual(['new', 0o660, ['a']]);
});

test('a dangling link stays a link, and its target is written', () => {
  const { at, read } = folder();
  symlinkSync('second', at('first'));
  symlinkSync('target', at('second'));
  saveFile(at('first'), 'new');
  expect([readlinkSync(at('first')), readlinkSync(at('second')), read('target')]).toEqual(['second', 'target', 'new']);
});

test.each(['loop', 'missing/../loop'])('a link to itself as %s is refused', (target) => {
  const { at } = folder();
  symlinkSync(target, at('loop'));
  expect(() => saveFile(at('loop'), 'new')).toThrow('cannot be written');
  expect(readlinkSync(at('loop'))).toBe(target);
});

test('where nobody can be asked, a dangling link is a name that is taken', () => {
  const { path, at } = folder();
  symlinkSync('target', at('a.trace'));
  expect(saveBeside(at('a'), '.trace', 'new')).toBe(at('a-2.trace'));
  expect(readdirSync(path).sort()).toEqual(['a-2.trace', 'a.trace']);
});

test('a failed --save is in the JSON, at its assertion', async () => {
  const cwd = folderWith({ 'a.holi': failing });
  const { stdout, exit } = await holi(['check', 'a.holi', '--json', '--save', 'a.holi'], { cwd });
  const message = expect.stringContaining(`${join('a.holi', 'a-1-30.trace')}: The file cannot be written`);
  expect([JSON.parse(stdout), exit]).toMatchObject([
    { verdict: 'fails', diagnostics: [{ severity: 'error', code: 'unwritable-file', line: 1, column: 30, message }] },
    2,
  ]);
});

test('a rescue at the start saves the path that was undone, and nothing if there is none', async () => {
  const home = process.cwd();
  process.chdir(folderWith());
  onTestFinished(() => process.chdir(home));
  const session = sessionOn(loadSample('dao'));
  expect(rescuePath(session)).toBeUndefined();
  await choose(session, '11');
  await command(session, 'goto 0');
  expect(readFileSync(rescuePath(session), 'utf8')).toContain('call send(x1)');
});

describe('an open source', () => {
  function linkedRun() {
    const texts = { 'dao.holi': sampleText('dao'), 'client.holi': sampleText('clients/dao-attacker') };
    const place = folder({ ...texts, 'other.holi': '' });
    symlinkSync('dao.holi', place.at('soft'));
    linkSync(place.at('dao.holi'), place.at('hard'));
    symlinkSync('.', place.at('here'));
    const files = { library: readTextFile(place.at('dao.holi')), client: readTextFile(place.at('client.holi')) };
    return { ...place, session: sessionOn(requireProgram(files)) };
  }

  test.each(['save', 'export smt', 'export mermaid', 'export client'])('is safe from :%s by any name', async (verb) => {
    const { at, read, session } = linkedRun();
    const names = ['dao.holi', 'client.holi', 'soft', 'hard', 'here/./dao.holi', 'new/../dao.holi'].map(at);
    for (const name of [...names, relative('.', at('dao.holi')), `"${at('dao.holi')}"`]) {
      expect(await command(session, `${verb} ${name}`), name).toContain('is a source that is open');
      expect(session.question).toBeUndefined();
    }
    expect(read('dao.holi')).toBe(sampleText('dao'));
  });

  test.each(['save', 'export client'])('is not offered by tab after :%s', (verb) => {
    const { at, session } = linkedRun();
    const { words } = completeCommand(`${verb} ${at('')}`, session.current.configuration, undefined);
    expect(words).toEqual(['here', 'other.holi']);
  });
});
