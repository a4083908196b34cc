import { lineStart, lineText, type Source, type Span } from '../../core/source.js';
import type { Highlight } from '../../front-end/front-end.js';
import { highlightsOf } from '../../front-end/highlight.js';
import { clamp } from './listing.js';
import { line, type StyledLine, type Tone, toned } from './text.js';

function firstEndingAfter(tokens: readonly Highlight[], offset: number): number {
  let low = 0;
  let high = tokens.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((tokens[middle]?.end ?? 0) > offset) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** A stretch of one line, in the front end's colours. */
function coloured(source: Source, start: number, end: number): StyledLine {
  const tokens = highlightsOf(source);
  const parts: StyledLine[] = [];
  let at = start;
  let index = firstEndingAfter(tokens, start);
  while (at < end) {
    const token = tokens[index];
    const inside = token !== undefined && token.start <= at;
    const stop = Math.min(end, (inside ? token.end : token?.start) ?? end);
    parts.push(toned(inside && token.kind, source.text.slice(at, stop)));
    if (inside) index++;
    at = stop;
  }
  return parts.flat();
}

/** A generated file may be one line of megabytes. Then only so much of it is shown, around the mark. */
const longestLine = 4000;

/** One line of a file, with the part that lies in `mark` set off. */
export function sourceLine(source: Source, number: number, mark?: Span, tone: Tone = 'inverse'): StyledLine {
  const text = lineText(source, number);
  const first = lineStart(source, number);
  const last = first + text.length;
  const isMarked = mark?.source === source && mark.start < last && mark.end > first;
  const start = isMarked ? clamp(mark.start - longestLine / 2, first, last - longestLine) : first;
  const end = Math.min(last, start + longestLine);
  const from = isMarked ? Math.max(mark.start, last - text.trimStart().length) : end;
  const to = isMarked ? clamp(mark.end, from, end) : end;
  const marked = toned(tone, tone === 'inverse' ? source.text.slice(from, to) : coloured(source, from, to));
  const before = coloured(source, start, from);
  return line(start > first && '…', before, from < to && marked, coloured(source, to, end), end < last && '…');
}
