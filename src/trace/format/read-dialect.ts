import { refuse } from '../../core/diagnostic.js';
import type { Program } from '../../core/program.js';
import { lineOf, part, type Source, type Span, textOf } from '../../core/source.js';
import type { Player } from '../../core/term.js';
import { didYouMean } from '../../core/text.js';
import type { Dialect } from '../../front-end/dialect.js';
import { linesOf, trimmed } from './lines.js';
import { type Draft, firstWord, isSetting, pin, plainReaders } from './read-notation.js';
import type { Trace } from './trace.js';

// A trace in a language's own notation: as a file has it, or as a report prints it, with a player in front of each line.

const playerColumn = /^(?:[0-9]+\s+)?([OP])\s+(?=\S)/;

/** Throws an `InputError`. */
export function readDialect(source: Source, dialect: Dialect, program: Program): Trace {
  const draft: Draft = { source, entries: [], where: new Map() };
  const reader = dialect.reader(program);
  const { lines } = linesOf(source, true);
  const [first] = lines;
  const empty = 'This trace is empty. Write one move to a line, such as `call f(1)`.';
  if (!first) refuse('bad-trace', { source, start: 0, end: 0 }, empty);
  const read = (whole: Span): void => {
    const [column = '', player] = textOf(whole).match(playerColumn) ?? [];
    const line = part(whole, column.length);
    const word = firstWord(line);
    const rest = trimmed(part(line, word.length));
    const plain = plainReaders.get(word);
    if (plain) plain(rest, draft, line);
    else if (word === 'where') for (const [name, value] of dialect.parseValues(rest)) pin(name, value, draft);
    else if (word === 'assume')
      draft.entries.push({ kind: 'assume', condition: dialect.parseCondition(rest), span: line });
    else if (dialect.words.includes(word)) draft.entries.push(...reader.read(line, player as Player | undefined));
    else
      refuse(
        'bad-trace',
        part(line, 0, word.length),
        `Expected a move, such as \`call f(1)\`.${advice(word, dialect)}`,
      );
  };
  // Settings first, so that a later version is refused as that, whatever its other lines look like.
  const kept = withoutProse(lines, dialect);
  for (const line of [...kept.filter(isSetting), ...kept.filter((each) => !isSetting(each))]) read(line);
  if (draft.entries.length === 0) draft.entries.push(...reader.opening(first));
  return { ...draft, reader };
}

function advice(word: string, { words }: Dialect): string {
  return didYouMean(word.replace(/^return$/i, 'ret'), [...words, ...plainReaders.keys(), 'where', 'assume']);
}

/** Of a pasted report, the first play. It ends at a blank line, after which comes no other move. */
function withoutProse(lines: readonly Span[], { words }: Dialect): readonly Span[] {
  const isPrinted = (line: Span): boolean => {
    const [column] = textOf(line).match(playerColumn) ?? [];
    return column !== undefined && words.includes(firstWord(part(line, column.length)));
  };
  const start = lines.findIndex(isPrinted);
  const isWritten = (line: Span): boolean => isSetting(line) || words.includes(firstWord(line));
  if (start < 0 || isWritten(lines[0] as Span)) return lines;
  const numberOf = (line: Span): number => lineOf(line.source, line.start);
  const endsPlay = (line: Span, at: number): boolean =>
    at > start &&
    !isPrinted(line) &&
    !/^(call|ret|revert|steps)$/.test(firstWord(line)) &&
    numberOf(line) > numberOf(lines[at - 1] as Span) + 1;
  const end = lines.findIndex(endsPlay);
  return lines.slice(start, end < 0 ? undefined : end);
}
