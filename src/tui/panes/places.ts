import { lineOf, type Span } from '../../core/source.js';
import type { Term } from '../../core/term.js';
import type { Configuration } from '../../machine/configuration.js';
import type { Closure } from '../../machine/value.js';

/** The part of a term that its rule works on. An `if` or a `let` reaches over many lines that have yet to run. */
export function headOf(term: Term): Span {
  const { span } = term;
  if (term.kind === 'if') return { ...span, end: term.condition.span.end };
  if (term.kind === 'fun') return { ...span, end: term.body.span.start };
  if (term.kind === 'letrec') return { ...span, end: term.binder.span.end };
  if (term.kind !== 'let') return span;
  if (term.binder) return { ...span, end: term.binder.span.end };
  const between = span.source.text.slice(term.bound.span.end, term.body.span.start);
  const start = term.bound.span.end + Math.max(0, between.indexOf(';'));
  return { ...span, start, end: start + 1 };
}

export function entryOf({ lambda }: Closure): Span {
  return lambda.parameter.span;
}

function exitOf({ lambda: { body } }: Closure): Span {
  return { ...body.span, start: body.span.end };
}

/** What the next rule reduces, or at O's turn the call in which P waits. Nothing when no call is open. */
export function currentPlace({ control, frames, build }: Configuration): Span | undefined {
  if (control.kind === 'redex') return headOf(control.term);
  if (control.kind === 'enter') return entryOf(control.method);
  if (!frames || frames.kind === 'term') {
    const main = build.program.client?.main?.body.span;
    return main && { ...main, start: main.end };
  }
  return control.kind === 'value' && frames.method.kind === 'closure' ? exitOf(frames.method) : frames.site?.term.span;
}

/** Between calls the source stays where P last was. */
export function restingPlace({ trace, build }: Configuration): Span {
  const method = trace?.last.method;
  return method?.kind === 'closure' ? exitOf(method) : { source: build.program.library.source, start: 0, end: 0 };
}

export function lineNumberOf({ source, start }: Span): number {
  return lineOf(source, start);
}
