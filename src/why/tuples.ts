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
  const half = halvesOf(whole)[term?.kind === 'unary' && term.operator === 'fst' ? 0 : 1];
  return (
    half ??
    (whole.source.kind === 'chosen' || whole.source.kind === 'quantified'
      ? { ...whole, value }
      : { value, term: undefined, source: { kind: 'computed', operands: [whole] } })
  );
}

/** The second operand of `[]:=`, taken apart. The outermost key comes first. */
export function itemWritten(operand: Traced): [indices: Traced[], item: Traced] {
  const [path, item] = halvesOf(operand);
  if (!path || !item) throw new Error('`[]:=` was given no keys');
  const indices: Traced[] = [];
  for (let [outer, index] = halvesOf(path); outer && index; [outer, index] = halvesOf(outer)) indices.unshift(index);
  return [indices, item];
}

/** None, unless it is a pair that was written out. */
function halvesOf({ term, source }: Traced): readonly Traced[] {
  return term?.kind === 'binary' && term.operator === ',' && source.kind === 'computed' ? source.operands : [];
}
