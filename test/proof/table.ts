import { symbolsOf } from '../../src/arithmetic/model.js';

/** Concrete runs use small keys, so two tables that agree at these are taken to be the same. */
const someKeys = [-2n, -1n, 0n, 1n, 2n, 3n, 4n, 5n];

function placesOf(arity) {
  return arity === 0 ? [[]] : placesOf(arity - 1).flatMap((keys) => someKeys.map((key) => [...keys, key]));
}

/** How many keys an integer of the clauses depends on. */
export function arityOf(integer) {
  return Math.max(0, ...symbolsOf(integer).map((name) => (/^k\d+$/.test(name) ? Number(name.slice(1)) + 1 : 0)));
}

/** A number for each tuple of keys: what a derived fact has where its predicate takes all the items of a collection. */
export class Table {
  private readonly known = new Map();

  constructor(
    readonly arity,
    private readonly calculate,
  ) {}

  static of(value) {
    return value instanceof Table ? value : new Table(0, () => value);
  }

  at(keys) {
    const text = String(keys.slice(0, this.arity));
    if (!this.known.has(text)) this.known.set(text, this.calculate(keys));
    return this.known.get(text);
  }

  equals(other) {
    return placesOf(Math.max(this.arity, other.arity)).every((keys) => this.at(keys) === other.at(keys));
  }

  toString() {
    return `[${placesOf(this.arity).map((keys) => this.at(keys))}]`;
  }
}
