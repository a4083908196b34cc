import { expect, test } from 'vitest';
import { makeSource } from '../../src/core/source.js';
import { holi } from '../../src/holi/front-end.js';

test('a built-in word is coloured as a keyword, unless the file binds it', () => {
  const text = 'f (len:int, xs:list bool) = { require(len > 0); take(xs, len); throw }';
  const keywords = holi.highlight(makeSource('a.holi', text)).filter(({ kind }) => kind === 'keyword');
  expect(keywords.map(({ start, end }) => text.slice(start, end)).join(' ')).toBe('int list bool require take throw');
});
