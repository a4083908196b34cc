import { type Diagnostic, error } from './diagnostic.js';
import { limits, showCount } from './limits.js';
import type { Span } from './source.js';

export interface Token extends Span {
  readonly kind: 'name' | 'keyword' | 'number' | 'symbol' | 'bounds' | 'comment' | 'end';
  readonly text: string;
}

export const keywords: ReadonlySet<string> = new Set(
  'import public private int unit ref fun let letrec in if then else not fst snd assert'.split(' '),
);

/** Characters pasted from the paper or from the debugger's screen, and what HOLi writes for each. */
const typographic: ReadonlyMap<string, string> = new Map(
  "−- –- —- ‐- ‑- →-> ⟶-> ≤<= ≥>= ≠!= ×* ∗* ·* ∧&& ∨|| ¬not ≔:= λfun ⟨( ⟩) （( ）) ；; ，, ’' ′'"
    .split(' ')
    .map((entry): [string, string] => [entry.charAt(0), entry.slice(1)]),
);

const space = /[\s\u200B-\u200F\u2060\u00AD]+/y;

const patterns: readonly (readonly [Token['kind'], RegExp])[] = [
  ['name', /[A-Za-z_][A-Za-z0-9_']*/y],
  ['comment', /\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/y],
  ['symbol', /:=|->|<=|>=|==|!=|&&|\|\||[-+*/%<>=!,;:(){}]/y],
  ['number', /[0-9][0-9A-Za-z_.]*/y],
  ['bounds', /#\s*set-bounds[^#\n]*#?/y],
];

/** Names that only exist in a play: `write#2` once a move has carried it, `@2` in a trace's shape. */
const playedName = /[A-Za-z_][A-Za-z0-9_']*#[0-9]+|@[0-9]+/y;

export interface Lexed {
  /** Comments included, and an `end` token last. */
  readonly tokens: readonly Token[];
  readonly diagnostics: readonly Diagnostic[];
}

const mostErrors = 20;

/** With `played`, the text speaks of a play, so run-time names and the screen's own signs are welcome. */
export function lex({ source, start, end }: Span, played = false): Lexed {
  const text = source.text.slice(start, end);
  const tokens: Token[] = [];
  const diagnostics: Diagnostic[] = [];
  for (let at = match(space, text, 0)?.length ?? 0; at < text.length; at += match(space, text, at)?.length ?? 0) {
    const [kind, spelling] = scan(text, at, played);
    const span = { source, start: start + at, end: start + at + spelling.length };
    const plain = kind ? spelling : typographic.get(spelling);
    const problem = kind ? checkToken(kind, spelling, span) : played && plain ? undefined : stray(spelling, span);
    if (problem && diagnostics.length < mostErrors) diagnostics.push(problem);
    if (plain) tokens.push({ kind: keywords.has(plain) ? 'keyword' : (kind ?? 'symbol'), text: plain, ...span });
    at += spelling.length;
  }
  const last = tokens.findLast(({ kind }) => kind !== 'comment')?.end ?? start;
  tokens.push({ kind: 'end', text: '', source, start: last, end: last });
  return { tokens, diagnostics };
}

function match(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? text.slice(at, pattern.lastIndex) : undefined;
}

function scan(text: string, at: number, played: boolean): [Token['kind'] | undefined, string] {
  const name = played ? match(playedName, text, at) : undefined;
  if (name) return ['name', name];
  for (const [kind, pattern] of patterns) {
    const spelling = match(pattern, text, at);
    if (spelling) return [kind, spelling];
  }
  return [undefined, String.fromCodePoint(text.codePointAt(at) ?? 0)];
}

function checkToken(kind: Token['kind'], text: string, span: Span): Diagnostic | undefined {
  if (kind === 'comment' && text.startsWith('/*') && (text.length < 4 || !text.endsWith('*/'))) {
    return error(
      'unclosed-comment',
      { ...span, end: span.start + 2 },
      'This comment is never closed. End it with `*/`.',
    );
  }
  if (kind !== 'number') return undefined;
  if (!/^[0-9]+$/.test(text))
    return error('bad-number', span, 'HOLi has only whole numbers, written in decimal digits.');
  if (text.length <= limits.digits) return undefined;
  return error('limit', span, `This integer is past the limit of ${showCount(limits.digits)} digits.`);
}

function stray(character: string, span: Span): Diagnostic {
  const plain = typographic.get(character) ?? { '&': '&&', '|': '||', '[': '(', ']': ')' }[character];
  const code = `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
  const fix = plain ? `Write \`${plain}\` instead.` : advice(character);
  return error('bad-character', span, `\`${character}\` (${code}) is not part of HOLi. ${fix}`);
}

function advice(character: string): string {
  if (character === '#') return 'A comment starts with `//`, and bounds are written `# set-bounds K L #`.';
  if (/\p{L}/u.test(character)) return "A name has only ASCII letters, digits, `_` and `'`.";
  return 'Remove it, or put it in a comment.';
}
