import type { Spelling } from '../../arithmetic/symbols.js';
import type { Bounds } from '../../core/bounds.js';
import type { PlainDiagnostic } from '../../core/diagnostic.js';
import type { Position } from '../../core/source.js';
import type { Difference } from '../../front-end/reentrancy-rules.js';
import type { PlainMove } from '../../trace/format/plain-move.js';
import type { Cut } from './cuts.js';

// What `check` and `prove` find, in the form that `--json` prints.

export type Verdict = 'fails' | 'holds' | 'proved' | 'unknown';

export interface Counterexample {
  readonly moves: readonly PlainMove[];
  /** Where each move is in the code: the client's call at the method, the library's where it is made, an answer with its call. */
  readonly places: readonly Position[];
  /** False if a shorter one may exist. */
  readonly shortest: boolean;
  /** The real machine that has run it too, if its language has one: `evm`. */
  readonly confirmed?: string;
  /** The least k and l that let these moves be played. */
  readonly bounds: Bounds;
  /** What the references that the assertion reads hold when it fails. */
  readonly references: Readonly<Record<string, string>>;
  /** The values of the other variables that it reads. */
  readonly variables: Readonly<Record<string, string>>;
  /** Where the assertion's operands came from, and what was stale if the client re-entered. For people: a line each. */
  readonly why?: readonly string[];
  /** The same as a trace file. */
  readonly trace: string;
  /** For re-entrancy: the order of the same calls that comes closest, unless every order breaks an assertion. */
  readonly closest?: ClosestOrder;
}

export interface ClosestOrder {
  /** O's calls, as a trace spells them. */
  readonly calls: readonly string[];
  readonly differences: readonly Difference[];
}

export interface AssertionReport extends Position {
  /** The start of its source, on one line. */
  readonly text: string;
  /** The words in `assert(C, "words")`. */
  readonly message?: string;
  readonly verdict: Verdict;
  readonly counterexample?: Counterexample;
  /** With `holds` or `unknown`: a failure past the bounds. Its own `bounds` are those that reproduce it. */
  readonly beyond?: Counterexample;
  /** With `holds` or `proved`: whether any play, within the bounds if there are any, gets to it. Left out if that is not known. */
  readonly reached?: boolean;
  /** With `holds`: where the bounds cut paths that might have led to it, if they did. */
  readonly cutAt?: readonly Cut[];
  /** With `holds`: a proof settled it, so no larger bounds would break it. */
  readonly atAllBounds?: true;
  /** With `holds` or `proved`: where paths that might have led to it get stuck, if any do. */
  readonly stuckAt?: readonly Position[];
  /** With `proved`: why, one fact to an entry. */
  readonly invariant?: readonly string[];
  /** With `unknown`: why, and the largest bounds within which it is known to hold. */
  readonly reason?: string;
  readonly holdsWithin?: Bounds;
}

export interface FailingPath extends Position {
  readonly moves: readonly PlainMove[];
}

export interface Report {
  readonly version: 1;
  readonly file: string;
  /** For a file of contracts: which one this is about, and what `--assume` has said of each call. */
  readonly contract?: string;
  readonly assumptions?: readonly string[];
  /** Null for `prove`, and for a file that could not be read. */
  readonly bounds: Bounds | null;
  readonly verdict: Verdict | 'error';
  readonly diagnostics: readonly PlainDiagnostic[];
  readonly assertions: readonly AssertionReport[];
  /** For each of P's calls to O. Left out if re-entrancy was not checked. */
  readonly reentrancy?: readonly AssertionReport[];
  /** How many of the paths explored were cut by a bound. */
  readonly cuts?: number;
  readonly traces?: readonly FailingPath[];
  /** How text spells symbols, where the library has names like theirs. */
  readonly spelling?: Spelling;
}

export interface Progress {
  /** Every play of up to this many moves has been covered. */
  readonly depth: number;
  readonly decided: number;
  readonly total: number;
  /** An assertion that has just been decided, or seen to fail beyond the bounds. */
  readonly latest?: AssertionReport;
}

/** The verdicts of both kinds. */
export function verdictsIn({ assertions, reentrancy = [] }: Report): AssertionReport[] {
  return [...assertions, ...reentrancy];
}
