import { resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { hasTmux, quoted, Tmux } from './tmux.js';

test.runIf(hasTmux)(
  '3.7 million steps are found, revisited and unfolded in a heap of 128 MB',
  async () => {
    const holi = [process.execPath, '--max-old-space-size=128', resolve('bin/holi.js')];
    const tmux = new Tmux().start(quoted(...holi, resolve('test/faults/longloop.holi'), '--no-hints'), 100, 30);
    onTestFinished(() => tmux.close());
    await tmux.waitFor('Your move');
    tmux.type('x');
    expect(await tmux.waitFor('Found a failure')).toContain('step 3670014');
    tmux.type(':goto 2000000\rS');
    await tmux.waitFor('step 1999999');
    tmux.type('t');
    await tmux.waitFor('1999998 steps');
    tmux.press('Right', 'End');
    expect(await tmux.waitFor(/3670013 +┊ INT read/)).toMatch(/3670014 +┊ INT operation \(computes\) +✗ fails/);
  },
  240_000,
);
