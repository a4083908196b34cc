import type { Binder, Term } from '../../core/term.js';
import type { Variable } from '../../front-end/front-end.js';
import { type Configuration, read, type Site } from '../../machine/configuration.js';
import { bindingsOf } from '../../machine/environment.js';
import type { Value } from '../../machine/value.js';
import type { Holding } from '../lower/code.js';
import type { SourceMap } from './source-map.js';
import { fromNatural, typed } from './typed-values.js';

/** `this`, and the members of `msg`. */
export function isContext({ name }: Binder): boolean {
  return name === 'this' || name.startsWith('msg.');
}

/** A modifier is written out around its function, so the machine has the variables of both where the source has one's. */
export function isInScope(binder: Binder, term: Term, map: SourceMap): boolean {
  return isContext(binder) || map.callableAround(binder) === map.callableAround(term);
}

/** A function's parameters stay in sight in its modifiers. */
export function variablesIn({ term, environment }: Site, at: Configuration, map: SourceMap): Variable[] {
  const isInModifier = map.callableAround(term)?.nodeType === 'ModifierDefinition';
  const variables = bindingsOf(environment).flatMap(({ binder, value }): Variable[] => {
    const holding = map.model.holdings.get(binder);
    if (!holding) return [];
    const role = roleOf(binder, map);
    if (!isInScope(binder, term, map) && !(isInModifier && role === 'parameter')) return [];
    const held = holding.isInCell && value.kind === 'cell' ? read(at, value) : value;
    return [{ binder, name: binder.name, value: heldAs(held, holding, at), role }];
  });
  return variables.toSorted((a, b) => Number(a.role === 'context') - Number(b.role === 'context'));
}

export function heldAs(value: Value, { type, form }: Holding, at: Configuration): Value {
  return typed(form === 'natural' ? fromNatural(value, type, at) : value, type);
}

function roleOf(binder: Binder, map: SourceMap): Variable['role'] {
  if (isContext(binder)) return 'context';
  const callable = map.callableAround(binder);
  const { start } = map.program.origins.span(binder);
  const isParameter =
    callable?.nodeType === 'FunctionDefinition' &&
    callable.parameters.parameters.some(({ src }) => map.model.spans.of(src).start === start);
  return isParameter ? 'parameter' : undefined;
}
