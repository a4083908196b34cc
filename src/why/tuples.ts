import type { BoundVariable, Traced } from './history.js';

/**
 * A name in a tuple, such as `b` in `f (a:int, b:int)`, gets its value by projections that the user never wrote.
 * This gives it as it would be had it been bound directly: when the tuple was, and to its own part of that.
 */
export function asWritten(bound: BoundVariable): BoundVariable {
  const projections: Traced[] = [];
  let inner = bound.to;
  while (isProjection(inner) && inner.source.kind === 'computed' && inner.source.operands[0]) {
    projections.push(inner);
    inner = inner.source.operands[0];
  }
  if (inner.source.kind !== 'bound' || !inner.source.binder.parts) return bound;
  const tuple = asWritten(inner.source);
  return { ...bound, at: tuple.at, to: projections.reduceRight(partOf, tuple.to) };
}

function isProjection({ term }: Traced): boolean {
  return term?.kind === 'unary' && (term.operator === 'fst' || term.operator === 'snd');
}

/** Where a pair was not written out, each half came from wherever the whole did. */
function partOf(whole: Traced, { term, value }: Traced): Traced {
  const isWrittenOut = whole.term?.kind === 'binary' && whole.term.operator === ',';
  const halves = isWrittenOut && whole.source.kind === 'computed' ? whole.source.operands : [];
  const half = halves[term?.kind === 'unary' && term.operator === 'fst' ? 0 : 1];
  return (
    half ??
    (whole.source.kind === 'chosen'
      ? { ...whole, value }
      : { value, term: undefined, source: { kind: 'computed', operands: [whole] } })
  );
}
