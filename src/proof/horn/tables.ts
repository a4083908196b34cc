import {
  compare,
  decided,
  type Formula,
  type Integer,
  integerKey,
  join,
  negate,
  symbol,
} from '../../arithmetic/integer.js';
import { substitute, substituteFormula, symbolsOf } from '../../arithmetic/model.js';
import { sameKeys } from '../../machine/maps.js';
import { keyName } from '../encode/clause.js';

// Gets rid of the tables in a clause, so that its predicates take integers alone.
//
// A predicate about a map `m` becomes one about a followed key `a` and the item `m[a]`, and is read "for all a". So a
// clause must give its head at any key, and may use each premise at as many keys as it likes. It uses those at which
// the path reads. Each entry of a table then gets a symbol, and two entries of one table at equal keys are equal.
//
// Say `withdraw(who)` sets `m[who]` to 0. To give `idle(a, if a == who then 0 else m[a])`, its clause has both
// `idle(a, m[a])` and `idle(who, m[who])`. Every real run is still a derivation: take for each table the real map. The
// converse fails, since no fact relates two items. Following two keys at once says more, and costs more.

/** A fact before its tables are gone. `arities` has, for each value, the number of keys that it depends on. */
export interface TabledFact {
  readonly values: readonly Integer[];
  readonly arities: readonly number[];
}

type Keys = readonly Integer[];

interface Entry {
  readonly keys: Keys;
  readonly symbol: Integer;
}

/** Past this many places for one premise, the later ones are left out. That only allows more. */
const mostPlaces = [12, 5];

export class TableRemover {
  readonly equations: Formula[] = [];
  /** The entries that have a symbol, by table. */
  private readonly entries = new Map<string, Map<string, Entry>>();
  private count = 0;

  constructor(private readonly copies: number) {}

  formula(formula: Formula): Formula {
    return substituteFormula(formula, () => undefined, this.read);
  }

  head(fact: TabledFact): Integer[] {
    return this.instance(fact, this.followedKeys(fact));
  }

  /** Call for the last premise first: to use one may read the tables of those before it. */
  premises(fact: TabledFact): Integer[][] {
    const followed = this.followedKeys(fact);
    const [padding = []] = followed;
    if (padding.length === 0) return [this.instance(fact, followed)];
    const places = this.placesRead(fact)
      .slice(0, mostPlaces[this.copies - 1])
      .map((keys) => padding.map((key, at) => keys[at] ?? key));
    if (places.length === 0) return [this.instance(fact, followed)];
    if (this.copies === 1 || places.length === 1)
      return places.map((keys) =>
        this.instance(
          fact,
          followed.map(() => keys),
        ),
      );
    return places.flatMap((first) =>
      places.filter((second) => second !== first).map((second) => this.instance(fact, [first, second])),
    );
  }

  /** The most keys at which any one table is read. */
  get mostReads(): number {
    return Math.max(0, ...[...this.entries.values()].map(({ size }) => size));
  }

  private followedKeys({ arities }: TabledFact): Keys[] {
    const count = Math.max(0, ...arities);
    return Array.from({ length: this.copies }, (_, copy) =>
      Array.from({ length: count }, (_, place) => symbol(`key${copy}_${place}`)),
    );
  }

  /** The plain values, and then for each copy its keys and the items at them. */
  private instance({ values, arities }: TabledFact, places: readonly Keys[]): Integer[] {
    const at = (keys: Keys, isItem: boolean): Integer[] => {
      const byName = new Map(keys.map((key, place) => [keyName(place), key]));
      return values
        .filter((_, index) => Boolean(arities[index]) === isItem)
        .map((value) => substitute(value, (name) => byName.get(name), this.read));
    };
    return [...at([], false), ...places.flatMap((keys) => [...keys, ...at(keys, true)])];
  }

  /** The keys at which this fact's tables have been read, but for those that only begin another's. */
  private placesRead({ values, arities }: TabledFact): Keys[] {
    const tables = values.filter((_, index) => arities[index]).flatMap(symbolsOf);
    const places = new Map(tables.flatMap((table) => [...(this.entries.get(table) ?? [])]));
    const texts = [...places.keys()];
    return [...places]
      .filter(([text]) => !texts.some((other) => other.startsWith(`${text};`)))
      .map(([, { keys }]) => keys);
  }

  private readonly read = (table: string, keys: Keys): Integer => {
    const known = this.entries.get(table) ?? new Map<string, Entry>();
    this.entries.set(table, known);
    const text = keys.map(integerKey).join(';');
    const earlier = known.get(text);
    if (earlier) return earlier.symbol;
    const entry = symbol(`e${this.count++}`);
    for (const other of known.values()) {
      const equation = join('or', [negate(sameKeys(keys, other.keys)), compare('==', entry, other.symbol)]);
      if (decided(equation) !== true) this.equations.push(equation);
    }
    known.set(text, { keys, symbol: entry });
    return entry;
  };
}
