import type { Formula } from '../arithmetic/integer.js';
import type { Configuration, Move } from '../machine/configuration.js';
import type { Cell, Closure, Value } from '../machine/value.js';

/** What the check of re-entrancy must know of a language. HOLi needs none of it. */
export interface ReentrancyRules {
  /** Whether `check` makes it without being asked. */
  readonly isOnByDefault: boolean;
  /** A public method that O can call only as its first move, so never in a callback. */
  readonly firstMove?: Closure;
  /** Globals that a call may read and write like any other, but that are no part of a transaction's outcome. */
  readonly transient: readonly Cell[];
  /**
   * Globals that are never compared, such as the depth of calls. The front end vouches that they carry nothing from one
   * call to another, nor over a callback, that changes what a call which succeeds does to the other globals.
   */
  readonly bookkeeping: readonly Cell[];
  /** Bookkeeping whose first value allows all that any other does, as when it only says where a call stands. */
  readonly nesting: readonly Cell[];
  /**
   * Those of `nesting` that are an exception to both promises. In a callback in which one is not at its first value, a
   * call may do something else than it does outside, and still succeed.
   */
  readonly restraints: readonly Cell[];
  /** Bookkeeping in which foreign operations remember their results. An order starts with what the play left there. */
  readonly records: readonly Cell[];
  /** Bookkeeping in which O's choices are remembered for good. An order starts with these too. */
  readonly memos: readonly Cell[];
  /** The methods of the asides that O can play inside a transaction. Each must exclude a call where O could not do such a thing. */
  readonly asides: readonly Closure[];
  /**
   * Takes apart a call or an answer of O's. To play the asides and then the bare value must do what the move did.
   * `within` is a configuration of the transaction, unless the move is its outermost call.
   */
  split(move: Move, within: Configuration | undefined): SplitMove;
  /** What the integers in a global are always within, from left to right. A map has those of one item. */
  rangesIn?(cell: Cell): readonly (Range | undefined)[];
  /** What is true of a move of O's in most plays that fail, and when its symbols are 0. Those are tried first. */
  usually?(move: Move, isOutermost: boolean): readonly Formula[];
  /** When two calls by P of one method of O's are the same call. Left out, when their arguments are equal. */
  sameCall?(first: Value, second: Value): Formula;
  /** What O returns to a call that it was not asked in the play. Left out, zeros. */
  defaultAnswer?(question: Move): Value;
  /** The variables that differ between two ends with numbers alone. Left out, the globals and the items of their maps. */
  differences?(played: Configuration, ordered: Configuration): Difference[];
  /** How the front end's real machine differs on a play or on its closest order, if it does. */
  disagreement?(played: Configuration, ordered: Configuration): string | undefined;
}

export type Range = readonly [least: bigint, most: bigint];

export interface SplitMove {
  /** The value as that of an outermost call in a transaction that has begun, or of an answer, with nothing on the side. */
  readonly bare: Value;
  /**
   * What O did just before the move, such as to force ether. Those of an outermost call, which also begin its
   * transaction, come first in every order. Each of the others is one more step to be ordered.
   */
  readonly asides: readonly Aside[];
}

/** A call of a method that need not be public, and that calls nothing of O's. */
export interface Aside {
  readonly method: Closure;
  readonly argument: Value;
}

export interface Difference {
  readonly variable: string;
  /** Its value after the play, and after the closest order. */
  readonly played: string;
  readonly ordered: string;
}
