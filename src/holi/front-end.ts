import { type Source, wholeOf } from '../core/source.js';
import type { FrontEnd, Highlight } from '../front-end/front-end.js';
import { builtInWords } from './built-ins.js';
import { clientText } from './client/write.js';
import { compile } from './compile.js';
import { parseExpression } from './expression.js';
import { notation } from './notation.js';
import { lex, type Token } from './syntax/lexer.js';
import { boundWords } from './syntax/soft-keywords.js';

export const holi: FrontEnd = {
  extensions: ['.holi'],
  compile,
  isClient,
  parseExpression,
  notation,
  highlight,
  writeClient: clientText,
};

/** Looks for `main = {` among the tokens, so that a large library need not be parsed, and a broken client is known. */
function isClient(source: Source): boolean {
  if (!/\bmain\b/.test(source.text)) return false;
  const words = lex(wholeOf(source)).tokens.flatMap(({ kind, text }) => (kind === 'comment' ? [] : text));
  const declaresMain = (word: string, at: number): boolean =>
    word === 'main' && words[at + 1] === '=' && words[at + 2] === '{' && words[at - 1] !== 'let';
  return words.some(declaresMain);
}

const highlights: Partial<Record<Token['kind'], Highlight['kind']>> = {
  keyword: 'keyword',
  number: 'number',
  message: 'number',
  comment: 'comment',
  setting: 'comment',
};

function highlight(source: Source): Highlight[] {
  const { tokens } = lex(wholeOf(source));
  const bound = boundWords(tokens);
  return tokens.flatMap(({ kind, text, start, end }) => {
    const shown = builtInWords.has(text) && !bound.has(text) ? 'keyword' : highlights[kind];
    return shown ? [{ kind: shown, source, start, end }] : [];
  });
}
