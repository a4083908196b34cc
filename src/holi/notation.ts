import { coroutine, many, type Parser, sequenceOf } from 'arcsecond';
import { refuse } from '../core/diagnostic.js';
import { limits, showCount } from '../core/limits.js';
import type { Span } from '../core/source.js';
import { part, textOf } from '../core/source.js';
import type { TraceNotation, WrittenMove, WrittenValue } from '../front-end/written.js';
import { moveKinds } from '../machine/configuration.js';
import { expressionOf, parseExpression } from './expression.js';
import { component, expression } from './syntax/parse-term.js';
import { cursor, expect, identifier, parseFragment, token, tokenAt } from './syntax/tokens.js';
import type { Syntax } from './syntax/tree.js';
import { partsOf } from './syntax/tree.js';

// The values in a trace are written as in HOLi.

/** `a SIGN M, b SIGN N`. */
function bindings(sign: string): Parser<(readonly [string, Syntax])[]> {
  const one = sequenceOf([identifier, expect(sign), component]).map(([name, , value]) => [name.text, value] as const);
  return sequenceOf([one, many(token(',').chain(() => one))]).map(([first, more]) => [first, ...more]);
}

const cells = bindings(':=');
const values = bindings('=');

export const notation: TraceNotation = {
  parseMove,
  parseValues: (span) => parseFragment(values, span).map(([label, value]) => [label, writtenValue(value)]),
  parseCondition: parseExpression,
};

const head: Parser<Pick<WrittenMove, 'kind' | 'method'> & { readonly value?: Syntax }> = coroutine((run) => {
  const word = run(identifier);
  const kind = moveKinds.find((each) => each === word.text);
  if (!kind) refuse('bad-trace', word, 'A move starts with `call`, `ret`, `throw` or `revert`.');
  const method = run(identifier).text;
  return { kind, method, value: tokenAt(run(cursor)).kind === 'end' ? undefined : run(expression) };
});

function parseMove(span: Span): WrittenMove {
  // `with` is an ordinary name to the grammar of terms, so the line is split first.
  const split = textOf(span).match(/(?<=[)\]])\s*with\s|\swith\s(?=\s*[\w'#@]+\s*:=)/);
  const move = parseFragment(head, split?.index === undefined ? span : part(span, 0, split.index));
  const store = split?.index === undefined ? [] : parseFragment(cells, part(span, split.index + split[0].length));
  for (const value of [move.value, ...store.map(([, content]) => content)]) if (value) requireValue(value);
  const contents = store.map(([cell, content]) => [cell, writtenValue(content)] as const);
  return { ...move, value: move.value && writtenValue(move.value), store: contents, span };
}

function writtenValue(syntax: Syntax): WrittenValue {
  const { span } = syntax;
  if (syntax.kind === 'int' || syntax.kind === 'unit') return syntax;
  if (syntax.kind === 'name') return { kind: 'label', name: syntax.name, span };
  if (syntax.kind === 'binary' && syntax.operator === ',')
    return { kind: 'pair', left: writtenValue(syntax.left), right: writtenValue(syntax.right), span };
  const items = itemsOf(syntax);
  if (items) return { kind: 'list', items: items.map(writtenValue), span };
  return { kind: 'expression', expression: expressionOf(syntax), span };
}

function itemsOf(syntax: Syntax): Syntax[] | undefined {
  const items: Syntax[] = [];
  let rest = syntax;
  for (; rest.kind === 'binary' && rest.operator === 'append'; rest = rest.left) items.push(rest.right);
  return rest.kind === 'nil' ? items.reverse() : undefined;
}

/** Two moves on one line would otherwise read as one, whose value is a call. */
function requireValue(value: Syntax): void {
  const parts = partsOf(value);
  const call = parts.findLast((term) => term.kind === 'binary' && term.operator === 'apply');
  if (call?.kind === 'binary')
    refuse('bad-trace', call.right.span, 'A move has one value, and a line has one move. Write a pair as `(1, 2)`.');
  if (parts.filter((term) => term.kind === 'binary' && term.operator === ',').length > limits.parts)
    refuse('limit', value.span, `This value is past the limit of ${showCount(limits.parts)} parts.`);
}
