import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { InputError } from '../../src/core/diagnostic.js';
import { analyse } from '../../src/engine/analyse.js';
import { Engine } from '../../src/engine/engine.js';
import { requireProgram } from '../../src/front-ends.js';
import { Interrupted } from '../../src/solver/solver.js';
import { endless } from '../cli/libraries.js';

const engine = new Engine(fileURLToPath(new URL('faulty-engine.js', import.meta.url)), 2000);
afterAll(() => engine.close());

const text = 'public f (x:int) :(unit) = { assert(x + 1 > x); assert(x != 3) }';
const bounds = { k: 1, l: 1 };
const named = (name) => requireProgram({ library: { name, text } });
const outcomes = ({ assertions }) => assertions.map(({ verdict, reason }) => reason ?? verdict);

async function expectWorking(working = engine) {
  expect(outcomes(await analyse(working, named('a.holi'), { bounds }))).toEqual(['holds', 'fails']);
}

describe('a lost thread keeps what it had decided, and is replaced', () => {
  test.each([
    ['crash', "the search's thread failed (on purpose)"],
    ['exit', "the search's thread ended"],
    ['hoard', 'memory ran out'],
  ])('%s', async (fault, reason) => {
    const report = await analyse(engine, named(fault), { bounds });
    expect(outcomes(report)).toEqual([reason, 'fails']);
    expect(report).toMatchObject({ verdict: 'fails', diagnostics: [{ code: 'incomplete' }] });
    await expectWorking();
  });

  test('a crash that the caller hears of together with the progress before it', async () => {
    engine.close();
    // While this thread is busy with the news that the other has started, both pile up, and the error comes first.
    const stayBusy = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
    process.once('worker', (worker) => worker.once('online', stayBusy));
    const report = analyse(engine, named('crash'), { bounds });
    expect(outcomes(await report)).toEqual(["the search's thread failed (on purpose)", 'fails']);
  });

  test('hang', async () => {
    const stop = new AbortController();
    const report = await analyse(
      engine,
      named('hang'),
      { bounds },
      { signal: stop.signal, onProgress: () => stop.abort() },
    );
    expect(outcomes(report)).toEqual(['the search was stopped', 'fails']);
    await expectWorking();
  });
});

test('a thread that cannot start gives unknown, never safe', async () => {
  const report = await analyse(new Engine('./no-such-script.js'), named('a.holi'), { bounds });
  expect(report).toMatchObject({ verdict: 'unknown', assertions: [{ verdict: 'unknown' }, { verdict: 'unknown' }] });
});

describe('jobs', () => {
  const slow = { files: { library: { name: 'slow.holi', text: endless } }, bounds: { k: 100, l: 1 } };

  test('one that runs out of time still reports', async () => {
    expect(outcomes(await engine.run('check', slow, { seconds: 0.05 }))).toContain('time ran out');
  });

  test('one that is stopped while it waits never runs, and the others do', async () => {
    const [first, second] = [new AbortController(), new AbortController()];
    const running = engine.run('check', slow, { signal: first.signal });
    const waiting = engine.run('check', slow, { signal: second.signal });
    const last = expectWorking();
    second.abort();
    await expect(waiting).rejects.toThrow(Interrupted);
    first.abort();
    expect((await running).verdict).not.toBe('holds');
    await last;
  });

  test('closing ends them all, and the engine can be used again', async () => {
    const settled = Promise.allSettled([engine.run('check', slow), engine.run('check', slow)]);
    engine.close();
    expect((await settled).map(({ reason }) => reason instanceof Interrupted)).toEqual([true, true]);
    await expectWorking();
  });

  test('bad input is told apart from a bug', async () => {
    const files = { library: { name: 'bad.holi', text: 'int' } };
    await expect(engine.run('check', { files, bounds })).rejects.toThrow(InputError);
    const bug = await engine.run('conflict', {}).catch((thrown) => thrown);
    expect(bug.constructor).toBe(Error);
    await expectWorking();
  });
});
