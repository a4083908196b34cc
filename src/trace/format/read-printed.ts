import { maySpellInput } from '../../arithmetic/symbols.js';
import { lineOf, part, type Span, textOf } from '../../core/source.js';
import type { WrittenMove } from '../../front-end/written.js';
import { writtenLabels } from '../../front-end/written.js';
import { trimmed } from './lines.js';
import { isNotation, readLine, type TraceDraft } from './read-notation.js';

// The moves as `check`, `replay` and `run` print them: `O  call withdraw(x1)     x1 = 100`.

const playerColumn = /^(?:[0-9]+\s+)?([OP])\s+(?=\S)/;

export function isPrintedMove(line: Span): boolean {
  return /^(?:[0-9]+\s+)?[OP]\s+(?:call|ret|throw|revert)\s/.test(textOf(line));
}

/** Reads the first run of moves, so that a whole report can be pasted. */
export function readPrinted(lines: readonly Span[], draft: TraceDraft): void {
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

function readPrintedMove(line: Span, draft: TraceDraft): void {
  const text = textOf(line);
  const [column = '', player] = text.match(playerColumn) ?? [];
  const notesAt = text.search(/(?<=[\s)])[\w'#@]+\s*=(?!=)/);
  const move = draft.notation.parseMove(
    trimmed(part(line, column.length, notesAt < 0 ? undefined : Math.max(notesAt, column.length))),
  );
  draft.entries.push(move);
  if (notesAt >= 0 && player === 'O') readNotes(part(line, notesAt), move, draft);
}

/** Beside the last move stand references and variables too. Only the move's own symbols are values to play. */
function readNotes(notes: Span, move: WrittenMove, { where }: TraceDraft): void {
  const carried = new Set(writtenLabels(move));
  for (const [, name = '', minus, digits = ''] of textOf(notes).matchAll(/(?<![\w'#@])(\w+)\s*=\s*([-−–]?)([0-9]+)/g)) {
    if (maySpellInput(name) && carried.has(name) && !where.has(name))
      where.set(name, { value: BigInt(minus ? `-${digits}` : digits), span: notes });
  }
}
