import { type Source, wholeOf } from '../core/source.js';
import type { FrontEnd, Highlight } from '../front-end/front-end.js';
import { clientText } from './client/write.js';
import { compile } from './compile.js';
import { parseExpression } from './expression.js';
import { notation } from './notation.js';
import { lex, type Token } from './syntax/lexer.js';

export const holi: FrontEnd = {
  extensions: ['.holi'],
  compile,
  parseExpression,
  notation,
  highlight,
  writeClient: clientText,
};

const highlights: Partial<Record<Token['kind'], Highlight['kind']>> = {
  keyword: 'keyword',
  number: 'number',
  comment: 'comment',
  bounds: 'comment',
};

function highlight(source: Source): Highlight[] {
  return lex(wholeOf(source)).tokens.flatMap(({ kind, start, end }) => {
    const shown = highlights[kind];
    return shown ? [{ kind: shown, source, start, end }] : [];
  });
}
