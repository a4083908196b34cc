import type { Exit } from '../core/primitives.js';
import type { Binder, NodeId, Term } from '../core/term.js';
import type { Configuration, Frames, Move, Site } from '../machine/configuration.js';
import type { Method, Value } from '../machine/value.js';
import type { Activation } from './activation.js';
import type { StoreLog } from './store-log.js';

// What a play leaves behind when it is watched: for each value, where it came from.

/** One rule of the play. */
export interface Moment {
  /** How many rules came before it. */
  readonly step: number;
  /** The move that it belongs to, from 1. A move lasts until the next, so 0 is before the first. */
  readonly move: number;
  /** The term that it reduced. O's moves in an open game have none. */
  readonly term: Term | undefined;
  /** The client's call that the library was serving. There is none in the client's own code. */
  readonly visit: ClientCall | undefined;
  /** The innermost decision without which it would not have run. */
  readonly guard: Guard | undefined;
}

/** The side of an `if` that was taken, the method that a call turned out to call, or the exit that a `catch` caught. */
export interface Guard {
  readonly kind: 'then' | 'else' | 'call' | Exit;
  readonly subject: Traced;
  readonly at: Moment;
}

/** A value, with the term that had it. What O supplies in an open game has no term. */
export interface Traced {
  readonly value: Value;
  readonly term: Term | undefined;
  readonly source: Derivation;
}

export type Derivation =
  | { readonly kind: 'constant' }
  | { readonly kind: 'chosen'; readonly at: Moment }
  /** A variable of an invariant's `forall`. */
  | { readonly kind: 'quantified'; readonly at: Moment }
  | { readonly kind: 'computed'; readonly operands: readonly Traced[] }
  /** The value of an `if`, or of a `try` that caught something. */
  | { readonly kind: 'picked'; readonly guard: Guard; readonly side: Traced }
  | { readonly kind: 'returned'; readonly at: Moment; readonly callee: Traced; readonly result: Traced }
  | BoundVariable
  | CellRead
  | ItemRead;

/** A variable got its value, from a `let` or as an argument. */
export interface BoundVariable {
  readonly kind: 'bound';
  readonly binder: Binder;
  /** The start of its scope, where the front end can say what the user calls it. */
  readonly scope: Site;
  readonly at: Moment;
  readonly to: Traced;
}

export interface CellRead {
  readonly kind: 'read';
  /** That of a cell, or of an item in one: see items.ts. */
  readonly address: number;
  readonly reference: Traced;
  readonly at: Moment;
  /** The write whose value it got. */
  readonly write: CellWrite;
}

/** `!r[k]`. */
export interface ItemRead {
  readonly kind: 'item';
  readonly read: CellRead;
  /** The last write to the whole cell by then. */
  readonly last: CellWrite;
  readonly indices: readonly Traced[];
}

/** A key of a map, or an index of a list. */
export interface Key {
  readonly value: Value;
  readonly text: string;
  /** Whether it has no symbol. */
  readonly isPlain: boolean;
}

export interface CellWrite {
  readonly kind: 'write';
  /** `made` is by `ref`, and `chosen` by one of O's moves in an open game. */
  readonly how: 'initial' | 'made' | 'assigned' | 'chosen';
  readonly address: number;
  readonly content: Traced;
  readonly reference?: Traced;
  readonly at: Moment;
  readonly previous: CellWrite | undefined;
  /** Where it changed only one item of what is at the address, and left the rest as `previous` had it. */
  readonly part?: { readonly keys: readonly Key[]; readonly item: Traced };
  /** Where the address is an item's: the same write, as one to the whole cell. */
  readonly whole?: CellWrite;
  /** The write that this is a copy of, with another spelling of the same value. */
  readonly original?: CellWrite;
  /** The keys that `r[k] := v` was given. */
  readonly indices?: readonly Traced[];
  /** Of an initial value. */
  readonly declaration?: { readonly id: NodeId };
}

export type Access = CellRead | CellWrite;

/** One call of the client's into the library. */
export interface ClientCall {
  readonly method: Method;
  readonly move: number;
  /** The library's call that the client had not answered when it made this one, which is then re-entrant. */
  readonly during: Callout | undefined;
  /** Its own reads and writes in order, without those of the calls inside it. */
  readonly accesses: Access[];
  /** Each `if` that it decided, with the side that it did not run. */
  readonly skipped: { readonly guard: Guard; readonly side: Site }[];
}

/** One call of the library's to the client. */
export interface Callout {
  readonly method: Method;
  readonly at: Moment;
  /** What waits for the answer. */
  readonly frames: Frames;
  isReentered: boolean;
  /** The step of the answer. */
  answered: number | undefined;
}

/** A rule, with its operands. */
export interface Use {
  readonly at: Moment;
  readonly operands: readonly Traced[];
}

export interface History {
  readonly end: Configuration;
  readonly moves: readonly Move[];
  readonly store: StoreLog;
  readonly callouts: readonly Callout[];
  /** The rules that added to the path condition, by their steps. */
  readonly constraints: ReadonlyMap<number, Use>;
  /** The move that brought each symbol. */
  readonly symbols: ReadonlyMap<string, Traced>;
  /** The innermost call that has not returned. */
  readonly activation: Activation;
  /** The rule that is due at the end, if it is the reduction of a term or a return. */
  readonly due: Use | undefined;
  /** The same, if that rule fails. */
  readonly failure: Use | undefined;
}

/** What a cell held just after it was read or written. */
export function contentAt(access: Access): Value {
  return (access.kind === 'read' ? access.write : access).content.value;
}

/** Whether two writes or reads have the same value. With symbols, that may depend on their numbers. */
export type Agree = (one: Access, other: Access) => boolean;
