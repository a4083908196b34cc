import type { Bounds } from '../../core/bounds.js';
import type { Source, Span } from '../../core/source.js';
import type { Expression } from '../../front-end/front-end.js';
import type { WrittenMove } from '../../front-end/written.js';
import type { Configuration } from '../../machine/configuration.js';

export const traceVersion = 1;

export type TraceEntry =
  | WrittenMove
  | { readonly kind: 'assume'; readonly condition: Expression; readonly span: Span }
  /** Go on until this many rules have followed the last move. */
  | { readonly kind: 'steps'; readonly count: number; readonly span: Span };

export interface Trace {
  readonly source: Source;
  readonly bounds?: Bounds;
  readonly entries: readonly TraceEntry[];
  readonly where: ReadonlyMap<string, { readonly value: bigint; readonly span: Span }>;
  /** The side of each branch in turn, for a path of which no model is known. */
  readonly sides?: readonly boolean[];
}

export function isMove(entry: TraceEntry | undefined): entry is WrittenMove {
  return entry?.kind === 'call' || entry?.kind === 'ret';
}

/** What a line `steps N` counts. */
export function stepsSinceMove({ steps, trace }: Configuration): number {
  return steps - (trace ? trace.last.step + 1 : 0);
}
