import type { Bounds } from '../../core/bounds.js';
import type { Source, Span } from '../../core/source.js';
import type { DialectReader, SpokenCheck, SpokenMove } from '../../front-end/dialect.js';
import type { Expression } from '../../front-end/front-end.js';
import type { WrittenMove } from '../../front-end/written.js';
import { type Configuration, moveKinds } from '../../machine/configuration.js';

/** The latest that can be read. A trace is written as version 1 unless it needs more. */
export const traceVersion = 2;

export type TraceEntry =
  | WrittenMove
  /** A dialect's moves, checks and assumptions. */
  | SpokenMove
  | SpokenCheck
  | { readonly kind: 'assume'; readonly condition: Expression; readonly span: Span }
  /** Check this one of the library's invariants, counted from 1. */
  | { readonly kind: 'invariant'; readonly number: number; readonly span: Span }
  /** Go on until this many rules have followed the last move. */
  | { readonly kind: 'steps'; readonly count: number; readonly span: Span };

export interface Trace {
  readonly source: Source;
  readonly bounds?: Bounds;
  readonly entries: readonly TraceEntry[];
  readonly where: ReadonlyMap<string, { readonly value: bigint; readonly span: Span }>;
  /** The side of each branch in turn, for a path of which no model is known. */
  readonly sides?: readonly boolean[];
  /** Whether it asks for its transactions to be checked for re-entrancy. */
  readonly reentrancy?: boolean;
  /** For a trace in a dialect: what read it, and still has any lines that came after its last move. */
  readonly reader?: DialectReader;
}

export function isMove(entry: TraceEntry | undefined): entry is WrittenMove {
  return moveKinds.some((kind) => kind === entry?.kind);
}

/** What a line `steps N` counts. */
export function stepsSinceMove({ steps, trace }: Configuration): number {
  return steps - (trace ? trace.last.step + 1 : 0);
}
