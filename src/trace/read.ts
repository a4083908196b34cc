import { coroutine, many, type Parser, sequenceOf } from 'arcsecond';
import { refuse } from '../language/diagnostic.js';
import { limits } from '../language/limits.js';
import { boundRule, parseBound } from '../language/parse.js';
import { component, expression, term } from '../language/parse-term.js';
import { type TextFile, tooLarge } from '../language/program.js';
import { makeSource, type Source, type Span } from '../language/source.js';
import type { Bounds, Term } from '../language/syntax.js';
import { didYouMean } from '../language/text.js';
import { cursor, expect, identifier, parseFragment, token, tokenAt } from '../language/tokens.js';
import { notationOfJson } from './read-json.js';
import { type Entry, type Trace, traceVersion, type WrittenMove } from './trace.js';

interface Draft {
  readonly source: Source;
  readonly entries: Entry[];
  readonly where: Map<string, { value: bigint; span: Span }>;
  bounds?: Bounds;
  sides?: boolean[];
}

/**
 * Reads a trace in any of its spellings: a trace file, JSON, the moves as `check` prints them, or HOLiK's line.
 * `libraryName` picks among the reports of several files. Throws an `InputError`.
 */
export function readTrace({ name, text }: TextFile, libraryName?: string): Trace {
  if (text.length > 8 * limits.fileBytes) refuse('limit', { source: makeSource(name, ''), start: 0, end: 0 }, tooLarge);
  const given = makeSource(name, text);
  const source = /^\s*[[{]/.test(given.text) ? makeSource(name, notationOfJson(given, libraryName)) : given;
  const draft: Draft = { source, entries: [], where: new Map() };
  const lines = linesOf(source);
  const firstPrinted = lines.findIndex((line) => printedMove.test(textOf(line)));
  if (firstPrinted >= 0) readPrinted(lines.slice(firstPrinted), draft);
  else if (lines.some((line) => /~>|==K/.test(textOf(line)))) readHolik(source, draft);
  else if (lines.length === 0)
    refuse(
      'bad-trace',
      { source, start: 0, end: 0 },
      'This trace is empty. Write one move to a line, such as `call f(1)`.',
    );
  else for (const line of lines) readLine(line, draft);
  return draft;
}

/** One move typed at the debugger's prompt. Throws an `InputError`. */
export function readMove(text: string): WrittenMove {
  const source = makeSource('input', text);
  return parseMove({ source, start: 0, end: source.text.length });
}

function textOf({ source, start, end }: Span): string {
  return source.text.slice(start, end);
}

function part(span: Span, from: number, to = span.end - span.start): Span {
  return { source: span.source, start: span.start + from, end: span.start + to };
}

function trimmed(span: Span): Span {
  const text = textOf(span);
  const start = text.length - text.replace(/^[\s\u200B]+/, '').length;
  return part(span, start, Math.max(start, text.trimEnd().length));
}

/** Each line that has anything but a comment. */
function linesOf(source: Source): Span[] {
  return source.text.split('\n').flatMap((text, at) => {
    const start = source.lineStarts[at] ?? 0;
    const line = trimmed({ source, start, end: start + (text.includes('//') ? text.indexOf('//') : text.length) });
    return line.end > line.start ? [line] : [];
  });
}

function readLine(line: Span, draft: Draft): void {
  const [word = ''] = textOf(line).match(/^[^\s(]*/) ?? [];
  const rest = trimmed(part(line, word.length));
  switch (word) {
    case 'call':
    case 'ret':
      draft.entries.push(parseMove(line));
      return;
    case 'assume':
      draft.entries.push({ kind: 'assume', term: parseFragment(term, rest), span: line });
      return;
    case 'steps':
      if (!/^[0-9]+$/.test(textOf(rest))) refuse('bad-trace', line, 'Write `steps N`, with a whole number.');
      draft.entries.push({ kind: 'steps', count: Number(textOf(rest)), span: line });
      return;
    case 'where':
      for (const [name, value] of parseFragment(bindings('='), rest)) pin(name, value, draft);
      return;
    case 'sides':
      if (!/^((yes|no)\s*)*$/.test(textOf(rest)))
        refuse('bad-trace', line, 'Write `sides` and then `yes` or `no` for each branch.');
      draft.sides = textOf(rest)
        .match(/yes|no/g)
        ?.map((side) => side === 'yes');
      return;
    case 'bounds':
      draft.bounds = readBounds(rest);
      return;
    case 'holi-trace':
      checkVersion(rest);
      return;
    default: {
      const guess = didYouMean(word, ['call', 'ret', 'assume', 'steps', 'where', 'bounds', 'holi-trace']);
      refuse(
        'bad-trace',
        part(line, 0, word.length),
        `Expected a move, such as \`call f(1)\` or \`ret f(())\`.${guess}`,
      );
    }
  }
}

function checkVersion(span: Span): void {
  const text = textOf(span);
  if (text === String(traceVersion)) return;
  const later = `This trace has version ${text}, but this holi reads up to version ${traceVersion}. Upgrade holi to open it.`;
  refuse(
    'trace-version',
    span,
    /^[0-9]+$/.test(text) && Number(text) > traceVersion ? later : `Write \`holi-trace ${traceVersion}\`.`,
  );
}

function readBounds(span: Span): Bounds {
  const numbers = textOf(span).split(/\s+/).map(parseBound);
  const [k, l] = numbers;
  if (k !== undefined && l !== undefined && numbers.length === 2) return { k, l };
  return refuse('bad-bound', span, `Write \`bounds K L\`, each ${boundRule}.`);
}

function pin(name: string, value: Term, { where }: Draft): void {
  if (value.kind !== 'int') refuse('bad-trace', value.span, `The value of \`${name}\` must be a whole number.`);
  if ((where.get(name)?.value ?? value.value) !== value.value)
    refuse('bad-trace', value.span, `\`${name}\` is given two values.`);
  where.set(name, { value: value.value, span: value.span });
}

function bindings(sign: string): Parser<(readonly [string, Term])[]> {
  const one = sequenceOf([identifier, expect(sign), component]).map(([name, , value]) => [name.text, value] as const);
  return sequenceOf([one, many(token(',').chain(() => one))]).map(([first, more]) => [first, ...more]);
}

const cells = bindings(':=');

const head: Parser<Pick<WrittenMove, 'kind' | 'method' | 'value'>> = coroutine((run) => {
  const word = run(identifier);
  if (word.text !== 'call' && word.text !== 'ret') refuse('bad-trace', word, 'A move starts with `call` or `ret`.');
  const method = run(identifier).text;
  return { kind: word.text, method, value: tokenAt(run(cursor)).kind === 'end' ? undefined : run(expression) };
});

function parseMove(span: Span): WrittenMove {
  // `with` is an ordinary name to the grammar of terms, so the line is split first.
  const split = textOf(span).match(/\)\s*with\s/);
  if (split?.index === undefined) return { ...parseFragment(head, span), store: [], span };
  const store = parseFragment(cells, part(span, split.index + split[0].length));
  return { ...parseFragment(head, part(span, 0, split.index + 1)), store, span };
}

const printedMove = /^(?:[0-9]+\s+)?([OP])\s+(?=(?:call|ret)\s)/;

/** The first run of move lines, so that a whole report can be pasted. */
function readPrinted(lines: readonly Span[], draft: Draft): void {
  for (const line of lines) {
    const text = textOf(line);
    const [prefix, player] = text.match(printedMove) ?? [];
    if (prefix === undefined) {
      if (/^(?:[0-9]+\s+)?[OP]\s|^(call|ret|where|assume|steps)\s/.test(text)) readLine(line, draft);
      else return;
      continue;
    }
    const notesAt = text.search(/\s[\w'#@]+\s=\s/);
    const move = parseMove(trimmed(part(line, prefix.length, notesAt < 0 ? undefined : notesAt)));
    draft.entries.push(move);
    if (notesAt < 0 || player === 'P') continue;
    // Beside the last move stand references too. Only the move's own symbols are values to play.
    const carried = new Set(textOf(move.span).match(/[\w'#]+/g));
    for (const [, name = '', value = ''] of text.slice(notesAt).matchAll(/(?<![\w'#@])(x[0-9]+)\s=\s(-?[0-9]+)/g)) {
      if (carried.has(name) && !draft.where.has(name)) draft.where.set(name, { value: BigInt(value), span: line });
    }
  }
}

/** `T ==K ( call f _1 ~> ret f () )`: the moves run from the first `call` to the bracket that closes the wrapping. */
function readHolik(source: Source, draft: Draft): void {
  const text = source.text.replace(/\/\/.*/g, (comment) => ' '.repeat(comment.length));
  let start = text.search(/\b(call|ret)\s/);
  if (start < 0) refuse('bad-trace', { source, start: 0, end: 1 }, 'This has no moves.');
  let depth = 0;
  const finish = (end: number): void => {
    const span = trimmed({ source, start, end });
    if (!/^(\.K?)?$/.test(text.slice(start, end).trim())) draft.entries.push(parseMove(span));
  };
  for (const { 0: sign, index } of text.matchAll(/~>|[()]|#(?:And|Or)|\bT\s*==K|$/g)) {
    if (index < start) continue;
    if (sign === '(') depth++;
    else if (sign === ')' && depth > 0) depth--;
    else {
      finish(index);
      if (sign !== '~>') return;
      start = index + sign.length;
    }
  }
}
