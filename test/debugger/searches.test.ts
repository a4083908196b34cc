import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import { play, toStart } from '../../src/debugger/actions/navigate.js';
import { autoPlay, findFailure, showCounterexample } from '../../src/debugger/actions/searches.js';
import { forgiving } from '../../src/debugger/state/engines.js';
import { Engine } from '../../src/engine/engine.js';
import { fault } from '../analysis/faults.js';
import { folderWith, root } from '../cli/holi.js';
import { load, loadSample } from '../support/context.js';
import { choose, command, endingOf, hangingEngine, movesOf, sessionOn } from './game.js';

const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 5 });

describe('the engine plays O', () => {
  test.each([
    ['dao', 7],
    ['file-lock', 5],
    ['double-free', 7],
    ['flat-combiner', 9],
  ])('search and automatic play both reach the failure of %s in %i moves', async (name, moves) => {
    for (const action of [findFailure, autoPlay(0)]) {
      const session = sessionOn(loadSample(name));
      await session.do(action);
      expect([endingOf(session), movesOf(session).length]).toEqual(['fails', moves]);
    }
  });

  test('a search from a safe place names the bounds', async () => {
    const session = sessionOn(loadSample('dao'));
    await choose(session, '12');
    await session.do(findFailure);
    expect(session.message.text).toBe('Nothing fails from here for k ≤ 2, l ≤ 1, but paths were cut by l at line 5.');
  });

  test('no search calls a place safe if all its paths are cut', async () => {
    const session = sessionOn(load(fault('hidden-by-k')), { bounds: { k: 3, l: 1 } });
    for (const action of [findFailure, autoPlay(0)]) {
      await session.do(action);
      expect(session.message.text).toBe('Every path from here is cut by k at line 4. :bounds K L allows more.');
    }
    await session.do(showCounterexample(1));
    expect(session.message.text).toBe('Nothing fails for k ≤ 3, l ≤ 1, but paths were cut by k at line 4.');
  });

  test('a hint tells a move whose paths are all cut from one that has a way out', async () => {
    const session = sessionOn(load(fault('bank')), { bounds: { k: 1, l: 1 }, hints: true });
    session.refreshHints();
    const cutAt = (line) => expect.arrayContaining([expect.objectContaining({ bound: 'k', line })]);
    await until(() =>
      expect(session.choices.map((choice) => session.hintFor(choice))).toEqual([
        { kind: 'safe', cuts: cutAt(14) },
        { kind: 'cut', cuts: cutAt(19) },
      ]),
    );
  });

  test('a move is cut too if that happens only after a callback', async () => {
    const library = `import cb :(unit -> unit)
      check (u:unit) :(unit) = { assert(0) };
      public f (u:unit) :(unit) = { cb(); check() };`;
    const session = sessionOn(load(library), { bounds: { k: 1, l: 1 }, hints: true });
    session.refreshHints();
    await until(() => expect(session.hintFor(session.choices[0])?.kind).toBe('cut'));
  });

  test('hints tell the choices apart', async () => {
    const session = sessionOn(loadSample('dao'), { hints: true });
    await choose(session, '11');
    await until(() =>
      expect(session.choices.map((choice) => session.hintFor(choice)?.kind)).toEqual(['safe', 'fails']),
    );
  });

  test('the counterexamples go round in both directions', async () => {
    const session = sessionOn(load('public f (n:int) :(unit) = { assert(n != 1);\n assert(n != 2) };'));
    const lines = [];
    for (const direction of [1, 1, 1, -1]) {
      await session.do(showCounterexample(direction));
      lines.push(session.message.text.match(/at (\d+):/)[1] + endingOf(session));
    }
    expect(lines).toEqual(['1fails', '2fails', '1fails', '2fails']);
  });

  test('prove gives each assertion its verdict, and ] then shows a failure past the bounds', async () => {
    const library = `# set-bounds 1 1 #
      int n := 0;
      public f (u:unit) :(unit) = { n := !n + 1;
        assert(!n > 0);
        assert(!n < 4) };`;
    const session = sessionOn(load(library));
    await command(session, 'prove');
    await until(() => expect(session.proving).toBeUndefined());
    expect([...session.verdicts].map(([place, { verdict }]) => `${place} ${verdict}`).sort()).toEqual([
      '4:9 proved',
      '5:9 fails',
    ]);
    await session.do(showCounterexample(1));
    expect([endingOf(session), movesOf(session).length]).toEqual(['fails', 7]);
  });
});

describe('faults lose nothing', () => {
  /** The real engine, in a thread that dies at its first job and works when it is started again. */
  function dyingOnce() {
    const folder = folderWith({
      'worker.mjs': `import { existsSync, writeFileSync } from 'node:fs';
        const mark = new URL('died', import.meta.url);
        if (existsSync(mark)) await import(${JSON.stringify(pathToFileURL(join(root, 'dist/engine-worker.js')))});
        else { writeFileSync(mark, ''); process.exit(1); }`,
    });
    return new Engine(join(folder, 'worker.mjs'));
  }

  test('a search whose thread dies is not safe, and the next one works', async () => {
    const session = sessionOn(loadSample('dao'), { engines: { search: dyingOnce() } });
    await session.do(findFailure);
    expect(session.message.text).toMatch(/^No failure was found, but one may exist: .*thread/);
    await session.do(findFailure);
    expect(endingOf(session)).toBe('fails');
  });

  test('a bug in a background search costs only its hint', async () => {
    const search = forgiving({ run: () => Promise.reject(new Error('oops\n  at a frame')), close() {} });
    const session = sessionOn(loadSample('dao'), { hints: true, engines: { search } });
    await choose(session, '1');
    await until(() =>
      expect(session.hintFor(session.choices[0])).toEqual({
        kind: 'unknown',
        reason: 'holi met a bug of its own (oops)',
      }),
    );
  });

  const square = 'public f (n:int) :(unit) = { assert(n * n != 49) };';

  test('with a dead solver a side is unknown, can be played, and is never said to fail', async () => {
    const dead = new Engine(join(folderWith({ 'worker.mjs': 'process.exit(1)' }), 'worker.mjs'));
    const session = sessionOn(load(square), { engines: { solver: dead } });
    await choose(session, '12');
    expect([session.satCache.peek(session.current.configuration).status, endingOf(session)]).toEqual([
      'unknown',
      'unconfirmed',
    ]);
    await session.do(toStart);
    await command(session, 'call f(7)');
    expect(endingOf(session)).toBe('fails');
  });

  test('waiting for a solver that hangs can be stopped', async () => {
    const solver = hangingEngine();
    const session = sessionOn(load(square), { engines: { solver } });
    const playing = session.do(play());
    await until(() => expect(solver.asked).toContain('satisfy'));
    session.stop();
    await playing;
    expect(session.choices.map(({ node }) => session.satCache.peek(node.configuration)?.status)).toEqual([
      'sat',
      undefined,
    ]);
  });
});
