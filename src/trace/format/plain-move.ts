import type { Model } from '../../arithmetic/model.js';
import type { Style } from '../../arithmetic/show.js';
import type { Spelling } from '../../arithmetic/symbols.js';
import { isInputName, spell } from '../../arithmetic/symbols.js';
import { toArray } from '../../core/chain.js';
import type { Dialect, TranscribedMove } from '../../front-end/dialect.js';
import { dialectOf } from '../../front-end/load.js';
import { showValue, spellMove } from '../../front-end/show.js';
import type { Configuration, Move, MoveKind } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';

/** A move as JSON shows it. Values are spelled in the program's language. */
export interface PlainMove {
  readonly player: 'O' | 'P';
  readonly kind: MoveKind;
  readonly method: string;
  readonly value: string;
  readonly symbolic: string;
  /** Each shared cell's contents after the move, where there are any. */
  readonly store?: Readonly<Record<string, string>>;
  readonly symbolicStore?: Readonly<Record<string, string>>;
  /** The rest are for a contract. Who makes the move, and the wei that a call carries. */
  readonly sender?: string;
  readonly ether?: string;
  /** Who is called. */
  readonly target?: string;
  /** Its line in a trace, and those that go just before it, such as `force 5`. */
  readonly text?: string;
  readonly before?: readonly string[];
  /** On the last move: the lines for the check of an invariant, where it needs any. */
  readonly after?: readonly string[];
}

export function plainMoves(end: Configuration, model: Model): PlainMove[] {
  const dialect = dialectOf(end.build.program);
  return dialect ? movesInDialect(dialect, end, model) : toArray(end.trace).map((move) => plainMove(move, end, model));
}

function movesInDialect(dialect: Dialect, end: Configuration, model: Model): PlainMove[] {
  const { moves, check } = dialect.transcribe(end, { model });
  const symbolic = end.symbols > 0 ? dialect.transcribe(end, {}).moves : moves;
  return toArray(end.trace).map(({ player, kind }, at) => {
    const { method, value, before, ...others } = moves[at] as TranscribedMove;
    const after = check && !check.isUsual && at === moves.length - 1 ? { after: [...check.before, check.text] } : {};
    const plain = { player, kind, method, value, symbolic: symbolic[at]?.value ?? value };
    return { ...plain, ...others, ...(before.length > 0 ? { before } : {}), ...after };
  });
}

function plainMove({ player, kind, method, value, store }: Move, at: Configuration, model: Model): PlainMove {
  const plain = {
    player,
    kind,
    method: nameOf(method, at),
    value: showValue(value, at, { model }),
    symbolic: showValue(value, at),
  };
  if (store.length === 0) return plain;
  const cells = (style: Style): Record<string, string> =>
    Object.fromEntries(store.map(([cell, content]) => [nameOf(cell, at), showValue(content, at, style)]));
  return { ...plain, store: cells({ model }), symbolicStore: cells({}) };
}

/** The symbols that one of O's moves carries, each with its number. */
export function symbolValues({ player, value, symbolic, store, symbolicStore }: PlainMove): [string, string][] {
  if (player === 'P') return [];
  const words = (text: string, cells: PlainMove['store']): string[] =>
    [text, ...Object.values(cells ?? {})].join().split(/[()[\],\s]+/);
  const numbers = words(value, store);
  return words(symbolic, symbolicStore ?? store).flatMap((word, at): [string, string][] =>
    isInputName(word) && /^-?[0-9]+$/.test(numbers[at] ?? '') ? [[word, numbers[at] ?? '']] : [],
  );
}

/** Past this depth moves are not indented further, or a deep trace would take quadratic space. */
const deepest = 40;

/** Each move's indentation: an answer lines up with its question. */
export function indentation(moves: readonly Pick<PlainMove, 'kind'>[]): string[] {
  let depth = 0;
  return moves.map(({ kind }) => '  '.repeat(Math.min(deepest, kind === 'call' ? depth++ : --depth)));
}

/** A longer term, or one that a map's symbolic keys have given an `if`, tells a reader less than its number does. */
const longestTerm = 40;

/** Only the parts of a value that are integers, since a method may be named `x1`. `concrete` tells which those are. */
function spellValue(symbolic: string, concrete: string, spelling: Spelling | undefined): string {
  const numbers = concrete.split(',');
  const isInteger = (at: number): boolean => /^[([\s]*-?[0-9]/.test(numbers[at] ?? '');
  const isLong = (part: string): boolean => part.replace(/[()[\]]/g, '').length > longestTerm || /\bif /.test(part);
  const spellInteger = (part: string, at: number): string =>
    isLong(part) ? (numbers[at] as string) : spell(part, spelling);
  return symbolic
    .split(',')
    .map((part, at) => (isInteger(at) ? spellInteger(part, at) : part))
    .join(',');
}

function showSymbolic(move: PlainMove, spelling: Spelling | undefined): string {
  const cells = Object.entries(move.symbolicStore ?? {}).map(
    ([cell, content]) => [cell, spellValue(content, move.store?.[cell] ?? '', spelling)] as const,
  );
  return spellMove(move.kind, move.method, spellValue(move.symbolic, move.value, spelling), cells);
}

/** Moves that have lines of their own are shown as those, so the notes are a comment. */
function showTexts(moves: readonly PlainMove[], finalNotes: readonly string[]): string[] {
  const indents = indentation(moves);
  const lines = moves.flatMap(({ player, kind, text = '', before = [], after = [] }, at) => [
    ...before.map((line) => `O  ${indents[at]}${kind === 'call' ? '' : '  '}${line}`),
    `${player}  ${indents[at]}${text}`,
    ...after.map((line) => `O  ${line}`),
  ]);
  return finalNotes.length > 0 ? [...lines.slice(0, -1), `${lines.at(-1)}   // ${finalNotes.join(', ')}`] : lines;
}

/** The moves as `check` prints them, with `finalNotes` beside the last. */
export function showMoves(
  moves: readonly PlainMove[],
  finalNotes: readonly string[] = [],
  spelling?: Spelling,
): string[] {
  if (moves[0]?.text !== undefined) return showTexts(moves, finalNotes);
  const indents = indentation(moves);
  const lines = moves.map((move, at) => `${move.player}  ${indents[at]}${showSymbolic(move, spelling)}`);
  const width = Math.max(
    27,
    Math.min(
      60,
      lines.reduce((most, { length }) => Math.max(most, length), 0),
    ),
  );
  return moves.map((move, at) => {
    const notes = [...new Set(symbolValues(move).map(([name, value]) => `${spell(name, spelling)} = ${value}`))];
    if (at === moves.length - 1) notes.push(...finalNotes);
    return `${lines[at]?.padEnd(width)}   ${notes.join(', ')}`.trimEnd();
  });
}
