import type { Style } from '../arithmetic/show.js';
import type { Type } from '../core/type.js';
import { type Configuration, isExit, type Move, type Site } from '../machine/configuration.js';
import { nameOf } from '../machine/knowledge.js';
import type { Closure, Value } from '../machine/value.js';
import type { Variable } from './front-end.js';
import { debugInfoOf, dialectOf } from './load.js';
import { symbolNameAt } from './symbol-names.js';

// Values and moves in the words of the program's own language.

/** `at` gives methods and cells their names: any configuration that has the value, or a later one. */
export function showValue(value: Value, at: Configuration, style: Style = {}): string {
  return debugInfoOf(at.build.program).show(value, at, styleAt(at, style));
}

/** The same symbol has other names on other paths, and `at` may lie further on than the style's own play. */
function styleAt(at: Configuration, style: Style): Style {
  const { names } = style;
  return names ? { ...style, names: (symbol: string) => symbolNameAt(symbol, at) ?? names(symbol) } : style;
}

export function showTypeAt(type: Type, { build }: Configuration): string {
  return debugInfoOf(build.program).showType(type);
}

export function variablesAt(site: Site | undefined, at: Configuration): Variable[] {
  return site ? debugInfoOf(at.build.program).variables(site, at) : [];
}

export function capturedBy(closure: Closure, { build }: Configuration): Variable[] {
  return debugInfoOf(build.program).captured(closure);
}

/** A move in trace notation, from parts that are text already: `call fill((cell#1, cell#1)) with cell#1 := x1`. */
export function spellMove(
  kind: Move['kind'],
  method: string,
  value: string,
  store: Iterable<readonly [string, string]>,
): string {
  const cells = [...store].map(([cell, content]) => `${cell} := ${content}`);
  const carried = isExit(kind) && value === '()' ? '' : `(${value})`;
  return `${kind} ${method}${carried}${cells.length > 0 ? ` with ${cells.join(', ')}` : ''}`;
}

export function showMove(move: Move, at: Configuration, style: Style = {}): string {
  const dialect = dialectOf(at.build.program);
  if (dialect) return dialect.showMove(move, at, styleAt(at, style));
  const { kind, method, value, store } = move;
  const cells = store.map(([cell, content]) => [nameOf(cell, at), showValue(content, at, style)] as const);
  return spellMove(kind, nameOf(method, at), showValue(value, at, style), cells);
}
