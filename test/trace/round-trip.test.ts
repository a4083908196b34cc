import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unbounded } from '../../src/core/bounds.js';
import { checkIn } from '../../src/machine/invariants.js';
import { showMoves } from '../../src/trace/format/plain-move.js';
import { writeTrace } from '../../src/trace/format/write.js';
import { reportPlay } from '../../src/trace/replay/outcome.js';
import { randomExtendedPlay, randomPlay } from '../support/random-play.js';
import { seeded } from '../support/seeded.js';
import { picture, replayText } from './playing.js';

function forRandomPlays(seed, check) {
  fc.assert(
    fc.property(fc.oneof(randomPlay, randomExtendedPlay), ({ play }) => void check(play())),
    seeded(seed, 80),
  );
}

test('a saved trace comes back to the very same configuration, by its values or by its sides', () => {
  forRandomPlays(1, ({ end, model }) => {
    for (const values of [model, undefined]) {
      const text = writeTrace(end, values, { k: 2, l: 3 });
      const back = replayText(end.build.program, text);
      expect(picture(back.end), text).toEqual(picture(end));
      expect(writeTrace(back.end, values && back.model, { k: 2, l: 3 })).toBe(text);
    }
  });
});

test('JSON and printed moves play the same moves with the same numbers', () => {
  forRandomPlays(2, ({ end, model }) => {
    const report = reportPlay(end, model);
    fc.pre(report.moves.length > 0);
    for (const text of [JSON.stringify(report), showMoves(report.moves).join('\n')]) {
      const back = replayText(end.build.program, text);
      const again = reportPlay(back.end, back.model);
      // These spellings do not say where they stop, so the play ends where it breaks an invariant.
      if (checkIn(back.end))
        return expect(again.moves.slice(0, report.moves.length), text).toEqual(
          report.moves.slice(0, again.moves.length),
        );
      expect(again.moves, text).toEqual(report.moves);
      if (report.failure) expect(again.failure).toEqual(report.failure);
    }
  });
});

test('with its values left open, a failing trace still fails', () => {
  let failing = 0;
  forRandomPlays(3, ({ end, model }) => {
    const text = writeTrace(end, model, unbounded).replace(/^(where|steps|assume) .*\n/gm, '');
    const back = replayText(end.build.program, text);
    const [before, after] = [reportPlay(end, model), reportPlay(back.end, back.model)];
    if (!checkIn(back.end)) expect(after.moves.length).toBe(before.moves.length);
    if (before.failure) expect(after.outcome, text).toBe('fails');
    if (before.failure) failing++;
  });
  expect(failing).toBeGreaterThan(7);
});
