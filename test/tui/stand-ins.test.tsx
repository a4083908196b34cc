import * as tokenizer from '@alcalzone/ansi-tokenize';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import sanitize from '../../node_modules/ink/build/sanitize-ansi.js';
import quickWidth, { isNarrow } from '../../scripts/lazy-string-width.js';
import * as quickTokenizer from '../../scripts/quick-tokenize.js';
import { columnsOf } from '../../src/tui/drawing/text.js';
import { load, sampleText } from '../support/context.js';
import { debuggerOn } from './screen.js';

// The bundle gives Ink two quicker stand-ins, and the other tests of the screen run without them.

test('each character that is taken for narrow is one column wide', () => {
  const all = Array.from({ length: 0x3000 }, (_, code) => String.fromCharCode(code));
  const narrow = all.filter(isNarrow);
  expect(narrow).toContain('╭');
  expect(narrow.filter((sign) => stringWidth(sign) !== 1)).toEqual([]);
  expect(all.filter((sign) => columnsOf(sign) !== stringWidth(sign))).toEqual([]);
});

test('the stand-ins give what the originals give on real frames', async () => {
  const game = await debuggerOn(load(`// 宽 🙂 é\n${sampleText('dao')}`), { hints: true });
  const roundTrip = ({ tokenize, styledCharsFromTokens, styledCharsToString }, row) => {
    const characters = styledCharsFromTokens(tokenize(row));
    return [JSON.stringify(characters), styledCharsToString(characters)];
  };
  for (const keys of ['', '1', 't']) {
    await game.type(keys);
    for (const row of game.frame().split('\n')) {
      expect(roundTrip(quickTokenizer, row)).toEqual(roundTrip(tokenizer, row));
      if (isNarrow(row)) expect(sanitize(row)).toBe(row);
      expect(quickWidth(row)).toBe(stringWidth(row));
    }
  }
});
