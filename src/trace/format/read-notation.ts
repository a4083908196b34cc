import type { Bounds } from '../../core/bounds.js';
import { boundRule, parseBound } from '../../core/bounds.js';
import { refuse } from '../../core/diagnostic.js';
import { excerpt, part, type Source, type Span, textOf } from '../../core/source.js';
import { didYouMean } from '../../core/text.js';
import type { TraceNotation, WrittenValue } from '../../front-end/written.js';
import { trimmed } from './lines.js';
import { type TraceEntry, traceVersion } from './trace.js';

/** A trace while it is being read. */
export interface Draft {
  readonly source: Source;
  readonly entries: TraceEntry[];
  readonly where: Map<string, { value: bigint; span: Span }>;
  bounds?: Bounds;
  sides?: boolean[];
  reentrancy?: boolean;
}

export interface TraceDraft extends Draft {
  readonly notation: TraceNotation;
}

/** The lines that are the same in every language. */
export const plainReaders: ReadonlyMap<string, (rest: Span, draft: Draft, line: Span) => void> = new Map(
  Object.entries({
    steps: readSteps,
    sides: readSides,
    bounds: readBounds,
    reentrancy: readReentrancy,
    'holi-trace': checkVersion,
  }),
);

/** What each kind of line does, by its first word. `rest` is what follows that word. */
const readers: ReadonlyMap<string, (rest: Span, draft: TraceDraft, line: Span) => void> = new Map(
  Object.entries({
    call: readMoveLine,
    ret: readMoveLine,
    throw: readMoveLine,
    revert: readMoveLine,
    invariant: readCheck,
    assume: readAssumption,
    where: readWhere,
    ...Object.fromEntries(plainReaders),
  }),
);

export function firstWord(line: Span): string {
  return textOf(line).match(/^[^\s(]*/)?.[0] ?? '';
}

/** Whether a line says something about the whole trace, and so may stand anywhere in any spelling. */
export function isSetting(line: Span): boolean {
  return ['holi-trace', 'bounds', 'where', 'sides', 'reentrancy'].includes(firstWord(line));
}

export function isNotation(line: Span): boolean {
  return readers.has(firstWord(line));
}

/** One line of a trace file. Throws an `InputError`. */
export function readLine(line: Span, draft: TraceDraft): void {
  const word = firstWord(line);
  const reader = readers.get(word);
  if (!reader)
    refuse(
      'bad-trace',
      part(line, 0, word.length),
      `Expected a move, such as \`call f(1)\` or \`ret f(())\`.${advice(word)}`,
    );
  reader(trimmed(part(line, word.length)), draft, line);
}

function advice(word: string): string {
  if (/^(#|import|public|private|int|fun|main)$/.test(word))
    return ' This looks like HOLi code, but a trace is expected.';
  return didYouMean(word.replace(/^return$/i, 'ret'), [...readers.keys()]);
}

function readMoveLine(_rest: Span, { entries, notation }: TraceDraft, line: Span): void {
  entries.push(notation.parseMove(line));
}

function readAssumption(rest: Span, { entries, notation }: TraceDraft, line: Span): void {
  entries.push({ kind: 'assume', condition: notation.parseCondition(rest), span: line });
}

function readCheck(rest: Span, { entries }: TraceDraft, line: Span): void {
  if (!/^[1-9][0-9]*$/.test(textOf(rest)))
    refuse('bad-trace', line, "Write `invariant N`, to check the library's Nth invariant.");
  entries.push({ kind: 'invariant', number: Number(textOf(rest)), span: line });
}

function readSteps(rest: Span, { entries }: Draft, line: Span): void {
  if (!/^[0-9]+$/.test(textOf(rest))) refuse('bad-trace', line, 'Write `steps N`, with a whole number.');
  entries.push({ kind: 'steps', count: Number(textOf(rest)), span: line });
}

function readWhere(rest: Span, draft: TraceDraft): void {
  for (const [name, value] of draft.notation.parseValues(rest)) pin(name, value, draft);
}

export function pin(name: string, value: WrittenValue, { where }: Draft): void {
  if (value.kind !== 'int') refuse('bad-trace', value.span, `The value of \`${name}\` must be a whole number.`);
  if ((where.get(name)?.value ?? value.value) !== value.value)
    refuse('bad-trace', value.span, `\`${name}\` is given two values.`);
  where.set(name, { value: value.value, span: value.span });
}

function readSides(rest: Span, draft: Draft, line: Span): void {
  const words = textOf(rest).match(/\S+/g) ?? [];
  if (words.some((word) => word !== 'yes' && word !== 'no'))
    refuse('bad-trace', line, 'Write `sides` and then `yes` or `no` for each branch.');
  draft.sides = [...(draft.sides ?? []), ...words.map((word) => word === 'yes')];
}

function readBounds(rest: Span, draft: Draft): void {
  const numbers = textOf(rest).split(/\s+/).map(parseBound);
  const [k, l, loops] = numbers;
  if (k === undefined || l === undefined || numbers.includes(undefined) || numbers.length > 3)
    refuse('bad-bound', rest, `Write \`bounds K L\` or \`bounds K L LOOPS\`, each ${boundRule}.`);
  draft.bounds = loops === undefined ? { k, l } : { k, l, loops };
}

function readReentrancy(rest: Span, draft: Draft, line: Span): void {
  if (textOf(rest) !== '') refuse('bad-trace', line, 'Write `reentrancy` on a line of its own.');
  draft.reentrancy = true;
}

function checkVersion(rest: Span): void {
  const text = textOf(rest);
  if (/^[1-9]$/.test(text) && Number(text) <= traceVersion) return;
  const later = `This trace has version ${excerpt(rest)}, but this holi reads up to version ${traceVersion}. Upgrade holi to open it.`;
  refuse(
    'trace-version',
    rest,
    Number.parseFloat(text) > traceVersion ? later : 'Write `holi-trace 1` or `holi-trace 2`.',
  );
}
