// A language such as Solidity is lowered far from its text: one statement is dozens of rules, on variables and cells
// that the user never wrote. Its front end gives a `SourceView`, and reports and the debugger then speak of the source.

import type { Style } from '../arithmetic/show.js';
import type { Source } from '../core/source.js';
import type { Binder, Term } from '../core/term.js';
import type { Configuration, Constraint, Move } from '../machine/configuration.js';
import type { Cell, Method, Value } from '../machine/value.js';

/** The values that it gives carry their types in the source, and `DebugInfo.show` spells them by those. */
export interface SourceView {
  /** The main file, and then those that it imports. */
  readonly sources: readonly Source[];
  /** What the debugger says before the first move. */
  readonly opening: string;
  /** For `:help`: an example of each command that takes an expression, and what such may mention. */
  readonly help: Readonly<Record<string, string>>;

  /** What the user knows of the store. */
  state(at: Configuration): StateEntry[];
  changes(from: Configuration, to: Configuration): StateChange[];
  /** What a cell is to the user. `scratch` is a variable that the lowering made up, and `own` a global. */
  roleOf(cell: Cell): 'state' | 'local' | 'scratch' | 'own';
  /** Whether the lowering writes to the cell in passing, so that a write which changes nothing is none of the user's. */
  isWrittenInPassing(cell: Cell): boolean;
  /** A part of a cell of the state, such as `bids[alice].amount`. */
  placeIn(cell: Cell, path: readonly Selector[], style: Style): Place | undefined;
  /** Undefined for a variable that the lowering made up, and for one that explains no value. */
  variable(binder: Binder, at: Configuration): (Place & { readonly isInCell: boolean }) | undefined;
  /** A part of what one of O's moves carries. It has no name if it is the result of a call. */
  partOfMove(move: Move, path: readonly Selector[]): Partial<Place> | undefined;

  /** The value, with the type of the expression that the term is part of. */
  valueOf(term: Term, value: Value): Value;
  typeOf(value: Value): string | undefined;
  /** The members or the items of a value that it has given. */
  partsOf(value: Value, style: Style): Part[];
  /** How a number is written, if not in decimal. It may be known to be the value of a symbol, or to be compared with one. */
  numeral(number: bigint, symbol: string | undefined, at: Configuration): string | undefined;

  /** Undefined for a method that the lowering made up. */
  routine(method: Method): Routine | undefined;
  /** What a call calls, as the source has it. */
  callee(call: Term): string;
  /** What `:break` calls the functions of both players, or with a statement those that begin with it. */
  functionNames(statement?: Term): string[];
  /** The words that an expression may begin with, beside variables and symbols. */
  globalNames(): string[];

  fork(term: Term): Fork;
  /** Whether it says only that a value is within its type, or the like. */
  goesWithoutSaying(constraint: Constraint): boolean;
  /** Whether any step has a `log`. */
  readonly hasLogs: boolean;
  /** What the next rule adds to the log, as in `Paid(alice, 5)`. */
  log(at: Configuration, style: Style): string | undefined;
  /** Why a revert that carries this value happened. Empty if it does not say. */
  reason(data: Value, style: Style): string;
}

/** One step into a value: a half of a pair, or the item at a key. */
export type Selector = 'fst' | 'snd' | Value;

export interface Place {
  readonly name: string;
  /** Gives what is held there its type. */
  typed(value: Value): Value;
}

export interface StateEntry {
  readonly name: string;
  readonly cell: Cell;
  /** Where it lies in the cell, if it is not all of it. */
  readonly path?: readonly Selector[];
  valueAt(at: Configuration): Value;
}

export interface StateChange {
  readonly cell: Cell;
  readonly name: (style: Style) => string;
  readonly before: Value;
  readonly after: Value;
}

export interface Part {
  /** Such as `.amount` or `[alice]`. */
  readonly label: string;
  readonly path: readonly Selector[];
  readonly value: Value;
}

export interface Routine {
  readonly name: string;
  /** With its parameters and its results. */
  readonly signature: string;
}

/** A term at which a path may branch. */
export interface Fork {
  /** Whether the term's span is a condition that the user wrote. */
  readonly isWritten: boolean;
  /** The side that stepping takes without asking. A search or a typed move may still take the other. */
  readonly usual?: 'yes' | 'no';
  /** A few words for each side. */
  readonly yes: string;
  readonly no: string;
}
