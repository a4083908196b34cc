import { isConcrete } from '../arithmetic/integer.js';
import { type Style, showInteger } from '../arithmetic/show.js';
import { freeVariables } from '../core/free-variables.js';
import { showType } from '../core/type.js';
import { unreachable } from '../core/unreachable.js';
import type { Configuration } from '../machine/configuration.js';
import { type Binding, bindingOf, bindingsOf } from '../machine/environment.js';
import { nameOf } from '../machine/knowledge.js';
import type { MapValue, Value } from '../machine/value.js';
import type { DebugInfo, Variable } from './front-end.js';
import { entriesToShow } from './map-entries.js';

/** For a language whose variables and values are the core's own, shown as the paper writes them. */
export const plainDebugInfo: DebugInfo = {
  variables: ({ environment }) =>
    bindingsOf(environment)
      .filter(({ binder }) => !binder.parts)
      .map(variableOf),
  captured: ({ lambda, environment }) =>
    freeVariables(lambda).map((binder) => variableOf(bindingOf(environment, binder))),
  show,
  showType,
};

function variableOf({ binder, value }: Binding): Variable {
  return { binder, name: binder.name, value };
}

function show(value: Value, at: Configuration, style: Style): string {
  switch (value.kind) {
    case 'int':
      return showInteger(value, style);
    case 'unit':
      return '()';
    case 'pair':
      return `(${show(value.left, at, style)}, ${show(value.right, at, style)})`;
    case 'list':
      return `[${value.items.map((item) => show(item, at, style)).join(', ')}]`;
    case 'map':
      return showMap(value, at, style);
    case 'closure':
    case 'abstract':
    case 'cell':
      return nameOf(value, at);
    default:
      return unreachable(value);
  }
}

/** `{x2 → 7, x1 → 5, _ → 0}`: a read gets the first entry whose key is the same. */
function showMap(map: MapValue, at: Configuration, style: Style): string {
  const entries = entriesToShow(map, style).map(({ when, key, item }) => {
    const condition = isConcrete(when) ? '' : ` if ${showInteger(when, style)}`;
    return `${show(key, at, style)}${condition} → ${show(item, at, style)}`;
  });
  return `{${[...entries, `_ → ${show(map.otherwise, at, style)}`].join(', ')}}`;
}
