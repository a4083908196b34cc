import { spawnSync } from 'node:child_process';
import { getEventListeners } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Engine } from '../src/engine/engine.js';
import { folderWith, holi, root } from './cli/holi.js';
import { failing } from './cli/libraries.js';

test('npm start finds a file from where it was typed', () => {
  const cwd = folderWith({ 'a.holi': failing });
  // The script without its first step, which could rebuild dist/ under the other tests.
  const script = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
    .scripts.start.split(' && ')
    .at(-1);
  const options = { cwd: root, env: { ...process.env, INIT_CWD: cwd }, shell: true, encoding: 'utf8' };
  const { stdout } = spawnSync(`${script} check a.holi --json`, options);
  expect(JSON.parse(stdout)).toMatchObject({ file: 'a.holi', verdict: 'fails' });
});

test.each([
  ['20.18.3', 1],
  ['20.19.0', 0],
  ['21.7.0', 1],
  ['22.11.0', 1],
  ['22.12.0', 0],
  ['24.0.0', 0],
])('on Node %s, the check before the tests exits with %d', (version, exit) => {
  const pretend = `Object.defineProperty(process.versions, 'node', { value: '${version}' })`;
  const args = ['-e', `${pretend}; import('./scripts/node-for-tests.js')`];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
  expect([status, stderr.includes('The tests need Node 20.19')]).toEqual([exit, exit === 1]);
});

test.each([
  [{}, false],
  [{ FORCE_COLOR: '1' }, true],
  [{ FORCE_COLOR: '1', TERM: 'dumb' }, true],
  [{ FORCE_COLOR: '0' }, false],
])('with %j, colour in a pipe is %s', async (env, isColoured) => {
  const { stdout } = await holi(['check', '-'], { input: failing, env });
  expect(stdout.includes('\x1b[31m✗')).toBe(isColoured);
});

test('many jobs that share a signal are one listener to it, and it stops them all', async () => {
  const engine = new Engine();
  onTestFinished(() => engine.close());
  const controller = new AbortController();
  const { signal } = controller;
  const jobs = Array.from({ length: 30 }, () => engine.run('satisfy', { formulas: [] }, { signal }));
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  await jobs[0];
  controller.abort();
  const outcomes = await Promise.allSettled(jobs);
  expect(outcomes.slice(2).map(({ status }) => status)).toEqual(Array(28).fill('rejected'));
  expect(getEventListeners(signal, 'abort')).toHaveLength(0);
});
