import { coroutine, many, type Parser, sequenceOf } from 'arcsecond';
import { refuse } from '../core/diagnostic.js';
import { limits, showCount } from '../core/limits.js';
import type { Span } from '../core/source.js';
import { subterms, type Term } from '../core/term.js';
import { part, textOf } from '../trace/format/lines.js';
import type { WrittenMove } from '../trace/format/trace.js';
import { component, expression } from './syntax/parse-term.js';
import { cursor, expect, identifier, parseFragment, token, tokenAt } from './syntax/tokens.js';

/** `a SIGN M, b SIGN N`. */
export function bindings(sign: string): Parser<(readonly [string, Term])[]> {
  const one = sequenceOf([identifier, expect(sign), component]).map(([name, , value]) => [name.text, value] as const);
  return sequenceOf([one, many(token(',').chain(() => one))]).map(([first, more]) => [first, ...more]);
}

const cells = bindings(':=');

const head: Parser<Pick<WrittenMove, 'kind' | 'method' | 'value'>> = coroutine((run) => {
  const word = run(identifier);
  if (word.text !== 'call' && word.text !== 'ret') refuse('bad-trace', word, 'A move starts with `call` or `ret`.');
  const method = run(identifier).text;
  return { kind: word.text, method, value: tokenAt(run(cursor)).kind === 'end' ? undefined : run(expression) };
});

/** `call fill((cell#1, 2)) with cell#1 := x1`. Throws an `InputError`. */
export function parseMove(span: Span): WrittenMove {
  // `with` is an ordinary name to the grammar of terms, so the line is split first.
  const split = textOf(span).match(/(?<=\))\s*with\s|\swith\s(?=\s*[\w'#@]+\s*:=)/);
  const move = parseFragment(head, split?.index === undefined ? span : part(span, 0, split.index));
  const store = split?.index === undefined ? [] : parseFragment(cells, part(span, split.index + split[0].length));
  for (const value of [move.value, ...store.map(([, content]) => content)]) if (value) requireValue(value);
  return { ...move, store, span };
}

/** Two moves on one line would otherwise read as one, whose value is a call. */
function requireValue(value: Term): void {
  const parts = subterms([value]);
  const call = parts.findLast((term) => term.kind === 'binary' && term.operator === 'apply');
  if (call?.kind === 'binary')
    refuse('bad-trace', call.right.span, 'A move has one value, and a line has one move. Write a pair as `(1, 2)`.');
  if (parts.filter((term) => term.kind === 'binary' && term.operator === ',').length > limits.parts)
    refuse('limit', value.span, `This value is past the limit of ${showCount(limits.parts)} parts.`);
}
