import fc from 'fast-check';
import { expect, test } from 'vitest';
import { randomExtendedPlay, randomPlay } from '../support/random-play.js';
import { seeded } from '../support/seeded.js';
import { expectRealised } from '../trace/definability.js';

test('definability: every trace is played by its client, which is well typed and has no assertion', () => {
  const clients = [];
  fc.assert(
    fc.property(randomPlay, ({ play }) => {
      const { end, model } = play();
      clients.push(expectRealised(end, model));
    }),
    seeded(4, 300),
  );
  // The plays must be rich enough for the property to mean something.
  for (const sign of [
    / and fail at /,
    /Re-enter/,
    /\(!saved_\w+\)\(/,
    /= ref /,
    / = (fst|snd) /,
    / = !/,
    /The trace ends/,
  ])
    expect(clients.filter((text) => sign.test(text)).length, String(sign)).toBeGreaterThan(0);
});

test('definability: so is every trace with lists, throws and reverts', () => {
  const clients = [];
  fc.assert(
    fc.property(randomExtendedPlay, ({ play }) => {
      const { end, model } = play();
      clients.push(expectRealised(end, model));
    }),
    seeded(7, 75),
  );
  for (const sign of [/\btry \{/, /\bthrow\b/, /\brevert\b/, /\blist\b/])
    expect(clients.filter((text) => sign.test(text)).length, String(sign)).toBeGreaterThan(0);
});
