import { compare, constant, type Formula, type Integer, symbol, tableEntry } from '../../arithmetic/integer.js';
import type { Type } from '../../core/type.js';
import type { Range } from '../../front-end/reentrancy-rules.js';
import { initialConfiguration } from '../../machine/build.js';
import { type Configuration, read } from '../../machine/configuration.js';
import { filledMap, integersOf } from '../../machine/maps.js';
import { type Cell, pair, type Value } from '../../machine/value.js';
import { rulesOf } from './rules.js';

// Globals that may hold anything. A map is then an unknown table.

let names = 0;

/** A name ends with the place here of its range, if it has one. */
const ranges: Range[] = [];

function newName(range?: Range): string {
  if (!range) return `any${++names}`;
  const at = ranges.findIndex(([least, most]) => least === range[0] && most === range[1]);
  return `any${++names}_${at < 0 ? ranges.push(range) - 1 : at}`;
}

export function rangeOf(name: string): Range | undefined {
  return isAnySymbol(name) ? ranges[Number(name.split('_')[1])] : undefined;
}

/** That a value of this symbol or table is within its range. */
export function withinRange(name: string, value: Integer): Formula[] {
  const range = rangeOf(name);
  return range ? [compare('>=', value, constant(range[0])), compare('<=', value, constant(range[1]))] : [];
}

export function isAnySymbol(name: string): boolean {
  return name.startsWith('any');
}

/** Tells the symbols and tables of the values that are made from now on. */
export function newSince(): (symbol: string) => boolean {
  const before = names;
  return (name) => isAnySymbol(name) && Number.parseInt(name.slice('any'.length), 10) > before;
}

export function anyKey(type: Type): Value {
  return type.kind === 'pair' ? pair(anyKey(type.left), anyKey(type.right)) : symbol(newName());
}

/**
 * Any value of the shape of `sample`, for each list of keys. A list, a method or a cell becomes an integer: code that
 * only moves it about does the same with that, and code that uses it gets stuck. Each integer takes the next of the `ranges`.
 */
function anyLike(
  sample: Value,
  ranges: (Range | undefined)[],
  name = nameFor(sample, ranges),
): (keys: readonly Integer[]) => Value {
  if (sample.kind === 'unit') return () => sample;
  if (sample.kind === 'pair') {
    const [left, right] = [anyLike(sample.left, ranges), anyLike(sample.right, ranges)];
    return (keys) => pair(left(keys), right(keys));
  }
  if (sample.kind !== 'map') return (keys) => integerAt(name, keys);
  const table = nameFor(sample.otherwise, ranges);
  const item = anyLike(sample.otherwise, ranges, table);
  return (keys) => ({
    ...filledMap(sample.type, sample.otherwise, sample.sum && integerAt(sumOfTable(table), keys)),
    unwritten: (key) => item([...keys, ...integersOf(key)]),
  });
}

function nameFor({ kind }: Value, ranges: (Range | undefined)[]): string {
  return newName(kind === 'int' ? ranges.shift() : undefined);
}

function integerAt(name: string, keys: readonly Integer[]): Integer {
  return keys.length > 0 ? tableEntry(name, keys) : symbol(name);
}

/** A name with no range. */
export function sumOfTable(table: string): string {
  return table.replace(/_.*|$/, 'sum');
}

export function withAnyIn(cells: Iterable<Cell>, at: Configuration): Configuration {
  const start = initialConfiguration(at.build.program);
  let { store } = at;
  const { rangesIn } = rulesOf(at.build.program);
  for (const cell of cells)
    store = store.set(cell.address, anyLike(read(start, cell), [...(rangesIn?.(cell) ?? [])])([]));
  return { ...at, store };
}
