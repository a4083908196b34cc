// Stands in for @alcalzone/ansi-tokenize in the bundle. Ink calls these three for every cell of every frame, and
// the originals look for grapheme clusters and compare styles at each one: two thirds of the time from key to frame.
// These give the same results, as test/tui/stand-ins.test.tsx checks.
import * as original from '@alcalzone/ansi-tokenize';
import { isNarrow } from './lazy-string-width.js';

const tokensOfPart = new Map();

export function tokenize(line) {
  if (!isNarrow(line)) return original.tokenize(line);
  const tokens = [];
  for (const part of line.match(/\p{Cc}\[\d+m|./gu) ?? []) {
    if (!tokensOfPart.has(part)) tokensOfPart.set(part, original.tokenize(part)[0]);
    tokens.push(tokensOfPart.get(part));
  }
  return tokens;
}

/** Characters in one style share one list of codes. */
export function styledCharsFromTokens(tokens) {
  const characters = [];
  let styles = [];
  for (const token of tokens) {
    if (token.type === 'ansi') styles = original.reduceAnsiCodesIncremental(styles, [token]);
    else characters.push({ type: 'char', value: token.value, fullWidth: token.fullWidth, styles });
  }
  return characters;
}

export function styledCharsToString(characters) {
  const change = (from, to) =>
    from === to || from.length + to.length === 0 ? '' : original.ansiCodesToString(original.diffAnsiCodes(from, to));
  let text = '';
  let current = [];
  for (const { value, styles } of characters) {
    text += change(current, styles) + value;
    current = styles;
  }
  return text + change(current, []);
}
