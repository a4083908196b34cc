// Solidity's words, for colouring a file and for reading an expression.

import type { Source, Span } from '../../core/source.js';
import { wholeOf } from '../../core/source.js';
import type { Highlight } from '../../front-end/front-end.js';

export interface Token extends Span {
  readonly kind: 'comment' | 'string' | 'number' | 'word' | 'sign' | 'end';
  readonly text: string;
}

const patterns: readonly (readonly [Token['kind'], RegExp])[] = [
  ['comment', /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/],
  ['string', /(?:hex|unicode)?(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')/],
  ['number', /0x[\da-fA-F_]+|\d[\d_]*(?:\.\d[\d_]*)?(?:[eE]-?\d+)?/],
  // `Pool#1` is a contract that was created.
  ['word', /[A-Za-z_$][\w$]*(?:#\d+)?/],
  ['sign', /\*\*|<<|>>|[<>=!]=|&&|\|\||\S/],
];

const anyToken = new RegExp(patterns.map(([, { source }]) => `(${source})`).join('|'), 'gu');

export function tokensOf({ source, start, end }: Span): Token[] {
  return Array.from(source.text.slice(start, end).matchAll(anyToken), (match) => {
    const [kind = 'sign'] = patterns.find((_, at) => match[at + 1] !== undefined) ?? [];
    const [text] = match;
    return { kind, text, source, start: start + match.index, end: start + match.index + text.length };
  });
}

const keywords = new Set(
  `abstract address anonymous as assembly assert bool break calldata catch constant constructor continue contract delete
  do else emit enum error event external fallback false for function if immutable import indexed interface internal is
  library mapping memory modifier new override payable pragma private public pure receive require return returns revert
  storage string struct super this transient true try type unchecked using view virtual while`.split(/\s+/),
);

export function highlight(source: Source): Highlight[] {
  return tokensOf(wholeOf(source)).flatMap(({ kind, text, start, end }): Highlight[] => {
    if (kind === 'comment') return [{ kind, source, start, end }];
    if (kind === 'string' || kind === 'number') return [{ kind: 'number', source, start, end }];
    return keywords.has(text) || /^(u?int|bytes)\d*$/.test(text) ? [{ kind: 'keyword', source, start, end }] : [];
  });
}
