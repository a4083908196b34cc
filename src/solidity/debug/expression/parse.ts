// Solidity's expressions, but for those that assign. The compiler takes seconds, and a prompt cannot wait for it.

import { choice, coroutine, Parser, possibly, recursiveParser, sepBy, withData } from 'arcsecond';
import { refuse } from '../../../core/diagnostic.js';
import { joinSpans, positionOf, type Span } from '../../../core/source.js';
import { type Token, tokensOf } from '../tokens.js';
import { bytesOfString, numberOfLiteral, units } from './literals.js';

export type Phrase = { readonly span: Span } & (
  | { readonly kind: 'number'; readonly value: bigint }
  | { readonly kind: 'string'; readonly hex: string }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'member'; readonly base: Phrase; readonly name: string }
  | { readonly kind: 'index'; readonly base: Phrase; readonly key: Phrase }
  | { readonly kind: 'call'; readonly base: Phrase; readonly values: readonly Phrase[] }
  | { readonly kind: 'unary'; readonly operator: string; readonly base: Phrase }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Phrase; readonly right: Phrase }
  | { readonly kind: 'conditional'; readonly test: Phrase; readonly yes: Phrase; readonly no: Phrase }
);

export type PhraseOf<Kind extends Phrase['kind']> = Extract<Phrase, { kind: Kind }>;

export function phrasesIn(phrase: Phrase): Phrase[] {
  const children = Object.values(phrase)
    .flat()
    .filter((part): part is Phrase => typeof part === 'object' && 'span' in part);
  return [phrase, ...children.flatMap(phrasesIn)];
}

/** The parsers' data is the tokens, and their index counts those. */
function where(accepts: (token: Token) => boolean): Parser<Token> {
  return new Parser((state) => {
    if (state.isError) return state;
    const token: Token = state.data[state.index];
    return accepts(token)
      ? { ...state, result: token, index: state.index + 1 }
      : { ...state, isError: true, error: '' };
  });
}

function token(...texts: readonly string[]): Parser<Token> {
  return where(({ text }) => texts.includes(text));
}

function required<Result>(parser: Parser<Result>, wanted: string): Parser<Result> {
  const complain = where((found) => {
    const what = found.kind === 'end' ? 'the end' : `\`${found.text}\``;
    const advice = found.text === '=' ? ' Write `==` to compare.' : '';
    return refuse(
      'syntax',
      found,
      `Expected ${wanted} at column ${positionOf(found).column}, but found ${what}.${advice}`,
    );
  });
  return choice([parser, complain]) as Parser<Result>;
}

const expect = (text: string): Parser<Token> => required(token(text), `\`${text}\``);
const word = where(({ kind }) => kind === 'word');

const inner: Parser<Phrase> = recursiveParser(() => expression);

const number: Parser<Phrase> = coroutine((run) => {
  const digits = run(where(({ kind }) => kind === 'number'));
  const unit = run(possibly(token(...units.keys())));
  return { kind: 'number', value: numberOfLiteral(digits, unit?.text), span: joinSpans(digits, unit ?? digits) };
});

const bracketed: Parser<Phrase> = coroutine((run) => {
  const open = run(token('('));
  const inside = run(inner);
  return { ...inside, span: joinSpans(open, run(expect(')'))) };
});

/** A saved trace writes a choice as the machine does. */
const ifThenElse: Parser<Phrase> = coroutine((run) => {
  const start = run(token('if'));
  const test = run(inner);
  run(expect('then'));
  const yes = run(inner);
  run(expect('else'));
  const no = run(inner);
  return { kind: 'conditional', test, yes, no, span: joinSpans(start, no.span) };
});

const primary: Parser<Phrase> = required(
  choice([
    number,
    bracketed,
    ifThenElse,
    where(({ kind }) => kind === 'string').map((span): Phrase => ({ kind: 'string', hex: bytesOfString(span), span })),
    word.map((span): Phrase => ({ kind: 'name', name: span.text, span })),
  ]),
  'an expression',
);

function suffix(base: Phrase, open: Token): Parser<Phrase> {
  return coroutine((run): Phrase => {
    if (open.text === '.') {
      const name = run(required(word, 'the name of a member'));
      return { kind: 'member', base, name: name.text, span: joinSpans(base.span, name) };
    }
    if (open.text === '[') {
      const key = run(inner);
      return { kind: 'index', base, key, span: joinSpans(base.span, run(expect(']'))) };
    }
    const empty = run(possibly(token(')')));
    const values = empty ? [] : (run(sepBy(token(','))(inner)) as Phrase[]);
    return { kind: 'call', base, values, span: joinSpans(base.span, empty ?? run(expect(')'))) };
  });
}

const prefixed: Parser<Phrase> = coroutine((run) => {
  const sign = run(possibly(token('-', '!', '~')));
  if (sign) {
    const base = run(prefixed);
    return { kind: 'unary', operator: sign.text, base, span: joinSpans(sign, base.span) };
  }
  let phrase = run(primary);
  const opening = possibly(token('.', '[', '('));
  for (let open = run(opening); open; open = run(opening)) phrase = run(suffix(phrase, open));
  return phrase;
});

/** The loosest first. Unlike C's, the bitwise operators bind tighter than comparisons. */
const levels = ['||', '&&', '== !=', '< > <= >=', '|', '^', '&', '<< >>', '+ -', '* / %', '**'];
const precedences = new Map(levels.flatMap((level, at) => level.split(' ').map((sign) => [sign, at] as const)));

function operations(least: number): Parser<Phrase> {
  const operator = possibly(where(({ text }) => (precedences.get(text) ?? -1) >= least));
  return coroutine((run) => {
    let left = run(prefixed);
    for (let sign = run(operator); sign; sign = run(operator)) {
      const right = run(operations((precedences.get(sign.text) ?? 0) + (sign.text === '**' ? 0 : 1)));
      left = { kind: 'binary', operator: sign.text, left, right, span: joinSpans(left.span, right.span) };
    }
    return left;
  });
}

const expression: Parser<Phrase> = coroutine((run) => {
  const test = run(operations(0));
  if (!run(possibly(token('?')))) return test;
  const yes = run(inner);
  run(expect(':'));
  const no = run(inner);
  return { kind: 'conditional', test, yes, no, span: joinSpans(test.span, no.span) };
});

const whole: Parser<Phrase> = coroutine((run) => {
  const phrase = run(expression);
  run(
    required(
      where(({ kind }) => kind === 'end'),
      'an operator',
    ),
  );
  return phrase;
});

/** Throws an `InputError`. */
export function parsePhrase(span: Span): Phrase {
  const end: Token = { ...span, start: span.end, kind: 'end', text: '' };
  const tokens = [...tokensOf(span).filter(({ kind }) => kind !== 'comment'), end];
  const outcome = withData(whole)(tokens).run('');
  return outcome.isError ? refuse('syntax', span, 'This is no expression.') : outcome.result;
}
