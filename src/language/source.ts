/** A file's text with `\n` for every line end, so that one set of offsets serves all platforms. */
export interface Source {
  readonly name: string;
  readonly text: string;
  readonly lineStarts: readonly number[];
}

export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** Both count from 1, the column in characters. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export function makeSource(name: string, raw: string): Source {
  const text = raw.replace(/^\uFEFF+/, '').replace(/\r+\n|\r/g, '\n');
  const lineStarts = [0];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lineStarts.push(at + 1);
  return { name, text, lineStarts };
}

export function lineOf(source: Source, offset: number): number {
  let [low, high] = [0, source.lineStarts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((source.lineStarts[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return low + 1;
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
  const before = source.text.slice(lineStart(source, line), start);
  const surrogatePairs = before.match(/[\uD800-\uDBFF][\uDC00-\uDFFF]/g)?.length ?? 0;
  return { line, column: before.length - surrogatePairs + 1 };
}

export function showPosition({ line, column }: Position): string {
  return `${line}:${column}`;
}

export function joinSpans(first: Span, last: Span): Span {
  return { source: first.source, start: first.start, end: last.end };
}

/** The start of a span's text on one line, for a message or a report. */
export function excerpt({ source, start, end }: Span, most = 60): string {
  const text = source.text.slice(start, Math.min(end, start + 20 * most));
  const characters = [...text.replace(/\/\/.*|\/\*[\s\S]*?(\*\/|$)/g, ' ').replace(/\s+/g, ' ')];
  return characters.length > most ? `${characters.slice(0, most - 3).join('')}...` : characters.join('');
}
