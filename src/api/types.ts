// All that the package promises. Nothing here refers to an inner type, so those can change, and the compiler holds
// them to this.

export interface Position {
  /** Only where it is not the library's own file: one that this imports, or `--invariant` and the like. */
  readonly file?: string;
  /** From 1. */
  readonly line: number;
  /** From 1, in characters. */
  readonly column: number;
}

export interface Diagnostic extends Position {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
}

export interface Bounds {
  /** The most library calls that have not returned. */
  readonly k: number;
  /** The most calls in a row by the client. */
  readonly l: number;
  /** The most moves in a play. */
  readonly moves?: number;
  /** The most rounds of a loop that branch or move, and the most items in a client's list. Only where there are such. */
  readonly loops?: number;
}

export interface ParseOptions {
  /** What reports call the file. */
  readonly name?: string;
  /** Makes a type mismatch an error. */
  readonly strict?: boolean;
  /** The rest are for Solidity, which a `name` that ends in `.sol` selects. Imports are read from beside that path. */
  readonly contract?: string;
  /** The constructor's arguments, such as `alice, 100`. */
  readonly deploy?: string;
  readonly invariants?: readonly string[];
  readonly assumptions?: readonly string[];
  readonly evmVersion?: string;
}

/** A library that has no errors. */
export interface Library extends Omit<ParseOptions, 'strict'> {
  readonly name: string;
  readonly text: string;
  /** The file's own. */
  readonly bounds: Bounds;
  readonly warnings: readonly Diagnostic[];
}

export interface StopOptions {
  /** Seconds: 60 unless given, and 0 for no limit. */
  readonly timeout?: number;
  /** Stops the work early, as the timeout does. */
  readonly signal?: AbortSignal;
}

export interface CheckOptions extends Partial<Bounds>, StopOptions {
  /** Lists every failing path in the report's `traces`. */
  readonly allTraces?: boolean;
  /** Whether to look for failures just past the bounds. True unless given. */
  readonly beyond?: boolean;
  /** Whether to check re-entrancy. Unless given, only for a contract that has no other property. */
  readonly reentrancy?: boolean;
}

export type Verdict = 'fails' | 'holds' | 'proved' | 'unknown';

/** Values are spelled as in HOLi. */
export interface Move {
  readonly player: 'O' | 'P';
  readonly kind: 'call' | 'ret' | 'throw' | 'revert';
  readonly method: string;
  readonly value: string;
  readonly symbolic: string;
  /** Each shared cell's contents after the move. */
  readonly store?: Readonly<Record<string, string>>;
  /** The same, with symbols for numbers. */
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

/** What the commands' text puts in place of the `x` of `x1` and the `t` of `t1`, where the library has such names. */
export interface Spelling {
  readonly x: string;
  readonly t: string;
}

/** A place at which a bound ended a path. */
export interface Cut extends Position {
  readonly bound: 'k' | 'l' | 'loops' | 'moves' | 'lengths';
}

export interface Counterexample {
  readonly moves: readonly Move[];
  /** Where each move is in the code: the client's call at the method, the library's where it is made, an answer with its call. */
  readonly places: readonly Position[];
  /** False if a shorter one may exist. */
  readonly shortest: boolean;
  /** For a contract: `evm`, since it has been run there too. */
  readonly confirmed?: string;
  /** The least that let these moves be played. */
  readonly bounds: Bounds;
  /** What the references that the assertion reads hold when it fails. */
  readonly references: Readonly<Record<string, string>>;
  /** The values of the other variables that it reads. */
  readonly variables: Readonly<Record<string, string>>;
  /** Where the assertion's operands came from, and what was stale if the client re-entered. For people: a line each. */
  readonly why?: readonly string[];
  /** As a trace file, for `replay` and `makeClient`. */
  readonly trace: string;
  /** For re-entrancy: the order of the same calls that comes closest, unless every order breaks an assertion. */
  readonly closest?: {
    readonly calls: readonly string[];
    /** Each with its value after the play, and after that order. */
    readonly differences: readonly { readonly variable: string; readonly played: string; readonly ordered: string }[];
  };
}

export interface Assertion extends Position {
  /** The start of its source, on one line. */
  readonly text: string;
  /** The words in `assert(C, "words")`. */
  readonly message?: string;
  readonly verdict: Verdict;
  /** With `fails`. */
  readonly counterexample?: Counterexample;
  /** With `holds` or `unknown`: a failure past the bounds, which its own `bounds` reproduce. */
  readonly beyond?: Counterexample;
  /** With `holds` or `proved`: whether any play gets to it, if that is known. */
  readonly reached?: boolean;
  /** With `holds`: where the bounds cut paths that might have led to it. */
  readonly cutAt?: readonly Cut[];
  /** With `holds`: a proof settled it, so no larger bounds would break it. */
  readonly atAllBounds?: true;
  /** With `holds` or `proved`: where paths that might have led to it get stuck. */
  readonly stuckAt?: readonly Position[];
  /** With `proved`: why. */
  readonly invariant?: readonly string[];
  /** With `unknown`: why. */
  readonly reason?: string;
  /** With `unknown`: the bounds within which it is known to hold. */
  readonly holdsWithin?: Bounds;
}

/** What `holi check --json` and `holi prove --json` print. */
export interface Report {
  readonly version: 1;
  readonly file: string;
  /** For Solidity: the contract that this is about, and what was assumed of each call. */
  readonly contract?: string;
  readonly assumptions?: readonly string[];
  /** Null for `prove`. */
  readonly bounds: Bounds | null;
  readonly verdict: Verdict;
  readonly diagnostics: readonly Diagnostic[];
  readonly assertions: readonly Assertion[];
  /** For each call that the library makes to its client. Left out if re-entrancy was not checked. */
  readonly reentrancy?: readonly Assertion[];
  /** How many of the paths that `check` explored met a bound. */
  readonly cuts?: number;
  readonly traces?: readonly (Position & { readonly moves: readonly Move[] })[];
  readonly spelling?: Spelling;
}

/** What `holi replay --json` prints. */
export interface Play {
  readonly version: 1;
  readonly file: string;
  readonly outcome: 'fails' | 'finished' | 'unknown';
  readonly failure: (Position & { readonly file: string }) | null;
  /** With `finished`: the `assume` that ended the play, if one did. */
  readonly excludedAt?: Position & { readonly file: string };
  readonly moves: readonly Move[];
  /** With `fails`: why, as in a counterexample. */
  readonly why?: readonly string[];
  /** With `fails`, for a contract: `evm`. */
  readonly confirmed?: string;
  /** With `unknown`: why. */
  readonly reason?: string;
  readonly spelling?: Spelling;
}

/** A configuration of the game. It never changes, so keeping one is all it takes to go back. */
export interface State {
  /** The rule that led here. Null at the start. */
  readonly rule: 'INT' | 'PQ' | 'PA' | 'OQ' | 'OA' | null;
  /** The term that is about to be reduced, if there is one. */
  readonly position: Position | null;
  readonly k: number;
  readonly l: number;
  /** In trace notation, such as `call withdraw(x1)`. */
  readonly moves: readonly string[];
  /** The contents of the global references. */
  readonly store: Readonly<Record<string, string>>;
  /** Conditions in HOLi. Nothing has asked whether they can all hold: `replay` does. */
  readonly pathCondition: readonly string[];
  /** A trace file that leads here, for `replay` and `makeClient`. */
  readonly trace: string;
}

export interface Step {
  /**
   * `rule` has one next state, `branch` two, and `opponent` one for each move that O has within the bounds,
   * and then one for the check of each invariant that is due. The others end the path and have none. `excluded` is at
   * an `assume` that is false, and `checked` where an invariant has passed.
   */
  readonly kind: 'rule' | 'branch' | 'opponent' | 'fails' | 'excluded' | 'checked' | 'cut' | 'stuck' | 'limit';
  readonly next: readonly State[];
}
