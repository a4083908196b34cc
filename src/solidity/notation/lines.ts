// The lines of a trace, as far as they can be read with no play in hand.

import type { Span } from '../../core/source.js';
import { didYouMean } from '../../core/text.js';
import { lastNameOf, type Phrase, Phrases, refuseText } from './phrases.js';
import { circumstanceWords } from './standing.js';

/** A word and its value, such as `from bob` or `time 9`. */
export interface Clause {
  readonly word: string;
  readonly span: Span;
  /** Left out where the word says it all. */
  readonly value?: Phrase;
  /** In `force 5 on Counter#1`. */
  readonly on?: Phrase;
}

interface Line {
  readonly span: Span;
  readonly clauses: readonly Clause[];
}

export interface CallLine extends Line {
  readonly kind: 'call';
  readonly target?: Phrase;
  /** A name, or a signature. */
  readonly name: string;
  readonly nameSpan: Span;
  readonly values: readonly Phrase[];
}

export interface AnswerLine extends Line {
  readonly kind: 'ret' | 'revert';
  readonly value?: Phrase;
}

export type MoveLine = CallLine | AnswerLine;

/** These begin a line of their own, which goes with O's next move. They may also follow that move on its line. */
export const preludeWords: readonly string[] = ['force', 'continue', 'end', ...circumstanceWords];

const wordsAfter = {
  call: ['from', 'value', 'extra', ...preludeWords],
  ret: ['data', 'malformed', ...preludeWords],
  revert: preludeWords,
};

/** These need no value. */
const flags = ['continue', 'end', 'malformed'];

export function readMoveLine(span: Span): MoveLine {
  const words = new Phrases(span);
  if (words.takes('call')) return readCall(words, span);
  const kind = words.peek();
  if (kind !== 'ret' && kind !== 'revert') return words.expected('`call`, `ret` or `revert`');
  words.next();
  // A last word, as in `ret origin`, is a value.
  const isClause = wordsAfter[kind].includes(words.peek()) && (words.peek(1) !== '' || flags.includes(words.peek()));
  const value = isClause || words.peek() === '' ? undefined : words.expression();
  return { kind, span, value, clauses: readClauses(words, wordsAfter[kind]) };
}

function readCall(words: Phrases, span: Span): CallLine {
  const call = words.peek() === '' ? words.expected('a function, as in `call f(1)`') : words.expression();
  const callee = call.kind === 'call' ? call.callee : call;
  const name = lastNameOf(callee);
  if (call.kind !== 'call' || name === undefined)
    refuseText(call, 'Write a function and its arguments in brackets, as in `call f(1)` or `call g()`.');
  const target = callee.kind === 'member' ? callee.owner : undefined;
  const clauses = readClauses(words, wordsAfter.call);
  return { kind: 'call', span, target, name, nameSpan: callee.span, values: call.items, clauses };
}

/** Up to the end of the line. */
export function readClauses(words: Phrases, allowed: readonly string[]): Clause[] {
  const clauses: Clause[] = [];
  while (words.peek() !== '') {
    const { span } = words;
    const word = words.next();
    if (!allowed.includes(word)) {
      const some = allowed.slice(0, 4).map((each) => `\`${each}\``);
      refuseText({ span }, `Expected ${some.join(', ')} or the end of the line.${didYouMean(word, allowed)}`);
    }
    if (clauses.some((earlier) => earlier.word === word)) refuseText({ span }, `This line has \`${word}\` twice.`);
    const isBare = word === 'end' || (flags.includes(word) && ['', ...allowed].includes(words.peek()));
    const value = isBare ? undefined : words.expression();
    clauses.push({ word, span, value, on: word === 'force' && words.takes('on') ? words.expression() : undefined });
  }
  return clauses;
}

/** The last one counts. */
export function clauseOf({ clauses }: Pick<Line, 'clauses'>, ...words: readonly string[]): Clause | undefined {
  return clauses.findLast(({ word }) => words.includes(word));
}
