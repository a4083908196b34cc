import { InputError, refuse } from '../../core/diagnostic.js';
import { limits } from '../../core/limits.js';
import type { Program } from '../../core/program.js';
import { type TextFile, tooLarge } from '../../core/program.js';
import type { Source } from '../../core/source.js';
import { makeSource, type Span, wholeOf } from '../../core/source.js';
import { dialectOf, frontEndOf } from '../../front-end/load.js';
import type { TraceNotation, WrittenMove } from '../../front-end/written.js';
import { linesOf } from './lines.js';
import { quotedTrace } from './quotation.js';
import { readDialect } from './read-dialect.js';
import { isHolik, readHolik } from './read-holik.js';
import { isJson, notationOfJson } from './read-json.js';
import { isSetting, readLine, type TraceDraft } from './read-notation.js';
import { isPaper, readPaper, withoutTypesetting } from './read-paper.js';
import { isPrintedMove, readPrinted } from './read-printed.js';
import type { Trace } from './trace.js';

/**
 * Reads a trace in any of its spellings: a trace file, JSON, the moves as `check` prints them, HOLiK's line, or the
 * paper's notation, alone or quoted in a message. Of a report on several files, the one on this program is read.
 * Throws an `InputError`.
 */
export function readTrace({ name, text }: TextFile, program: Program): Trace {
  // The limit on files is met where they are read. A trace that holi has just written in memory may be longer.
  if (text.length > 8 * limits.fileBytes) refuse('limit', { source: makeSource(name, ''), start: 0, end: 0 }, tooLarge);
  // A trace that is copied out of a bug report often brings its Markdown fences along.
  const unfenced = makeSource(name, text.replace(/^[ \t\uFEFF]*```[\w-]*[ \t]*$/gm, ' '));
  return firstThatReads(
    () => readExactly(unfenced, program),
    () => readLoosely(makeSource(name, text), unfenced, program),
  );
}

/** The looser reading is tried only on a text that the stricter refuses, so it can change the meaning of none. */
function firstThatReads(strictly: () => Trace, loosely: () => Trace | undefined): Trace {
  try {
    return strictly();
  } catch (thrown) {
    const trace = thrown instanceof InputError ? loosely() : undefined;
    if (trace) return trace;
    throw thrown;
  }
}

function readLoosely(message: Source, unfenced: Source, program: Program): Trace | undefined {
  const quoted = quotedTrace(message);
  if (!quoted) return readAsPaper(unfenced, program);
  return firstThatReads(
    () => readExactly(quoted, program),
    () => readAsPaper(quoted, program),
  );
}

function readAsPaper(given: Source, program: Program): Trace | undefined {
  const source = withoutTypesetting(given);
  if (dialectOf(program) || !linesOf(source).lines.some(isPaper)) return undefined;
  const draft = emptyDraft(source, program);
  readPaper(draft);
  return draft;
}

function notationOf(program: Program): TraceNotation {
  const { notation } = frontEndOf(program);
  if ('kind' in notation) throw new Error('a dialect reads its own moves');
  return notation;
}

function emptyDraft(source: Source, program: Program): TraceDraft {
  return { source, notation: notationOf(program), entries: [], where: new Map() };
}

function readExactly(given: Source, program: Program): Trace {
  const source = isJson(given) ? makeSource(given.name, notationOfJson(given, program)) : given;
  const dialect = dialectOf(program);
  if (dialect) return readDialect(source, dialect, program);
  const draft = emptyDraft(source, program);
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
  return notationOf(program).parseMove(wholeOf(makeSource('input', text)));
}
