import { constant, symbol, zero } from '../arithmetic/integer.js';
import { inputName, isInputOf } from '../arithmetic/symbols.js';
import { limits, showCount } from '../core/limits.js';
import {
  boolType,
  fitsBool,
  isBool,
  type ListType,
  type MethodType,
  sameType,
  showType,
  type Type,
} from '../core/type.js';
import { unreachable } from '../core/unreachable.js';
import type { ChosenValue, Configuration } from './configuration.js';
import { knownAs, learn, nameOf } from './knowledge.js';
import { type Cell, list, type Named, pair, typeOfMethod, typeOfNamed, unit, type Value } from './value.js';

/** A move that O cannot make, or that has too many forms to list. The message is for the user. */
export class IllegalMove extends Error {}

export interface Supplied {
  readonly value: Value;
  /** The offer with each `any` settled. */
  readonly chosen: ChosenValue;
  readonly configuration: Configuration;
}

/** An offer, or a function that makes one when its place in the move is reached, knowing what came before it. */
export type ValueChooser =
  | Exclude<ChosenValue, { kind: 'pair' | 'list' }>
  | { readonly kind: 'list'; readonly items: readonly ValueChooser[] }
  | { readonly kind: 'pair'; readonly left: ValueChooser; readonly right: ValueChooser }
  | ((type: Type, at: Configuration) => ValueChooser);

export const fresh: ChosenValue = { kind: 'fresh' };

/** What to call new methods: one word, or for a tuple one for each part. */
type MethodLabels = readonly string[];

/** The paper's symval, with typed values and cells: every value of a type that fits what was chosen. */
export function symval(type: Type, chosen: ValueChooser, labels: MethodLabels, from: Configuration): Supplied[] {
  if (typeof chosen === 'function') return symval(type, chosen(type, from), labels, from);
  if (isBool(type)) return booleans(chosen, from);
  if (chosen.kind === 'known') return [{ value: known(type, chosen.name, from), chosen, configuration: from }];
  if (type.kind === 'list' && chosen.kind !== 'int' && chosen.kind !== 'pair') return lists(type, chosen, labels, from);
  if (chosen.kind === 'list') throw new IllegalMove(`a list is not of type ${showType(type)}`);
  if (type.kind === 'pair' && chosen.kind !== 'int') return pairs(type.left, type.right, chosen, labels, from);
  if (chosen.kind === 'int' && type.kind === 'int')
    return [{ value: constant(chosen.value), chosen, configuration: from }];
  if (chosen.kind === 'int' || chosen.kind === 'pair' || type.kind === 'pair' || type.kind === 'list') {
    throw new IllegalMove(`${chosen.kind === 'int' ? chosen.value : 'a pair'} is not of type ${showType(type)}`);
  }
  return freshValues(type, chosen.kind === 'any', labels, from);
}

/** A `bool` has two values, so O plays each as a number, and no symbol. Where nothing is said, it is 0. */
function booleans(chosen: Exclude<ValueChooser, (...inputs: never) => unknown>, from: Configuration): Supplied[] {
  const playing = (value: bigint): Supplied => ({
    value: constant(value),
    chosen: { kind: 'int', value },
    configuration: from,
  });
  if (chosen.kind === 'any') return [playing(0n), playing(1n)];
  if (chosen.kind === 'fresh') return [playing(0n)];
  if (chosen.kind === 'int' && fitsBool(chosen.value, boolType)) return [playing(chosen.value)];
  throw new IllegalMove('O plays only 0 or 1 for a bool');
}

/** With `mayAlias`, the cells that O knows already are among them, and the methods that it compares or that may raise. */
function freshValues(
  type: Exclude<Type, { kind: 'pair' | 'list' }>,
  mayAlias: boolean,
  labels: MethodLabels,
  from: Configuration,
): Supplied[] {
  switch (type.kind) {
    case 'ref':
      return [freshCell(type.content, from), ...(mayAlias ? aliases(type.content, from) : [])];
    case 'method':
      return [
        introduce({ kind: 'abstract', id: from.made + 1, label: labels.join('_'), type }, from),
        ...(mayAlias ? knownMethods(type, from) : []),
      ];
    case 'map':
      throw new IllegalMove('a map does not cross to the other side');
    case 'unit':
      return [{ value: unit, chosen: fresh, configuration: from }];
    case 'int': {
      if (type.isZeroUnlessGiven) return [{ value: zero, chosen: fresh, configuration: from }];
      const symbols = from.symbols + 1;
      return [{ value: symbol(inputName(symbols)), chosen: fresh, configuration: { ...from, symbols } }];
    }
    default:
      return unreachable(type);
  }
}

function pairs(
  leftType: Type,
  rightType: Type,
  chosen: Exclude<ValueChooser, (...inputs: never) => unknown>,
  labels: MethodLabels,
  from: Configuration,
): Supplied[] {
  const chosenLeft = chosen.kind === 'pair' ? chosen.left : chosen;
  const chosenRight = chosen.kind === 'pair' ? chosen.right : chosen;
  const labelsLeft = labels.length > 1 ? labels.slice(0, -1) : labels;
  return expand(symval(leftType, chosenLeft, labelsLeft, from), (left) =>
    symval(rightType, chosenRight, labels.slice(-1), left.configuration).map((right) => ({
      value: pair(left.value, right.value),
      chosen: { kind: 'pair', left: left.chosen, right: right.chosen },
      configuration: right.configuration,
    })),
  );
}

/** Where nothing is said, a list is empty. */
function lists(
  type: ListType,
  chosen: Exclude<ValueChooser, (...inputs: never) => unknown>,
  labels: MethodLabels,
  from: Configuration,
): Supplied[] {
  const choosers =
    chosen.kind === 'list'
      ? chosen.items
      : Array<ValueChooser>(chosen.kind === 'any' ? chosen.longestList : 0).fill(chosen);
  let ways = [{ items: [] as Supplied[], configuration: from }];
  const shorter: typeof ways = [];
  for (const chooser of choosers) {
    if (chosen.kind === 'any') shorter.push(...ways);
    ways = expand(ways, ({ items, configuration }) =>
      symval(type.item, chooser, labels, configuration).map((item) => ({
        items: [...items, item],
        configuration: item.configuration,
      })),
    );
  }
  return [...shorter, ...ways].map(({ items, configuration }) => ({
    value: list(
      type,
      items.map(({ value }) => value),
    ),
    chosen: { kind: 'list', items: items.map((item) => item.chosen) },
    configuration,
  }));
}

/** `flatMap`, refusing to list more ways than the limit. */
export function expand<From, To>(ways: readonly From[], each: (way: From) => readonly To[]): To[] {
  const all: To[] = [];
  for (const way of ways) {
    for (const result of each(way)) all.push(result);
    if (all.length > limits.aliasings) {
      throw new IllegalMove(
        `O has more than ${showCount(limits.aliasings)} ways to choose the cells, bools and lists of one move`,
      );
    }
  }
  return all;
}

function introduce(named: Named, from: Configuration): Supplied {
  const configuration = { ...from, made: named.id, known: learn(named, from.known, from.build) };
  return { value: named, chosen: fresh, configuration };
}

/** It holds `()` only until O overwrites the shared cells, later in the same move. */
function freshCell(content: Type, from: Configuration): Supplied {
  const cell: Cell = { kind: 'cell', id: from.made + 1, label: 'cell', address: from.store.size, content };
  return introduce(cell, { ...from, store: from.store.push(unit) });
}

function aliases(content: Type, configuration: Configuration): Supplied[] {
  const cells = configuration.known.shared.toArray().filter((cell) => sameType(cell.content, content));
  return cells.map((cell) => again(cell, configuration));
}

function knownMethods(type: MethodType, from: Configuration): Supplied[] {
  const {
    build,
    known: { abstract, disclosed },
  } = from;
  const { raisers } = build.features;
  const isCompared = build.program.library.comparedTypes?.some((compared) => sameType(compared, type));
  if (!isCompared && raisers.size === 0) return [];
  return [...abstract, ...disclosed, ...build.interface.values()]
    .filter((method) => isCompared || (method.kind === 'closure' && raisers.has(method.lambda)))
    .filter((method) => sameType(typeOfMethod(method), type))
    .map((method) => again(method, from));
}

function again(value: Named, configuration: Configuration): Supplied {
  return { value, chosen: { kind: 'known', name: nameOf(value, configuration) }, configuration };
}

function known(type: Type, name: string, from: Configuration): Value {
  if (type.kind === 'int' && isInputOf(name, from)) return symbol(name);
  const named = knownAs(name, from);
  if (!named) throw new IllegalMove(`O does not know a value of type ${showType(type)} named ${name}`);
  const found = typeOfNamed(named);
  if (!sameType(found, type)) throw new IllegalMove(`${name} has type ${showType(found)}, not ${showType(type)}`);
  return named;
}
