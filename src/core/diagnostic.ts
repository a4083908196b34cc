import stringWidth from 'string-width';
import { lineStart, lineText, type Position, positionOf, type Span, showPosition } from './source.js';
import { printable } from './text.js';

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
  readonly span: Span;
  /** A second place that is part of the story, such as the bracket that was never closed. */
  readonly related?: { readonly message: string; readonly span: Span };
}

/** A diagnostic as JSON shows it. */
export interface PlainDiagnostic extends Position {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
}

/** Bad input, as opposed to a bug of ours. */
export class InputError extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics[0]?.message);
  }
}

export function error(code: string, span: Span, message: string, related?: Diagnostic['related']): Diagnostic {
  return { severity: 'error', code, message, span, related };
}

export function warning(code: string, span: Span, message: string): Diagnostic {
  return { severity: 'warning', code, message, span };
}

export function refuse(code: string, span: Span, message: string, related?: Diagnostic['related']): never {
  throw new InputError([error(code, span, message, related)]);
}

export function hasErrors(diagnostics: readonly { readonly severity: string }[]): boolean {
  return diagnostics.some(({ severity }) => severity === 'error');
}

export function showPlace(span: Span): string {
  return printable(showPosition(positionOf(span), span.source.name));
}

export function plainDiagnostic({ severity, code, span, message, related }: Diagnostic): PlainDiagnostic {
  const more = related ? ` (${showPlace(related.span)}: ${related.message})` : '';
  return { severity, code, ...positionOf(span), message: message + more };
}

/** These speak of a whole file, so there is no line to show. */
const unplaced: ReadonlySet<string> = new Set([
  'no-assertions',
  'incomplete',
  'not-a-client',
  'contract',
  'evm-version',
]);

export function showDiagnostic({ severity, code, message, span, related }: Diagnostic): string {
  if (unplaced.has(code)) return `${printable(span.source.name)}: ${severity}: ${printable(message)}`;
  const main = `${showPlace(span)}: ${severity}: ${printable(message)}\n${quote(span)}`;
  return related ? `${main}\n${showPlace(related.span)}: ${printable(related.message)}\n${quote(related.span)}` : main;
}

const context = 70;

/** The span's first line with carets under it. Tabs become spaces, so the carets line up at any tab width. */
function quote(span: Span): string {
  const { line } = positionOf(span);
  const text = lineText(span.source, line);
  const from = span.start - lineStart(span.source, line);
  const to = Math.min(from + span.end - span.start, from + context);
  const show = (start: number, end: number): string => printable(text.slice(start, end).replaceAll('\t', '    '));
  const before = (from > context ? '...' : '') + show(Math.max(0, from - context), from);
  const marked = show(from, to);
  const after = show(to, to + context) + (text.length > to + context ? '...' : '');
  const gutter = ` ${line} `;
  const carets = ' '.repeat(stringWidth(before)) + '^'.repeat(Math.max(1, stringWidth(marked)));
  return `${gutter}| ${before}${marked}${after}\n${' '.repeat(gutter.length)}| ${carets}`;
}
