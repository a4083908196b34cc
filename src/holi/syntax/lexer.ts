import { type Diagnostic, error } from '../../core/diagnostic.js';
import { limits, showCount } from '../../core/limits.js';
import type { Span } from '../../core/source.js';
import { problemWithNumber } from './literals.js';
import { withBlockWords, withSoftKeywords } from './soft-keywords.js';
import { foreignStart, match, strayAt, typographic } from './strays.js';

export interface Token extends Span {
  readonly kind: 'name' | 'keyword' | 'number' | 'message' | 'symbol' | 'setting' | 'comment' | 'end';
  readonly text: string;
}

export const keywords: ReadonlySet<string> = new Set(
  'import public private int unit ref fun let letrec in if then else not fst snd assert'.split(' '),
);

/** With the invisible characters that come along when text is pasted. */
const space = /[\s\u0085\u200B-\u200F\u2060\u00AD]+/y;

const patterns: readonly (readonly [Token['kind'], RegExp])[] = [
  ['name', /holi\.(?:throw|revert)(?![\w'])|[A-Za-z_][A-Za-z0-9_']*/y],
  ['comment', /\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/y],
  ['symbol', new RegExp(`(?!${foreignStart.source})(?::=|->|[<>=!]=|&&|\\|\\||\\+\\+|[-+*/%<>=!,;:(){}[\\]])`, 'y')],
  ['number', /[0-9][0-9A-Za-z_.]*/y],
  ['message', /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/y],
  ['setting', /#\s*(?:set-bounds|client-throws)[^#\n]*#?/y],
];

/** Names that only exist in a play: `write#2` once a move has carried it, `@2` in a trace's shape. */
const playedName = /[A-Za-z_][A-Za-z0-9_']*#[0-9]+|@[0-9]+/y;

export interface Lexed {
  /** Comments included, and an `end` token last. Text that is not HOLi is a symbol that no rule accepts. */
  readonly tokens: readonly Token[];
  readonly diagnostics: readonly Diagnostic[];
  /** False if the text had too many tokens or too many errors to be read to its end. */
  readonly isWhole: boolean;
}

export const mostErrors = 20;

/** With `played`, the text speaks of a play, so run-time names and the screen's own signs are welcome. */
export function lex({ source, start, end }: Span, played = false): Lexed {
  const text = source.text.slice(start, end);
  const tokens: Token[] = [];
  const diagnostics: Diagnostic[] = [];
  let at = match(space, text, 0)?.length ?? 0;
  while (at < text.length && diagnostics.length < mostErrors && tokens.length <= limits.tokens) {
    const { kind, word, length, problem } = scan(text, at, played);
    const token: Token = { kind, text: word, source, start: start + at, end: start + at + length };
    tokens.push(token);
    if (problem) diagnostics.push(error(problem.code, token, problem.message));
    if (tokens.length > limits.tokens) diagnostics.push(error('limit', token, tooManyTokens));
    at += length + (match(space, text, at + length)?.length ?? 0);
  }
  const last = tokens.findLast(({ kind }) => kind !== 'comment')?.end ?? start;
  tokens.push({ kind: 'end', text: '', source, start: last, end: last });
  return {
    tokens: withBlockWords(played ? tokens : withSoftKeywords(tokens)),
    diagnostics,
    isWhole: at >= text.length && tokens.length <= limits.tokens + 1,
  };
}

const tooManyTokens = `The file is past the limit of ${showCount(limits.tokens)} words and symbols.`;

interface Scanned {
  readonly kind: Token['kind'];
  readonly word: string;
  readonly length: number;
  readonly problem?: { readonly code: string; readonly message: string };
}

function scan(text: string, at: number, played: boolean): Scanned {
  const name = played ? match(playedName, text, at) : undefined;
  if (name) return { kind: 'name', word: name, length: name.length };
  for (const [kind, pattern] of patterns) {
    const word = match(pattern, text, at);
    if (!word) continue;
    const problem = problemWith(kind, word);
    return { kind: problem ? 'symbol' : kindOf(word, kind), word, length: word.length, problem };
  }
  const { spelling, meant: word = spelling, message } = strayAt(text, at);
  const problem = played && typographic.has(spelling) ? undefined : { code: 'bad-character', message };
  return { kind: word === '' ? 'comment' : kindOf(word, 'symbol'), word, length: spelling.length, problem };
}

function kindOf(word: string, otherwise: Token['kind']): Token['kind'] {
  return keywords.has(word) ? 'keyword' : otherwise;
}

function problemWith(kind: Token['kind'], word: string): Scanned['problem'] {
  if (kind === 'comment' && word.startsWith('/*') && (word.length < 4 || !word.endsWith('*/'))) {
    return { code: 'unclosed-comment', message: 'This comment is never closed. End it with `*/`.' };
  }
  return kind === 'number' ? problemWithNumber(word) : undefined;
}
