import type { Source, Span } from '../../core/source.js';
import { part, textOf } from '../../core/source.js';

// Every spelling of a trace is read through spans of the user's own text, so that each error can point into it.

const blank = /[\s\u200B-\u200F\u2060\u00AD]/;

export function trimmed({ source, start, end }: Span): Span {
  while (start < end && blank.test(source.text.charAt(start))) start++;
  while (start < end && blank.test(source.text.charAt(end - 1))) end--;
  return { source, start, end };
}

/**
 * Each line that has anything before its comment, and each comment that has anything after its `//`. With `hasStrings`,
 * no comment begins between quotes.
 */
export function linesOf(source: Source, hasStrings = false): { lines: Span[]; comments: Span[] } {
  const lines: Span[] = [];
  const comments: Span[] = [];
  source.text.split('\n').forEach((text, at) => {
    const start = source.lineStarts[at] ?? 0;
    const whole = { source, start, end: start + text.length };
    const code = hasStrings ? text.replace(/(["'])(?:\\.|(?!\1)[^\\])*\1/g, (found) => ' '.repeat(found.length)) : text;
    const slashes = code.indexOf('//');
    lines.push(trimmed(slashes < 0 ? whole : part(whole, 0, slashes)));
    if (slashes >= 0) comments.push(trimmed(part(whole, slashes + 2)));
  });
  const hasText = ({ start, end }: Span): boolean => end > start;
  return { lines: lines.filter(hasText), comments: comments.filter(hasText) };
}

/** The source's text with blanks for all that lies outside these lines, so that offsets stay as they are. */
export function onlyThese(lines: readonly Span[]): string {
  return lines.map((line, at) => ' '.repeat(line.start - (lines[at - 1]?.end ?? 0)) + textOf(line)).join('');
}

export function anyOf(...patterns: readonly RegExp[]): RegExp {
  return new RegExp(patterns.map(({ source }) => source).join('|'));
}
