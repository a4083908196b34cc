/** A file's text with `\n` for every line end, so that one set of offsets serves all platforms. */
export interface Source {
  readonly name: string;
  readonly text: string;
  readonly lineStarts: readonly number[];
  /** Where each character that takes two code units starts, so that finding a column never reads its line. */
  readonly surrogates: readonly number[];
  /** It is not the file that a report is about, but one that this imports, or the text of a flag. */
  readonly isImported?: boolean;
}

export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** Both count from 1, the column in characters. */
export interface Position {
  /** Only in an imported source. */
  readonly file?: string;
  readonly line: number;
  readonly column: number;
}

export function importedSource(name: string, raw: string): Source {
  return { ...makeSource(name, raw), isImported: true };
}

export function makeSource(name: string, raw: string): Source {
  // Unicode's own separators end lines only in a file that has no others. Elsewhere they were pasted into a comment.
  const lineEnd = /[\r\n]/.test(raw) ? /\r\r?\n|\r/g : /[\u0085\u2028\u2029]/g;
  const text = raw.replace(/^\uFEFF+/, '').replace(lineEnd, '\n');
  const lineStarts = [0];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lineStarts.push(at + 1);
  const surrogates = Array.from(text.matchAll(/[\uD800-\uDBFF][\uDC00-\uDFFF]/g), ({ index }) => index);
  return { name, text, lineStarts, surrogates };
}

function countBelow(sorted: readonly number[], bound: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle] ?? 0) < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function lineOf(source: Source, offset: number): number {
  return countBelow(source.lineStarts, offset + 1);
}

export function lineStart(source: Source, line: number): number {
  return source.lineStarts[line - 1] ?? source.text.length;
}

export function lineText(source: Source, line: number): string {
  const next = source.lineStarts[line];
  return source.text.slice(lineStart(source, line), next === undefined ? undefined : next - 1);
}

export function positionOf({ source, start }: Span): Position {
  const line = lineOf(source, start);
  const from = lineStart(source, line);
  const pairs = countBelow(source.surrogates, start) - countBelow(source.surrogates, from);
  const column = start - from - pairs + 1;
  return source.isImported ? { file: source.name, line, column } : { line, column };
}

/** The one character at a position. */
export function spanAt(source: Source, { line, column }: Position): Span {
  let start = lineStart(source, line);
  for (let at = 1; at < column; at++) start += (source.text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1;
  return { source, start, end: start + 1 };
}

/** Such as `9:5`, or `Base.sol:9:5`. `main` names the file for a position that has none of its own. */
export function showPosition({ file, line, column }: Position, main?: string): string {
  const name = file ?? main;
  return name === undefined ? `${line}:${column}` : `${name}:${line}:${column}`;
}

export function textOf({ source, start, end }: Span): string {
  return source.text.slice(start, end);
}

/** `from` and `to` count from the start of the span. */
export function part(span: Span, from: number, to = span.end - span.start): Span {
  return { source: span.source, start: span.start + from, end: span.start + to };
}

export function wholeOf(source: Source): Span {
  return { source, start: 0, end: source.text.length };
}

export function joinSpans(first: Span, last: Span): Span {
  return { source: first.source, start: first.start, end: last.end };
}

/** The start of a span's text on one line, for a message or a report. */
export function excerpt({ source, start, end }: Span, most = 60): string {
  const text = source.text.slice(start, Math.min(end, start + 20 * most));
  const bare = text.replace(quotedOrComment, (found) => (found.startsWith('"') ? found : ' '));
  const characters = [...bare.replace(/\s+/g, ' ')];
  return characters.length > most ? `${characters.slice(0, most - 3).join('')}...` : characters.join('');
}

const quotedOrComment = /"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g;
