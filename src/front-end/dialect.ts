import type { Formula, Integer } from '../arithmetic/integer.js';
import type { Style } from '../arithmetic/show.js';
import type { Program } from '../core/program.js';
import type { Span } from '../core/source.js';
import type { Player } from '../core/term.js';
import type { Configuration, Move, MoveKind } from '../machine/configuration.js';
import type { PlacedDraw } from '../machine/foreign.js';
import type { Opening } from '../machine/opponent.js';
import type { Transition } from '../machine/outcome.js';
import type { Value } from '../machine/value.js';
import type { Expression } from './front-end.js';
import type { WrittenValue } from './written.js';

/**
 * The notation of a language whose moves are not the paper's `call m(v)`. One of its lines says less than the machine's
 * move, and the rest depends on the play so far. So a line has a meaning only at a configuration.
 */
export interface Dialect {
  readonly kind: 'dialect';
  /** The words that its lines begin with. */
  readonly words: readonly string[];
  /** On one line, which starts with the move's kind. */
  showMove(move: Move, at: Configuration, style: Style): string;
  /** With `isForFile`, a term of P's that the reader could not take is `_`. */
  transcribe(end: Configuration, style: Style, isForFile?: boolean): Transcript;
  /** Each value that a move of O's supplies, with a word for its symbols. */
  placesOf(move: Move, program: Program): (readonly [word: string, value: Value])[];
  wordForDraw(draw: PlacedDraw): string;
  /** What to ask a user who gives the values of a move one by one. */
  formFor(opening: Opening, at: Configuration): MoveForm;

  // These throw an `InputError`.
  reader(program: Program): DialectReader;
  /** A move of O's on one line, as it is typed. */
  readMove(line: Span): SpokenMove;
  /** `x1 = 3, x2 = -1`, after `where`. */
  parseValues(span: Span): (readonly [label: string, value: WrittenValue])[];
  /** What follows `assume`. */
  parseCondition(span: Span): Expression;

  /** What a draw is where a trace does not say: the first of these that the path allows. */
  naturalValues(draw: PlacedDraw, at: Configuration, numberOf: NumberOf): readonly bigint[];
}

/** Undefined for an integer that the trace leaves open. */
export type NumberOf = (integer: Integer) => bigint | undefined;

export interface Transcript {
  readonly moves: readonly TranscribedMove[];
  /** For a play that ends in the check of an invariant. */
  readonly check?: TraceLines & { readonly isUsual: boolean };
}

export interface TraceLines {
  /** The lines that go with it, and stand just before it. */
  readonly before: readonly string[];
  readonly text: string;
}

/** The parts are as JSON has them. */
export interface TranscribedMove extends TraceLines {
  readonly method: string;
  readonly value: string;
  readonly sender: string;
  readonly ether: string;
  readonly target?: string;
}

export interface MoveForm {
  /** How the move's line begins, up to its first value. */
  readonly head: string;
  readonly blanks: readonly Blank[];
  /** The move, given a text for each blank. */
  line(texts: readonly string[]): string;
}

export interface Blank {
  readonly name: string;
  readonly type: string;
  /** What it is if nothing is typed. */
  readonly usual: string;
  readonly examples: readonly string[];
}

/** Takes the lines of one trace in turn. */
export interface DialectReader {
  /** `player` is given where the line has it in front. A line that goes with the next move gives no entry yet. */
  read(line: Span, player: Player | undefined): readonly (SpokenMove | SpokenCheck)[];
  /** The moves that every play begins with, for a trace that has no entry. */
  opening(span: Span): readonly SpokenMove[];
  /** How an invariant is checked where the trace has no line for it. At the end, the last lines go with the check. */
  startCheck(at: Configuration, invariant: number, isAtEnd: boolean, labels: KnownLabels): Transition;
}

/** What the names in a line stand for. */
export interface KnownLabels {
  lookUp(name: string): Integer | undefined;
  /** Whether a new name is a label even where it could be a constant of the language. */
  isLabel(name: string): boolean;
  /** Throws an `IllegalMove` for a new label that is more likely a slip of the hand. */
  checkNew?(name: string): void;
}

/** The labels that a line is the first to use, each with the integer in its place. */
export type NewLabels = readonly (readonly [label: string, integer: Integer])[];

export interface Spoken {
  readonly transition: Transition;
  readonly labels: NewLabels;
}

export interface SpokenMove {
  readonly kind: 'spoken';
  readonly span: Span;
  readonly moveKind: MoveKind;
  /** Undefined for an answer that could be either's. */
  readonly player: Player | undefined;
  readonly draws: readonly WrittenDraw[];
  /** As O's move. Throws an `IllegalMove` or an `InputError`. */
  play(at: Configuration, labels: KnownLabels): Spoken;
  /** As P's. Gives what must hold for it to be the last move of `after`, or undefined if it cannot be. */
  match(after: Configuration, labels: KnownLabels): { equalities: Formula[]; labels: NewLabels } | undefined;
}

export interface SpokenCheck {
  readonly kind: 'check';
  readonly span: Span;
  /** Counted from 1. */
  readonly number: number;
  readonly draws: readonly WrittenDraw[];
  /** Throws an `IllegalMove` or an `InputError`. */
  play(at: Configuration, labels: KnownLabels): Spoken;
}

/** What a later draw gives. The first draw that it fits uses it up. */
export interface WrittenDraw {
  /** A later move's lines replace the unused ones that have the same subject. */
  readonly subject: string;
  fits(draw: PlacedDraw, numberOf: NumberOf): boolean;
  /** A number, or a label for the drawn symbol. */
  readonly value: bigint | string;
}
