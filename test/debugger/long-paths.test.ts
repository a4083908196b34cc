import { readFileSync } from 'node:fs';
import { getHeapStatistics } from 'node:v8';
import { describe, expect, test, vi } from 'vitest';
import { jumpTo, play, stepBackward, toEnd, toStart, undo } from '../../src/debugger/actions/navigate.js';
import { describeReplay, showReplayed } from '../../src/debugger/actions/replaying.js';
import { autoPlay, findFailure } from '../../src/debugger/actions/searches.js';
import { Outline } from '../../src/debugger/describe/outline.js';
import { memoryIsShort } from '../../src/debugger/state/memory.js';
import { showValue } from '../../src/front-end/show.js';
import { follow, pathTo } from '../../src/machine/path.js';
import { load } from '../support/context.js';
import { choose, command, conditionOf, endingOf, sessionOn } from './game.js';

vi.mock('node:v8', { spy: true });

/** 14,334 steps, so many checkpoints, with a symbol to assume things of. */
const loop = readFileSync('test/faults/longloop.holi', 'utf8').replace('go(18)', 'go(10)').replace('u:unit', 'x:int');

async function played() {
  const session = sessionOn(load(loop));
  await session.do(play());
  return session;
}

const summary = ({ rule, configuration: at }) => [rule, at.steps, at.k, showValue(at.store.get(0), at)].join(' ');

describe('a path with many checkpoints', () => {
  test('gives each step on the way back as it was on the way there', async () => {
    const { root, current } = await played();
    const there = Array.from(follow(root.configuration, pathTo(current.configuration)), summary);
    const back = Array.from(current.backwards(), summary);
    expect(there).toHaveLength(14_334);
    expect(back.reverse().slice(1)).toEqual(there);
  });

  test('has its watches and breakpoints met between the checkpoints', async () => {
    const session = await played();
    await command(session, 'break 3 if !n == 700');
    await session.do(stepBackward('on'));
    expect(await command(session, 'print !n')).toBe('!n = 700');
    await command(session, 'break 3');
    await command(session, 'watch n');
    await session.do(stepBackward('on'));
    expect(session.message.text).toBe('Line 3 sets n from 699 to 700.');
  });

  test('forks between two checkpoints, and keeps both ways', async () => {
    const session = await played();
    const first = session.current;
    await command(session, 'goto 7777');
    const fork = session.current;
    await command(session, 'assume x1 > 0');
    await session.do(play());
    await session.do(toStart);
    await session.do(toEnd);
    expect([session.current.configuration.steps, conditionOf(session)]).toEqual([14_334, ['x1 > 0']]);
    await session.do(undo);
    expect(session.current).toBe(fork);
    await choose(session, '1');
    expect(session.current).toBe(first);
    await session.do(jumpTo(fork.children[1]));
    await session.do(jumpTo(first));
    expect(session.root.farEnd()).toBe(first);
  });

  test('unfolds in the tree to one row for each step', async () => {
    const session = await played();
    await command(session, 'goto 9000');
    const { root, current } = session;
    const folded = new Outline(root, current, new Set());
    expect([folded.length, folded.positionOfCurrent, folded.rowAt(2).steps]).toEqual([4, 2, 8999]);
    const unfolded = new Outline(root, current, new Set([folded.rowAt(2).run]));
    expect([unfolded.length, unfolded.positionOfCurrent]).toEqual([14_335, 9000]);
    for (const step of [2, 3, 501, 9000, 9001, 14_334]) {
      expect(unfolded.rowAt(step).node.configuration.steps).toBe(step);
    }
  });

  test.each([
    ['a search', findFailure],
    ['a run', play()],
  ])('is left by %s when memory runs short, and can be taken up again', async (_, action) => {
    const session = sessionOn(load(loop));
    vi.mocked(getHeapStatistics).mockReturnValueOnce({ used_heap_size: 80, heap_size_limit: 100 });
    await session.do(action);
    expect([session.message.text, session.root.farEnd().index]).toEqual([memoryIsShort, 4096]);
    await session.do(action);
    expect(endingOf(session)).toBe('fails');
  });

  test('is opened as far as memory allows, and not said to be replayed', async () => {
    const replayed = { path: pathTo((await played()).current.configuration) };
    const session = sessionOn(load(loop));
    vi.mocked(getHeapStatistics).mockReturnValueOnce({ used_heap_size: 80, heap_size_limit: 100 });
    showReplayed(session, replayed);
    expect([describeReplay(session, replayed), session.current.index]).toEqual([memoryIsShort, 4096]);
  });

  test.each([
    ['a search', findFailure],
    ['automatic play', autoPlay(0)],
  ])('is played to its failure by %s', async (_, action) => {
    const session = sessionOn(load(loop));
    await session.do(action);
    expect([session.current.configuration.steps, endingOf(session)]).toEqual([14_334, 'fails']);
  });
});
