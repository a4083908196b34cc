import type { List, Map as PersistentMap } from 'immutable';
import { decided, type Formula, type Integer, nonZero } from '../arithmetic/integer.js';
import type { Chain } from '../core/chain.js';
import type { Features } from '../core/features.js';
import type { Exit } from '../core/primitives.js';
import type { Program } from '../core/program.js';
import type {
  Binary,
  Conditional,
  Declaration,
  Lambda,
  Let,
  Letrec,
  Loop,
  Player,
  Term,
  Try,
  Unary,
} from '../core/term.js';
import type { Environment } from './environment.js';
import type { Cell, Closure, Method, Named, Value } from './value.js';

/** A place in the code, with the variables in scope there. */
export interface Site {
  readonly term: Term;
  readonly environment: Environment;
}

/** The term that the next rule reduces, with the values of its first and second operands. */
export interface Redex extends Site {
  readonly kind: 'redex';
  readonly term: Lambda | Letrec | Unary | Binary | Conditional | Let | Loop | Try;
  readonly first: Value;
  readonly second: Value;
  /** For a loop: the rounds so far that branched or moved. */
  readonly rounds?: number;
  /** For a rule that goes by cases: the side taken at each so far. See `Cases`. */
  readonly sides?: readonly boolean[];
}

/** A `throw` or a `revert` that has left every frame up to the nearest `try` or question. */
export interface Raised {
  readonly kind: 'raised';
  readonly how: Exit;
  readonly value: Value;
  /** Where it began, or the call that the other player answered with it. */
  readonly site: Site;
  /** Whether it is the other player's answer. */
  readonly isAnswer: boolean;
}

export interface Finished {
  readonly kind: 'value';
  readonly value: Value;
}

export type Control =
  | Redex
  /** The paper's `m v` just after a question, which has no place in the source. */
  | { readonly kind: 'enter'; readonly method: Closure; readonly argument: Value }
  /** A value that is about to leave a frame other than a term's. */
  | Finished
  | Raised
  /** An O-configuration. */
  | { readonly kind: 'opponent' };

/** One layer of an evaluation context: a term that waits for an operand. `left` is set once the first is known. */
export interface TermFrame extends Site {
  readonly kind: 'term';
  readonly term: Unary | Binary | Conditional | Let;
  readonly left: Value | undefined;
  readonly next: Frames;
}

/** The paper's evaluation box: a call that has not returned. It has no `site` when a question made it. */
export interface Box {
  readonly kind: 'box';
  readonly method: Closure;
  readonly argument: Value;
  readonly site: Site | undefined;
  /** Whether it counts towards k. */
  readonly isCounted: boolean;
  readonly next: Frames;
}

/** An entry of the paper's evaluation stack: (m, l) for O's question and (m, E) for P's, E being the frames below. */
export interface Question {
  readonly kind: 'question';
  readonly player: Player;
  readonly method: Method;
  readonly argument: Value;
  /** The counter that the answer brings back. */
  readonly l: number;
  readonly site: Site | undefined;
  readonly saved: Saved;
  /** Whether `saved` is from a `commit` in the call, and not from its start. */
  readonly isCommitted?: boolean;
  readonly next: Frames;
}

/** What a revert goes back to. */
export interface Saved {
  readonly store: List<Value>;
  readonly known: Knowledge;
}

/** A round of a loop. */
export interface LoopFrame extends Site {
  readonly kind: 'loop';
  readonly term: Loop;
  /** The earlier rounds that branched or moved, and the step at which this one began. */
  readonly rounds: number;
  readonly since: number;
  readonly next: Frames;
}

export interface TryFrame extends Site {
  readonly kind: 'try';
  readonly term: Try;
  readonly saved: Saved;
  readonly next: Frames;
}

/** A `finally` block, and how the body before it ended. */
export interface FinallyFrame extends Site {
  readonly kind: 'finally';
  readonly term: Try;
  readonly outcome: Finished | Raised;
  readonly next: Frames;
}

/** The check of an invariant: a side path, which ends when the invariant has passed. See invariants.ts. */
export interface CheckFrame extends Site {
  readonly kind: 'check';
  readonly assertion: Term;
  readonly choice: ChosenCheck;
  readonly argument: Value;
  /** How many rules, and how many symbols, came before it. */
  readonly step: number;
  readonly symbols: number;
  readonly next: Frames;
}

/** Which invariant to check, by its place among the library's, and for which values of its variables. */
export interface ChosenCheck {
  readonly invariant: number;
  readonly value: ChosenValue;
}

export type Frame = TermFrame | Box | Question | LoopFrame | TryFrame | FinallyFrame | CheckFrame;

export function isCallFrame(frame: Frame): frame is Box | Question {
  return frame.kind === 'box' || frame.kind === 'question';
}

/** The evaluation context and the evaluation stack under it, as one list, the innermost first. */
export type Frames = Frame | undefined;

/** What O puts in one place of a move. */
export type ChosenValue =
  | { readonly kind: 'fresh' }
  /** Every cell, bool, compared method and length of a list that O could choose. At other types it is `fresh`. */
  | { readonly kind: 'any'; readonly longestList: number }
  | { readonly kind: 'list'; readonly items: readonly ChosenValue[] }
  | { readonly kind: 'int'; readonly value: bigint }
  | { readonly kind: 'known'; readonly name: string }
  | { readonly kind: 'pair'; readonly left: ChosenValue; readonly right: ChosenValue };

/** A question, or one of the three answers. */
export type MoveKind = 'call' | 'ret' | Exit;

export const moveKinds: readonly MoveKind[] = ['call', 'ret', 'throw', 'revert'];

export function isExit(kind: string): kind is Exit {
  return kind === 'throw' || kind === 'revert';
}

/** One of O's moves as plain data. A shared cell that `store` leaves out gets a fresh value. */
export interface ChosenMove {
  readonly kind: MoveKind;
  readonly method: string;
  readonly value: ChosenValue;
  readonly store: readonly (readonly [cell: string, content: ChosenValue])[];
  /** What the user has called the move's fresh symbols. No rule reads it. */
  readonly labels?: readonly (readonly [symbol: string, label: string])[];
}

export interface Move {
  readonly player: Player;
  readonly kind: MoveKind;
  readonly method: Method;
  readonly value: Value;
  /** Each shared cell and its contents after the move. */
  readonly store: readonly (readonly [Cell, Value])[];
  /** How many rules came before this one. */
  readonly step: number;
  /** How O chose it, in an open game. */
  readonly choice?: ChosenMove;
  /** For a call of P's: the term that made it. */
  readonly site?: Term;
}

/** An integer that a foreign operation could not work out, such as a hash of symbols or the balance of O's account. */
export interface Draw {
  /** A fresh symbol, or in a concrete run its number. */
  readonly value: Integer;
  /** The integers that it depends on. */
  readonly inputs: readonly Integer[];
  /** What it really is, given numbers for those. Left out if it is O's to choose. */
  readonly compute?: (inputs: readonly bigint[]) => bigint;
}

export interface Constraint {
  readonly formula: Formula;
  /** How many rules came before the one that added it. */
  readonly step: number;
  readonly origin: /** With `isCase`, the step only settled which of its rule's cases applies. A concrete run has no such step. */
    | { readonly kind: 'branch'; readonly term: Term; readonly side: boolean; readonly isCase?: boolean }
    /** The paper's σ entry for a fresh κ: a name for an integer that has grown large. */
    | { readonly kind: 'definition'; readonly term: Term; readonly name: string; readonly value: Integer }
    /** What the code takes for granted, such as the range of a type. It may say only that an integer was drawn. */
    | { readonly kind: 'given'; readonly term: Term; readonly draw?: Draw }
    | { readonly kind: 'assumption' };
}

export interface Invariant {
  readonly method: Closure;
  readonly assertion: Term;
  /** Whether it must hold inside callbacks too. */
  readonly isAlways: boolean;
}

/** What the library build makes, and no rule changes. */
export interface Build {
  readonly program: Program;
  readonly globals: ReadonlyMap<Declaration, Named>;
  /** The public and the imported methods, by name. */
  readonly interface: ReadonlyMap<string, Method>;
  readonly publics: readonly Closure[];
  /** The global references, in the order of their addresses. */
  readonly references: readonly Cell[];
  readonly invariants: readonly Invariant[];
  readonly features: Features;
  /** The methods that O is offered only while a global is not 0. */
  readonly switches: ReadonlyMap<Closure, Cell>;
  /** For a concrete run: the numbers of the draws that are O's to choose, in order. */
  readonly drawn?: readonly bigint[];
}

/** The names that moves have carried. */
export interface Knowledge {
  /** The methods that P has added to the public names. */
  readonly disclosed: List<Method>;
  /** The methods that O has added to the abstract names. */
  readonly abstract: List<Method>;
  readonly shared: List<Cell>;
  readonly names: PersistentMap<number, string>;
  readonly byName: PersistentMap<string, Named>;
  /** The last number given out after a `#`. */
  readonly numbered: number;
  /** In a linked program: the cells that the client's code has made. */
  readonly clientsCells: List<Cell>;
}

/** A game configuration. It is never changed, and shares most of its structure with the one before. */
export interface Configuration {
  readonly build: Build;
  readonly control: Control;
  readonly frames: Frames;
  readonly store: List<Value>;
  readonly known: Knowledge;
  readonly pc: Chain<Constraint>;
  readonly trace: Chain<Move>;
  readonly k: number;
  readonly l: number;
  /** How many rules led here. */
  readonly steps: number;
  /** How many methods and cells, how many symbols `x1`, `x2`, …, and how many names `t1`, `t2`, … were made. */
  readonly made: number;
  readonly symbols: number;
  readonly definitions: number;
}

export function read({ store }: Configuration, cell: Cell): Value {
  const value = store.get(cell.address);
  if (!value) throw new Error(`${cell.label} is not in the store`);
  return value;
}

export function isEnabled(method: Closure, at: Configuration): boolean {
  const cell = at.build.switches.get(method);
  const value = cell && read(at, cell);
  return value?.kind !== 'int' || decided(nonZero(value)) !== false;
}

export function ownerOf(method: Method): Player {
  return method.kind === 'closure' ? method.lambda.owner : 'O';
}

/** Who is in control: the player who did not make the last move. */
export function turnOf({ trace }: Configuration): Player {
  return trace?.last.player === 'O' ? 'P' : 'O';
}
