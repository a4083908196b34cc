import fc from 'fast-check';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { windowOn } from '../../src/tui/drawing/listing.js';
import { clip, line, plain, toned, wrap } from '../../src/tui/drawing/text.js';
import { spell, styledRuns, themeFor } from '../../src/tui/drawing/theme.js';
import { seeded } from '../support/seeded.js';

const words = fc.array(fc.constantFrom('a', 'word', ' ', '  ', '宽', '🙂', 'e\u0301', '≤', 'x'.repeat(30)), {
  size: 'medium',
});

test('wrapping loses nothing, and neither it nor clipping passes the width', () => {
  const property = fc.property(words, fc.integer({ min: 4, max: 40 }), fc.nat(12), (parts, width, indent) => {
    const text = line(...parts.map((part, at) => toned(at % 2 === 0 && 'dim', part)));
    const lines = wrap(text, width, indent).map(plain);
    expect(lines.join('').replaceAll(' ', '')).toBe(parts.join('').replaceAll(' ', ''));
    expect([...lines, plain(clip(text, width))].filter((one) => stringWidth(one) > width)).toEqual([]);
  });
  fc.assert(property, seeded(1, 300));
});

test('a word is not broken where its colour changes', () => {
  expect(wrap(line('one (', toned('keyword', 'unit'), ')'), 9).map(plain)).toEqual(['one ', '(unit)']);
});

test('the cursor is always in sight, and the rows out of sight are counted', () => {
  const heights = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 1, size: 'medium' });
  const property = fc.property(
    heights,
    fc.nat(),
    fc.nat(120),
    fc.integer({ min: 3, max: 20 }),
    (rows, pick, top, height) => {
      const cursor = pick % rows.length;
      const window = windowOn(cursor, top, rows.length, height, (at) => Array(rows[at]).fill(line(String(at))));
      const shown = window.lines.map((one) => Number(plain(one)));
      const whole = rows.filter((lines, at) => shown.filter((other) => other === at).length === lines);
      expect(shown.filter((at) => at === cursor)).toHaveLength(rows[cursor]);
      expect([shown[0], window.top + whole.length + window.below]).toEqual([window.top, rows.length]);
    },
  );
  fc.assert(property, seeded(2, 500));
});

test.each([
  [{}, false, 'yellow'],
  [{ COLORFGBG: '0;15', LANG: 'en_GB.UTF-8' }, false, 'magenta'],
  [{ COLORFGBG: '0;15', HOLI_THEME: 'dark', LC_ALL: 'C', LANG: 'C.utf8' }, true, 'yellow'],
  [{ HOLI_THEME: 'light', TERM: 'linux' }, true, 'magenta'],
  [{ NO_COLOR: '', HOLI_ASCII: '0', LANG: 'C' }, false, 'yellow'],
])('the theme of %j', (environment, ascii, colour) => {
  const theme = themeFor(environment);
  expect(styledRuns(spell(toned('O', '≤'), theme), theme)).toEqual([
    { text: ascii ? '<=' : '≤', style: { color: colour } },
  ]);
});
