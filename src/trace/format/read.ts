import { refuse } from '../../core/diagnostic.js';
import { limits } from '../../core/limits.js';
import type { Program } from '../../core/program.js';
import { type TextFile, tooLarge } from '../../core/program.js';
import { makeSource, type Span, wholeOf } from '../../core/source.js';
import { frontEndOf } from '../../front-end/load.js';
import type { WrittenMove } from '../../front-end/written.js';
import { linesOf } from './lines.js';
import { isHolik, readHolik } from './read-holik.js';
import { isJson, notationOfJson } from './read-json.js';
import { isSetting, readLine, type TraceDraft } from './read-notation.js';
import { isPrintedMove, readPrinted } from './read-printed.js';
import type { Trace } from './trace.js';

/**
 * Reads a trace in any of its spellings: a trace file, JSON, the moves as `check` prints them, or HOLiK's line.
 * Of a report on several files, the one on this program is read. Throws an `InputError`.
 */
export function readTrace({ name, text }: TextFile, program: Program): Trace {
  // The limit on files is met where they are read. A trace that holi has just written in memory may be longer.
  if (text.length > 8 * limits.fileBytes) refuse('limit', { source: makeSource(name, ''), start: 0, end: 0 }, tooLarge);
  // A trace that is copied out of a bug report often brings its Markdown fences along.
  const given = makeSource(name, text.replace(/^[ \t\uFEFF]*```[\w-]*[ \t]*$/gm, ' '));
  const source = isJson(given) ? makeSource(name, notationOfJson(given, program.files.library.name)) : given;
  const draft: TraceDraft = { source, notation: frontEndOf(program).notation, entries: [], where: new Map() };
  const { lines, comments } = linesOf(source);
  // Settings first, so that a later version is refused as that, whatever its other lines look like.
  for (const line of lines.filter(isSetting)) readLine(line, draft);
  if (lines.length > 0)
    readMoves(
      lines.filter((line) => !isSetting(line)),
      draft,
    );
  else readComment(comments, draft);
  return draft;
}

function readMoves(lines: readonly Span[], draft: TraceDraft): void {
  if (lines.some(isPrintedMove)) readPrinted(lines, draft);
  else if (lines.some(isHolik)) readHolik(lines, draft);
  else for (const line of lines) readLine(line, draft);
}

/** HOLiK's users keep its lines in comments, and copy them slashes and all. */
function readComment(comments: readonly Span[], draft: TraceDraft): void {
  const first = comments.findIndex(isHolik);
  const empty = 'This trace is empty. Write one move to a line, such as `call f(1)`.';
  if (first < 0) refuse('bad-trace', { source: draft.source, start: 0, end: 0 }, empty);
  if (comments.findLastIndex(isHolik) > first)
    refuse('bad-trace', comments[first] as Span, 'Several comments hold moves. Remove the `//` before those to play.');
  readHolik(comments.slice(first, first + 1), draft);
}

/** One move typed at the debugger's prompt. Throws an `InputError`. */
export function readMove(text: string, program: Program): WrittenMove {
  return frontEndOf(program).notation.parseMove(wholeOf(makeSource('input', text)));
}
