import { Parser, type ParserState } from 'arcsecond';
import { type Diagnostic, InputError, refuse } from '../../core/diagnostic.js';
import { limits } from '../../core/limits.js';
import { joinSpans, type Span } from '../../core/source.js';
import { type Lexed, lex, type Token } from './lexer.js';

// The primitives under the grammar. arcsecond's own read bytes, and its `regex` takes quadratic time, so these read
// tokens: a parser's index is a token's number.

export interface TokenInput {
  readonly tokens: readonly Token[];
  readonly warnings: Diagnostic[];
  depth: number;
}

/** Where a parser stands. */
export interface Cursor {
  readonly input: TokenInput;
  readonly index: number;
}

export function tokenAt({ input: { tokens }, index }: Cursor, offset = 0): Token {
  const found = tokens[Math.max(0, Math.min(index + offset, tokens.length - 1))];
  if (!found) throw new Error('a token list always has an end');
  return found;
}

type TokenState<T> = ParserState<T, string, TokenInput>;

/** Spelled out, because arcsecond's helpers copy a state by spreading it, which takes most of a parse's time. */
function moved<T>(
  { dataView, inputType, data }: TokenState<unknown>,
  index: number,
  result: T,
  isError = false,
): TokenState<T> {
  return { dataView, inputType, isError, error: '', result, data, index };
}

export const cursor: Parser<Cursor> = new Parser((state) =>
  state.isError ? state : moved(state, state.index, { input: state.data, index: state.index }),
);

/** The next token if it passes the test. Otherwise it fails softly, so that `choice` and `possibly` can go on. */
export function satisfy(test: (token: Token) => boolean): Parser<Token> {
  return new Parser((state) => {
    if (state.isError) return state;
    const next: Token = state.data.tokens[state.index];
    return next && test(next) ? moved(state, state.index + 1, next) : moved(state, state.index, next, true);
  });
}

/** A `choice` that looks at the next token, and so tries only one parser. */
export function byNextToken<T>(select: (next: Token) => Parser<T>): Parser<T> {
  return new Parser((state) => (state.isError ? state : select(state.data.tokens[state.index]).p(state)));
}

export function token(...texts: readonly string[]): Parser<Token> {
  return satisfy(({ text }) => texts.includes(text));
}

/** A soft keyword, unless the file has made it a name. */
export function keyword(word: string): Parser<Token> {
  return satisfy(({ kind, text }) => kind === 'keyword' && text === word);
}

export function tokenOfKind(wanted: Token['kind']): Parser<Token> {
  return satisfy(({ kind }) => kind === wanted);
}

/** Where `parser` does not match, refuses the input with "Expected …" and then the advice. */
export function required<T>(parser: Parser<T>, expected: string, advice?: Advice): Parser<T> {
  return parser.errorChain(({ data, index }) => unexpected({ input: data, index }, expected, advice));
}

/** How to mend a mistake: one sentence, or a choice of them by what was found. */
export type Advice = string | ((found: Token) => string | undefined);

export function expect(text: string, advice?: Advice): Parser<Token> {
  return required(token(text), `\`${text}\``, advice);
}

export const identifier: Parser<Token> = required(tokenOfKind('name'), 'a name', ({ kind }) =>
  kind === 'keyword' ? 'Choose another name.' : undefined,
);

export function describe({ kind, text }: Token): string {
  if (kind === 'end') return 'the end of the text';
  return kind === 'keyword' ? `the reserved word \`${text}\`` : `\`${text.slice(0, 40)}\``;
}

export function unexpected(at: Cursor, expected: string, advice?: Advice): never {
  const found = tokenAt(at);
  if (found.kind === 'setting')
    refuse('syntax', found, `\`# ${/[a-z-]+/.exec(found.text)}\` comes once, before the first declaration.`);
  refuseStrayMessage(at);
  const fix = typeof advice === 'function' ? advice(found) : advice;
  refuse('syntax', found, `Expected ${expected}, but found ${describe(found)}.${fix ? ` ${fix}` : ''}`);
}

/** A term stops at the comma before a message, so that is where a misplaced one is met. */
function refuseStrayMessage(at: Cursor): void {
  const found = tokenAt(at, tokenAt(at).text === ',' ? 1 : 0);
  if (found.kind === 'message')
    refuse('bad-character', found, 'HOLi has no strings. Text is written only in `assert(C, "text")`.');
}

/** Call where a term has ended: an `=` there was meant as an operator. */
export function refuseSingleEquals(at: Cursor): void {
  const found = tokenAt(at);
  if (found.text === '=')
    refuse('single-equals', found, '`=` is no operator. Write `==` to compare, or `:=` to assign.');
}

/** The bracket that closes `open`. */
export function closing(open: Token): Parser<Token> {
  const close = { '(': ')', '[': ']' }[open.text] ?? '}';
  return token(close).errorChain(({ data, index }) => {
    refuseStrayMessage({ input: data, index });
    const found = tokenAt({ input: data, index });
    const extra = /^(\)|else|in|then)$/.test(found.text) ? `, or remove this \`${found.text}\`` : '';
    const message = `Expected \`${close}\`, but found ${describe(found)}. Add the missing \`${close}\`${extra}.`;
    return refuse('unclosed-bracket', found, message, { message: `this \`${open.text}\` is not closed`, span: open });
  });
}

/** Counts one level of nesting, so that deep input is refused before the stack overflows. */
export function nested<T>(parser: Parser<T>): Parser<T> {
  return new Parser((state) => {
    const input: TokenInput = state.data;
    if (++input.depth > limits.nesting) {
      const message = `This is nested too deeply: the limit is ${limits.nesting} levels. Name a part with \`let\`.`;
      refuse('limit', tokenAt({ input, index: state.index }), message);
    }
    const result = parser.p(state);
    input.depth--;
    return result;
  });
}

export function spanOf({ source, start, end }: Span): Span {
  return { source, start, end };
}

/** From the token at `from` to the last one read before `to`. */
export function spanBetween(from: Cursor, to: Cursor): Span {
  return joinSpans(tokenAt(from), tokenAt(to, -1));
}

export function inputOf({ tokens }: Lexed): TokenInput {
  return { tokens: tokens.filter(({ kind }) => kind !== 'comment'), warnings: [], depth: 0 };
}

/** Runs a parser from a token, and gives its result and where it ended. */
export function runParser<T>(parser: Parser<T>, { input, index }: Cursor): [T, Cursor] {
  input.depth = 0;
  const start = new Parser<null>((state) => ({ ...state, data: input, index }));
  const outcome = start.chain(() => parser).run(placeholderFor(input));
  const end = { input, index: outcome.index };
  return outcome.isError ? unexpected(end, 'something else') : [outcome.result, end];
}

const placeholders = new WeakMap<TokenInput, DataView>();

/** arcsecond's `many` stops at the end of its bytes, so it is given one for each token. */
function placeholderFor(input: TokenInput): DataView {
  const view = placeholders.get(input) ?? new DataView(new ArrayBuffer(input.tokens.length));
  placeholders.set(input, view);
  return view;
}

/** Parses a whole piece of text that speaks of a play: a typed value, a condition, a line of a trace. */
export function parseFragment<T>(parser: Parser<T>, span: Span): T {
  const lexed = lex(span, true);
  if (lexed.diagnostics.length > 0) throw new InputError(lexed.diagnostics);
  const [result, end] = runParser(parser, { input: inputOf(lexed), index: 0 });
  return tokenAt(end).kind === 'end' ? result : unexpected(end, 'nothing more');
}
