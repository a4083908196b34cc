// A lowering takes a value through variables, tuples and helpers that the user never wrote. This sees past them.

import { isIndexing, type Term } from '../core/term.js';
import type { Selector, SourceView } from '../front-end/source-view.js';
import { sameValue } from '../machine/value.js';
import { contentAt, type Guard, type History, type Traced } from './history.js';

/** A value as a part of another, `core`. */
export interface Unwrapped {
  readonly core: Traced;
  readonly path: readonly Selector[];
  /** The term that gave the value, whose span is the expression that the user wrote. */
  readonly expression?: Term;
  /** The keys on the way. */
  readonly keys: readonly Traced[];
}

export function isWritten({ at: { term }, kind }: Guard, view: SourceView): boolean {
  return kind !== 'call' && (term?.kind !== 'if' || view.fork(term).isWritten);
}

export function unwrap(traced: Traced, path: readonly Selector[], history: History, view: SourceView): Unwrapped {
  let found: Unwrapped = { core: traced, path, keys: [] };
  for (;;) {
    const { term } = found.core;
    found = { ...found, expression: found.expression ?? (term?.kind === 'name' ? undefined : term) };
    const further = oneFurther(found, history, view);
    if (!further) return found;
    found = { ...found, ...further };
  }
}

function oneFurther(found: Unwrapped, history: History, view: SourceView): Partial<Unwrapped> | undefined {
  const { core, path, keys } = found;
  const { source, term } = core;
  switch (source.kind) {
    case 'bound':
      return view.variable(source.binder, history.end) ? undefined : { core: source.to };
    case 'item':
      return { core: { value: contentAt(source.read), term, source: source.read }, keys: [...keys, ...source.indices] };
    case 'read': {
      const isScratch = view.roleOf(history.store.placeAt(source.address)[0]) === 'scratch';
      const isNamed =
        source.reference.source.kind === 'bound' && view.variable(source.reference.source.binder, history.end);
      return isScratch && !isNamed ? { core: source.write.content } : undefined;
    }
    case 'picked':
      return path.length > 0 || !isWritten(source.guard, view) ? { core: source.side } : undefined;
    case 'returned': {
      const { value } = source.callee;
      const isHelper = value.kind === 'closure' && !view.routine(value);
      return isHelper || path.length > 0 || value.kind === 'abstract' ? { core: source.result } : undefined;
    }
    case 'computed':
      return term && throughOperation(term, source.operands, found);
    default:
      return undefined;
  }
}

function throughOperation(
  term: Term,
  operands: readonly Traced[],
  { path, keys }: Unwrapped,
): Partial<Unwrapped> | undefined {
  const [left, right] = operands;
  const [selector, ...rest] = path;
  if (term.kind === 'unary')
    return term.operator === 'fst' || term.operator === 'snd'
      ? { core: left, path: [term.operator, ...path] }
      : undefined;
  if (term.kind !== 'binary' || !right) return undefined;
  if (isIndexing(term)) return { core: left, path: [right.value, ...path], keys: [...keys, right] };
  if (term.operator === ',' && typeof selector === 'string')
    return { core: selector === 'fst' ? left : right, path: rest };
  if (term.operator !== 'update' || typeof selector !== 'object' || right.source.kind !== 'computed') return undefined;
  const [key, item] = right.source.operands;
  return key && item && sameValue(key.value, selector) ? { core: item, path: rest } : undefined;
}
