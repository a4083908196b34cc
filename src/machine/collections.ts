import { compare, constant, type Formula, type Integer, isConcrete, join, zero } from '../arithmetic/integer.js';
import { limits, showCount } from '../core/limits.js';
import type { CollectionOperator, UnaryCollectionOperator } from '../core/primitives.js';
import type { Binary, Term, Unary } from '../core/term.js';
import { unreachable } from '../core/unreachable.js';
import { byCases, type Decide } from './branching.js';
import { type Configuration, type Redex, read } from './configuration.js';
import { plug } from './context.js';
import { type Case, casesAt, isKeyOf, mapMadeBy, merge, mergeCases, withItem } from './maps.js';
import { limit, next, type Outcome, type Stop, stuck } from './outcome.js';
import { result } from './result.js';
import { type ListValue, list, type MapValue, unit, type Value } from './value.js';

// The rules for lists and maps.

export function unaryOnCollection(
  from: Configuration,
  term: Unary,
  operator: UnaryCollectionOperator,
  operand: Value,
): Outcome {
  switch (operator) {
    case 'map':
      return give(from, term, mapMadeBy(term, operand));
    case 'len':
      if (operand.kind !== 'list') return stuck(term, '`len` needs a list', operand);
      return give(from, term, lengthOfList(operand));
    case 'sum':
      if (operand.kind !== 'map') return stuck(term, '`sum` needs a map', operand);
      return operand.sum ? give(from, term, operand.sum) : { kind: 'stuck', term, message: noSum };
    default:
      return unreachable(operator);
  }
}

export const noSum = '`sum` needs a map of integers that began as `map(0)`';

export function binaryOnCollection(
  from: Configuration,
  term: Binary,
  operator: CollectionOperator,
  focus: Redex,
): Outcome {
  const { first, second } = focus;
  if (operator === '[]')
    return indexing(from, term, focus, (indexer) => give(from, term, indexer.itemAt(first, second)));
  if (operator === 'update') {
    if (second.kind !== 'pair') return stuck(term, '`update` needs a key and an item', second);
    return indexing(from, term, focus, (indexer) =>
      give(from, term, indexer.withItemAt(first, [second.left], second.right)),
    );
  }
  if (first.kind !== 'list') return stuck(term, `\`${operator}\` needs a list`, first);
  switch (operator) {
    case 'append':
      return give(from, term, list(first.type, [...first.items, second]));
    case '++':
      if (second.kind !== 'list') return stuck(term, '`++` needs a list', second);
      return give(from, term, list(first.type, [...first.items, ...second.items]));
    case 'take':
    case 'drop':
      if (second.kind !== 'int') return stuck(term, `\`${operator}\` needs an integer`, second);
      return byCases(from, focus, (decide) => {
        const count = clamped(second, first.items.length, decide);
        return give(
          from,
          term,
          list(first.type, operator === 'take' ? first.items.slice(0, count) : first.items.slice(count)),
        );
      });
    default:
      return unreachable(operator);
  }
}

export function writeItem(from: Configuration, term: Binary, focus: Redex): Outcome {
  const { first: cell, second } = focus;
  if (cell.kind !== 'cell') return stuck(term, '`:=` needs a reference', cell);
  const [keys, item] = keysAndItem(second);
  return indexing(from, term, focus, (indexer) => {
    const changed = indexer.withItemAt(read(from, cell), keys, item);
    if (isTooLarge(changed)) return tooManyParts(term);
    return next('INT write item', plug({ ...from, store: from.store.set(cell.address, changed) }, unit, from.frames));
  });
}

/** The second operand of `[]:=`, taken apart. The outermost key comes first. */
export function keysAndItem(operand: Value): [keys: Value[], item: Value] {
  if (operand.kind !== 'pair') throw new Error('`[]:=` was given no keys');
  const keys: Value[] = [];
  for (let path = operand.left; path.kind === 'pair'; path = path.left) keys.unshift(path.right);
  return [keys, operand.right];
}

function give(from: Configuration, term: Term, value: Value): Outcome {
  if (value.kind === 'int') return result(from, term, value);
  return isTooLarge(value) ? tooManyParts(term) : next('INT operation', plug(from, value, from.frames));
}

function isTooLarge(value: Value): boolean {
  if (value.kind === 'map') return !value.hasPlainKeys && value.entries.size > limits.parts;
  return value.kind === 'list' && value.size > limits.parts;
}

function tooManyParts(term: Term): Stop {
  return limit(term, `a value has more than ${showCount(limits.parts)} parts`);
}

function lengthOfList({ items }: ListValue): Integer {
  return constant(BigInt(items.length));
}

function clamped(count: Integer, most: number, decide: Decide): number {
  if (isConcrete(count)) return Math.max(0, Math.min(most, Number(count.constant)));
  let taken = 0;
  while (taken < most && !decide(compare('<=', count, constant(BigInt(taken))))) taken++;
  return taken;
}

/** Thrown from any depth of an index. */
class Stopped {
  constructor(readonly stop: Stop) {}
}

function indexing(from: Configuration, term: Binary, focus: Redex, rule: (indexer: Indexer) => Outcome): Outcome {
  try {
    return byCases(from, focus, (decide) => rule(new Indexer(term, decide)));
  } catch (thrown) {
    if (thrown instanceof Stopped) return thrown.stop;
    throw thrown;
  }
}

/** Reads and writes by index or key. It branches only on the range of a list, and between items that cannot be merged. */
class Indexer {
  constructor(
    private readonly term: Binary,
    private readonly decide: Decide,
  ) {}

  itemAt(collection: Value, key: Value): Value {
    if (collection.kind === 'map') return this.oneOf(casesAt(collection, this.keyOf(key, collection)));
    const [{ items }, index] = this.inRange(collection, key);
    if (isConcrete(index)) return items[Number(index.constant)] as Value;
    return this.oneOf(items.map((item, at) => [isAt(index, at), item]));
  }

  withItemAt(collection: Value, [key, ...inner]: readonly Value[], item: Value): Value {
    if (!key) return item;
    const changed = inner.length > 0 ? this.withItemAt(this.itemAt(collection, key), inner, item) : item;
    if (collection.kind === 'map') return withItem(collection, this.keyOf(key, collection), changed);
    const [{ type, items }, index] = this.inRange(collection, key, inner.length > 0);
    if (isConcrete(index)) return list(type, items.with(Number(index.constant), changed));
    const merged = items.flatMap((old, at) => merge(isAt(index, at), changed, old) ?? []);
    if (merged.length === items.length) return list(type, merged);
    const place = items.findIndex((_, at) => at === items.length - 1 || this.decide(isAt(index, at)));
    return list(type, items.with(place, changed));
  }

  private oneOf(cases: readonly Case[]): Value {
    const isTaken = ([condition]: Case, at: number): boolean => at === cases.length - 1 || this.decide(condition);
    return mergeCases(cases) ?? (cases.find(isTaken) as Case)[1];
  }

  private keyOf(key: Value, map: MapValue): Value {
    if (!isKeyOf(key, map)) throw new Stopped(stuck(this.term, 'a map needs a key like its others', key));
    return key;
  }

  private inRange(collection: Value, index: Value, isChecked = false): [ListValue, Integer] {
    const { term } = this;
    if (collection.kind !== 'list' || term.isTotal)
      throw new Stopped(stuck(term, `\`[\` needs a ${term.isTotal ? 'map' : 'list or a map'}`, collection));
    if (index.kind !== 'int') throw new Stopped(stuck(term, 'a list needs an integer as its index', index));
    const isInside = join('and', [compare('>=', index, zero), compare('<', index, lengthOfList(collection))]);
    if (!isChecked && (collection.items.length === 0 || !this.decide(isInside)))
      throw new Stopped({ kind: 'fails', term });
    return [collection, index];
  }
}

function isAt(index: Integer, place: number): Formula {
  return compare('==', index, constant(BigInt(place)));
}
