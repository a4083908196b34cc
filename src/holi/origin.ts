import type { Origin } from '../core/origins.js';
import { binaryPrimitives } from '../core/primitives.js';
import type { Span } from '../core/source.js';
import { unreachable } from '../core/unreachable.js';
import { type BinarySyntax, type LetSyntax, type Syntax, writtenIndices } from './syntax/tree.js';

/** Where the debugger and the reports place the term that this syntax becomes. */
export function originOf(syntax: Syntax): Origin {
  const { span } = syntax;
  if (syntax.isImplied) return { span, head: syntax.kind === 'let' ? syntax.binder?.span : span };
  const upTo = (end: number): Origin => ({ span, head: { ...span, end }, isStatement: true });
  switch (syntax.kind) {
    case 'int':
    case 'unit':
    case 'name':
    case 'nil':
      return { span };
    case 'unary':
      return { span, isStatement: true, message: syntax.message };
    case 'binary':
      return { span, site: siteOf(syntax), isStatement: syntax.operator !== ',' };
    case 'fun':
      return upTo(writtenBody(syntax.body).span.start);
    case 'if':
      return upTo(syntax.condition.span.end);
    case 'while':
      return upTo(syntax.condition.span.end);
    case 'try':
      return upTo(span.start + 'try'.length);
    case 'letrec':
      return upTo(syntax.binder.span.end);
    case 'let':
      // A `;` belongs to no line: its span starts where the statement before it does, which may be far above.
      return syntax.binder ? upTo(syntax.binder.span.end) : { span, head: semicolonOf(syntax) };
    default:
      return unreachable(syntax);
  }
}

function writtenBody(body: Syntax): Syntax {
  return body.kind === 'let' && body.isImplied ? writtenBody(body.body) : body;
}

/** A term that may fail is at its operator: a `/`, or the first `[` that may index a list. */
function siteOf(syntax: BinarySyntax): Span | undefined {
  const { operator, right, operatorSpan } = syntax;
  if (operator === '[]') return syntax.isTotal ? undefined : operatorSpan;
  if (operator === ':=') return writtenIndices(syntax).find(({ isTotal }) => !isTotal)?.operatorSpan;
  const mayFail = binaryPrimitives[operator].role === 'divide' && (right.kind !== 'int' || right.value === 0n);
  return mayFail ? operatorSpan : undefined;
}

function semicolonOf({ span: { source }, bound, body }: LetSyntax): Span {
  const between = source.text.slice(bound.span.end, body.span.start);
  const start = bound.span.end + Math.max(0, between.indexOf(';'));
  return { source, start, end: start + 1 };
}
