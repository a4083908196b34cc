import { lineOf, type Span } from '../../core/source.js';
import { subterms } from '../../core/term.js';
import { parseMove } from '../../holi/notation.js';
import { part, textOf, trimmed } from './lines.js';
import { type Draft, isNotation, readLine } from './read-notation.js';
import type { WrittenMove } from './trace.js';

// The moves as `check`, `replay` and `run` print them: `O  call withdraw(x1)     x1 = 100`.

const playerColumn = /^(?:[0-9]+\s+)?([OP])\s+(?=\S)/;

export function isPrintedMove(line: Span): boolean {
  return /^(?:[0-9]+\s+)?[OP]\s+(?:call|ret)\s/.test(textOf(line));
}

/** Reads the first run of moves, so that a whole report can be pasted. */
export function readPrinted(lines: readonly Span[], draft: Draft): void {
  const first = lines.findIndex((line) => isPrintedMove(line) || isNotation(line));
  for (let at = first, line = lines[at]; line; line = lines[++at]) {
    if (playerColumn.test(textOf(line))) readPrintedMove(line, draft);
    else if (isNotation(line) || interrupts(line, lines[at + 1])) readLine(line, draft);
    else return;
  }
}

/** A report leaves a blank line before its next play. To stop at any other line would quietly cut the trace short. */
function interrupts(line: Span, next: Span | undefined): boolean {
  if (!next || !isPrintedMove(next) || /^Path [0-9]/.test(textOf(line))) return false;
  return lineOf(next.source, next.start) === lineOf(line.source, line.start) + 1;
}

function readPrintedMove(line: Span, draft: Draft): void {
  const text = textOf(line);
  const [column = '', player] = text.match(playerColumn) ?? [];
  const notesAt = text.search(/(?<=[\s)])[\w'#@]+\s*=(?!=)/);
  const move = parseMove(
    trimmed(part(line, column.length, notesAt < 0 ? undefined : Math.max(notesAt, column.length))),
  );
  draft.entries.push(move);
  if (notesAt >= 0 && player === 'O') readNotes(part(line, notesAt), move, draft);
}

/** Beside the last move stand references and variables too. Only the move's own symbols are values to play. */
function readNotes(notes: Span, { value, store }: WrittenMove, { where }: Draft): void {
  const terms = subterms([...(value ? [value] : []), ...store.map(([, content]) => content)]);
  const carried = new Set(terms.flatMap((term) => (term.kind === 'name' ? [term.name] : [])));
  for (const [, name = '', minus, digits = ''] of textOf(notes).matchAll(
    /(?<![\w'#@])((?:x|s+)[0-9]+)\s*=\s*([-−–]?)([0-9]+)/g,
  )) {
    if (carried.has(name) && !where.has(name))
      where.set(name, { value: BigInt(minus ? `-${digits}` : digits), span: notes });
  }
}
