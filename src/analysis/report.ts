import type { PlainDiagnostic } from '../language/diagnostic.js';
import type { Bounds } from '../language/syntax.js';
import type { PlainMove } from '../trace/plain-move.js';

// What `check` and `prove` find, in the form that `--json` prints.

export type Verdict = 'fails' | 'holds' | 'proved' | 'unknown';

export interface Counterexample {
  readonly moves: readonly PlainMove[];
  /** False if a shorter one may exist. */
  readonly shortest: boolean;
  /** The least k and l that let these moves be played. */
  readonly bounds: Bounds;
  /** What the references that the assertion reads hold when it fails. */
  readonly references: Readonly<Record<string, string>>;
  /** The same as a trace file. */
  readonly trace: string;
}

export interface AssertionReport {
  readonly line: number;
  readonly column: number;
  /** The start of its source, on one line. */
  readonly text: string;
  readonly verdict: Verdict;
  readonly counterexample?: Counterexample;
  /** With `holds`: whether any play within the bounds gets to it. Left out if that is not known. */
  readonly reached?: boolean;
  /** With `proved`: why, one fact to an entry. */
  readonly invariant?: readonly string[];
  /** With `unknown`: why, and the largest bounds within which it is known to hold. */
  readonly reason?: string;
  readonly holdsWithin?: Bounds;
}

export interface FailingPath {
  readonly line: number;
  readonly column: number;
  readonly moves: readonly PlainMove[];
}

export interface Report {
  readonly version: 1;
  readonly file: string;
  /** Null for `prove`, and for a file that could not be read. */
  readonly bounds: Bounds | null;
  readonly verdict: Verdict | 'error';
  readonly diagnostics: readonly PlainDiagnostic[];
  readonly assertions: readonly AssertionReport[];
  /** How many of the paths explored were cut by a bound. */
  readonly cuts?: number;
  readonly traces?: readonly FailingPath[];
}

export interface Progress {
  /** Every play of up to this many moves has been covered. */
  readonly depth: number;
  readonly decided: number;
  readonly total: number;
  /** An assertion that has just been decided. */
  readonly latest?: AssertionReport;
}
