import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { libraryWith } from '../../bench/large-inputs.js';
import { exitOf, folderWith, holi, jsonLines, startHoli } from './holi.js';
import { endless, failing } from './libraries.js';

/** Sends the signal once the program has written to that stream. */
async function stopped(args, files, signal, stream = 'stderr', env = {}) {
  const child = startHoli([...args, '--timeout', '0'], { cwd: folderWith(files), env });
  onTestFinished(() => void child.kill('SIGKILL'));
  const ended = Promise.all([
    text(child.stdout.pipe(new PassThrough())),
    text(child.stderr.pipe(new PassThrough())),
    exitOf(child),
  ]);
  await once(child[stream], 'data');
  // Not in the instant in which the program passes Ctrl-C from one listener to another.
  await setTimeout(30);
  child.kill(signal);
  const [stdout, stderr, exit] = await ended;
  return { stdout, stderr, exit };
}

/** Has the program say on standard error when it listens for SIGTERM, which it does just after Ctrl-C. */
const tellWhenListening = {
  'tell.cjs': `process.on('newListener', (name) => name === 'SIGTERM' && setImmediate(() => console.error('listening')));`,
};
const telling = { NODE_OPTIONS: '--require ./tell.cjs' };

test.each(['check', 'prove'])('SIGTERM in %s reports what is known', async (command) => {
  const { stdout, exit } = await stopped([command, 'a.holi', '--json'], { 'a.holi': endless }, 'SIGTERM');
  expect([JSON.parse(stdout).assertions, exit]).toMatchObject([
    [{ verdict: 'fails' }, { verdict: 'unknown', reason: expect.stringContaining('stopped') }],
    1,
  ]);
});

test.each(['check', 'prove'])('Ctrl-C in %s does not wait for large files to load', async (command) => {
  const large = libraryWith(`${'r := !r + 1;\n'.repeat(250_000)}assert(x != 3)`);
  const files = { 'a.holi': failing, 'b.holi': large };
  const { stdout, exit } = await stopped([command, 'a.holi', 'b.holi', 'b.holi', '--json'], files, 'SIGINT', 'stdout');
  const notLoaded = {
    verdict: 'unknown',
    assertions: [],
    diagnostics: [{ code: 'incomplete', message: 'Undecided, because loading b.holi was stopped.' }],
  };
  expect([jsonLines(stdout), exit]).toMatchObject([[{ verdict: 'fails' }, notLoaded, notLoaded], 1]);
});

describe('replay and client', () => {
  test('search only the assertion that --at names', async () => {
    // With no time limit, a search for the other assertion would never end.
    const cwd = folderWith({ 'a.holi': endless });
    const run = (command) => holi([command, 'a.holi', '--at', '2', '--timeout', '0'], { cwd });
    expect(await run('replay')).toMatchObject({ stdout: expect.stringContaining('fails after 1 move'), exit: 1 });
    expect(await run('client')).toMatchObject({ stdout: expect.stringContaining('main'), exit: 0 });
  });

  test('find the one easy failure among hard assertions', async () => {
    const { stdout } = await holi(['replay', 'test/faults/mixed.holi', '--at', '45', '--json', '--timeout', '0']);
    expect(JSON.parse(stdout)).toMatchObject({ failure: { line: 45 }, moves: [{ method: 'easy', value: '3' }] });
  });

  test.each([
    ['replay', 'fails after 1 move', 1],
    ['client', 'main', 0],
  ])('announce a failure, and at Ctrl-C %s uses it', async (command, expected, code) => {
    const { stdout, stderr, exit } = await stopped([command, 'a.holi'], { 'a.holi': endless }, 'SIGINT');
    expect(stderr).toMatch(/^found: a.holi:2:30 fails in 1 move\n.*The search was stopped/s);
    expect([stdout, exit]).toEqual([expect.stringContaining(expected), code]);
  });

  test('are undecided at a Ctrl-C before any failure', async () => {
    const files = { ...tellWhenListening, 'a.holi': endless.replace('x != 3', '1') };
    const { stdout, stderr, exit } = await stopped(['replay', 'a.holi', '--json'], files, 'SIGINT', 'stderr', telling);
    expect(stderr).toContain('Undecided, because no counterexample was found');
    expect([JSON.parse(stdout), exit]).toMatchObject([{ outcome: 'unknown', moves: [] }, 3]);
  });
});
