import { intType, isBool, type ListType, type MapType, sameType, type Type } from '../../src/core/type.js';
import type { Dice } from './random-dice.js';
import { including, type Known, type Scope } from './random-scope.js';
import type { TermWriter } from './random-terms.js';

type Collection = ListType | MapType;

/** Writes the terms that make, read and change maps and lists. */
export class CollectionWriter {
  constructor(
    private readonly terms: TermWriter,
    private readonly dice: Dice,
    /** Whether an index may be out of range. */
    private readonly mayFail: boolean,
  ) {}

  list(type: ListType, scope: Scope, depth: number): string {
    const { dice, terms } = this;
    const ready = scope.filter((known) => sameType(known.type, type));
    const old = (): string => dice.pick(ready).text;
    const item = (): string => terms.value(type.item, scope, Math.min(depth, 0));
    return dice.weighted([
      [1, () => '[]'],
      [3, () => `[${dice.some(1, 2, item).join(', ')}]`],
      [ready.length > 0 && 2, old],
      [ready.length > 0 && 6, () => `(${old()} ++ [${item()}])`],
      [ready.length > 1 && 1, () => `(${old()} ++ ${old()})`],
      [ready.length > 0 && 3, () => `${dice.pick(['take', 'drop'])}(${old()}, ${terms.integer(scope, 0)})`],
    ]);
  }

  /** A map of integers begins as `map(0)`, so that it has a sum. */
  map(type: MapType, scope: Scope, depth: number): string {
    const ready = scope.filter((known) => sameType(known.type, type));
    if (ready.length > 0 && this.dice.percent(60)) return this.dice.pick(ready).text;
    return `map(${sameType(type.item, intType) ? '0' : this.terms.value(type.item, scope, depth)})`;
  }

  integer(scope: Scope): string {
    const { dice } = this;
    const { text, type } = dice.pick(collectionsIn(scope));
    const { item } = type as Collection;
    const part = (): Known => ({ text: `${text}[${this.index(type as Collection, scope)}]`, type: item });
    if (type.kind === 'list')
      return this.mayFail && item.kind === 'int' && dice.percent(25) ? part().text : `len(${text})`;
    if (item.kind === 'int') return !isBool(item) && dice.percent(30) ? `sum(${text})` : part().text;
    if (item.kind === 'pair') return `(fst (${part().text}))`;
    return isCollection(item) ? this.integer([...scope.filter((known) => !isCollection(known.type)), part()]) : '1';
  }

  /** Takes an item out, and does something with it. */
  use(scope: Scope, depth: number): string {
    const { dice, terms } = this;
    const { text, type } = dice.pick(collectionsIn(scope));
    const item = { text: terms.fresh('v'), type: (type as Collection).item };
    const index = this.index(type as Collection, scope);
    const use = `(let ${item.text} = ${text}[${index}] in ${this.withItem(item, scope, depth)})`;
    if (type.kind === 'map' || (this.mayFail && dice.percent(20))) return use;
    return `(if ${index} >= 0 && ${index} < len(${text}) then ${use} else ())`;
  }

  withItem(item: Known, outer: Scope, depth: number): string {
    const scope = including(outer, item);
    if (item.type.kind === 'method' && this.dice.percent(70)) return `(${this.terms.call(item, scope, 0)}; ())`;
    return this.terms.statement(scope, depth);
  }

  write(scope: Scope, depth: number): string {
    const { dice, terms } = this;
    const cell = dice.pick(collectionCellsIn(scope));
    let type = (cell.type as Extract<Type, { kind: 'ref' }>).content;
    if (type.kind === 'list' && !(this.mayFail && dice.percent(20)))
      return `${cell.text} := ${this.list(type, scope, depth)}`;
    let place = cell.text;
    while (isCollection(type) && (place === cell.text || (type.kind === 'map' && dice.percent(85)))) {
      place += `[${this.index(type, scope)}]`;
      type = type.item;
    }
    if (sameType(type, intType) && dice.percent(60))
      return `${place} := !${place} ${dice.pick(['+', '+', '-'])} ${dice.percent(40) ? terms.integer(scope, 0) : 1}`;
    const read = { text: `(!${place})`, type };
    return `${place} := ${terms.value(type, type.kind === 'list' ? [...scope, read] : scope, Math.min(depth, 0))}`;
  }

  private index(type: Collection, scope: Scope): string {
    return this.key(type.kind === 'map' ? type.key : intType, scope);
  }

  private key(type: Type, scope: Scope): string {
    if (type.kind === 'pair') return `(${this.key(type.left, scope)}, ${this.key(type.right, scope)})`;
    // The names bound last are the likeliest to be symbols.
    const latest = scope.filter((known) => known.type.kind === 'int').slice(-2);
    return latest.length > 0 && this.dice.percent(65) ? this.dice.pick(latest).text : String(this.dice.below(2));
  }
}

function isCollection(type: Type): type is Collection {
  return type.kind === 'list' || type.kind === 'map';
}

export function collectionsIn(scope: Scope): Scope {
  return scope.filter(({ type }) => isCollection(type));
}

export function collectionCellsIn(scope: Scope): Scope {
  return scope.filter(({ type }) => type.kind === 'ref' && isCollection(type.content));
}
