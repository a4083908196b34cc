// Stands in for @alcalzone/ansi-tokenize in the bundle. Ink calls these three for every cell of every frame, and
// the originals look for grapheme clusters and compare styles at each one: two thirds of the time from key to frame.
// These give the same results, as test/tui/stand-ins.test.tsx checks.
import * as original from '@alcalzone/ansi-tokenize';
import { isNarrow } from './lazy-string-width.js';

const tokensOfPart = new Map();

/** Most rows outlast a frame, so the tokens of the latest lines are kept, and with them their characters. */
const tokensOfLine = new Map();
const mostLinesKept = 2000;
const charactersOfTokens = new WeakMap();

export function tokenize(line) {
  if (!tokensOfLine.has(line)) {
    if (tokensOfLine.size >= mostLinesKept) tokensOfLine.clear();
    tokensOfLine.set(line, isNarrow(line) ? narrowTokens(line) : original.tokenize(line));
  }
  return tokensOfLine.get(line);
}

function narrowTokens(line) {
  const tokens = [];
  for (const part of line.match(/\p{Cc}\[\d+m|./gu) ?? []) {
    if (!tokensOfPart.has(part)) tokensOfPart.set(part, original.tokenize(part)[0]);
    tokens.push(tokensOfPart.get(part));
  }
  return tokens;
}

/** There are only a few styles. Each is one list of codes, so that what is worked out from it can be kept by identity. */
const unstyled = [];
const stylesByCodes = new Map([['', unstyled]]);

function shared(styles) {
  const codes = styles.map(({ code }) => code).join('');
  if (!stylesByCodes.has(codes)) stylesByCodes.set(codes, styles);
  return stylesByCodes.get(codes);
}

function memoised(compute) {
  const results = new WeakMap();
  return (first, second) => {
    if (!results.has(first)) results.set(first, new WeakMap());
    const known = results.get(first);
    if (!known.has(second)) known.set(second, compute(first, second));
    return known.get(second);
  };
}

const styleAfter = memoised((styles, token) => shared(original.reduceAnsiCodesIncremental(styles, [token])));
const codesBetween = memoised((from, to) => original.ansiCodesToString(original.diffAnsiCodes(from, to)));

export function styledCharsFromTokens(tokens) {
  if (charactersOfTokens.has(tokens)) return charactersOfTokens.get(tokens);
  const characters = [];
  let styles = unstyled;
  for (const token of tokens) {
    if (token.type === 'ansi') styles = styleAfter(styles, token);
    else characters.push({ type: 'char', value: token.value, fullWidth: token.fullWidth, styles });
  }
  charactersOfTokens.set(tokens, characters);
  return characters;
}

export function styledCharsToString(characters) {
  let text = '';
  let current = unstyled;
  for (const character of characters) {
    // Ink gives each blank cell an empty list of its own.
    const styles = character.styles.length > 0 ? character.styles : unstyled;
    if (styles !== current) text += codesBetween(current, styles);
    text += character.value;
    current = styles;
  }
  return text + codesBetween(current, unstyled);
}
