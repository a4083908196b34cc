import { compare, constant, type Integer, join, one, symbol } from '../../arithmetic/integer.js';
import { inputName } from '../../arithmetic/symbols.js';
import type { Bounds } from '../../core/bounds.js';
import { keysAndItem } from '../../machine/collections.js';
import { type Configuration, type Redex, read } from '../../machine/configuration.js';
import { given } from '../../machine/foreign.js';
import { isKeyOf, withOldestEntry } from '../../machine/maps.js';
import type { Outcome } from '../../machine/outcome.js';
import { step } from '../../machine/step.js';
import { type Cell, type MapValue, pair, type Value } from '../../machine/value.js';
import { isUnknown, isUnknownMap, spelledOut, unknownInteger } from '../merging/unknowns.js';

// The machine knows nothing of unknown values. Just before a rule would look at one, a fresh symbol takes its place.
//
// An unknown map gets an entry for each key that is looked up, under all the entries that it has. So `m[x1]` is a fresh
// x2, and then `m[x3]` is `if x3 == x1 then x2 else x4`. Every real map gives some such values. The entry goes back into
// the global that the map came from, while that still holds it. Where it cannot, a second look gives another symbol,
// which only allows more.

/** The contents of blurred globals that nothing has looked at. Each stands for another value every time that it is put back. */
const blanks = new WeakSet<Value>([unknownInteger]);
/** The address that an unknown map was last read from. */
const homes = new WeakMap<Value, number>();

/** What stands for every value of the same form as this one, which has only integers, units, pairs and maps. */
export function blankLike(value: Value): Value {
  const blank = unknownLike(value);
  if (blank.kind !== 'unit') blanks.add(blank);
  return blank;
}

export function unknownLike(value: Value): Value {
  if (value.kind === 'pair') return pair(unknownLike(value.left), unknownLike(value.right));
  if (value.kind !== 'map') return value.kind === 'int' ? unknownInteger : value;
  const otherwise = unknownLike(value.otherwise);
  return { ...value, otherwise, entries: value.entries.clear(), hasPlainKeys: true, sum: value.sum && unknownInteger };
}

/** `step`, for a configuration that may hold unknown values. */
export function stepBlurred(from: Configuration, bounds: Bounds): Outcome {
  const { control } = from;
  // Whatever a global holds, it is within its type.
  if (
    control.kind === 'redex' &&
    control.term.kind === 'let' &&
    control.term.binder?.range &&
    control.first.kind === 'int'
  ) {
    const [least, most] = control.term.binder.range;
    const isWithin = join('and', [
      compare('>=', control.first, constant(least)),
      compare('<=', control.first, constant(most)),
    ]);
    return step(given(from, control.term, isWithin), bounds);
  }
  const isLook = control.kind === 'redex' && (control.first.kind === 'cell' || control.first.kind === 'map');
  return step(isLook ? new Speller(from).spellOut(control) : from, bounds);
}

/** With fresh symbols and unknown maps in a global. */
export function withAnything(at: Configuration, { address, blank }: { address: number; blank: Value }): Configuration {
  const speller = new Speller(at);
  const content = speller.opened(blank);
  return { ...speller.at, store: at.store.set(address, content) };
}

class Speller {
  constructor(public at: Configuration) {}

  spellOut(focus: Redex): Configuration {
    const { term, first, second } = focus;
    const operator = term.kind === 'unary' || term.kind === 'binary' ? term.operator : undefined;
    if (first.kind === 'cell' && (operator === '!' || operator === '[]:='))
      this.openCell(first, operator === '!' ? undefined : keysAndItem(second)[0][0]);
    if (first.kind !== 'map') return this.at;
    if (operator === 'sum') this.replaceMap(focus, this.opened(first));
    if (operator === '[]') this.replaceMap(focus, this.withKey(first, second));
    if (operator === 'update' && second.kind === 'pair') this.replaceMap(focus, this.withKey(first, second.left));
    return this.at;
  }

  /** A write to a key looks at the old item too, to keep the sum. */
  private openCell(cell: Cell, key: Value | undefined): void {
    const held = read(this.at, cell);
    const opened = blanks.has(held) ? this.opened(held) : held;
    const content = key && opened.kind === 'map' ? this.withKey(opened, key) : opened;
    if (content.kind === 'map') homes.set(content, cell.address);
    if (content !== held) this.at = { ...this.at, store: this.at.store.set(cell.address, content) };
  }

  private replaceMap(focus: Redex, first: Value): void {
    const map = focus.first;
    if (first === map) return;
    const home = homes.get(map);
    const { store } = this.at;
    const isAtHome = home !== undefined && store.get(home) === map;
    this.at = { ...this.at, control: { ...focus, first }, store: isAtHome ? store.set(home, first) : store };
  }

  private withKey(map: MapValue, key: Value): MapValue {
    if (!isUnknownMap(map) || !isKeyOf(key, map)) return map;
    const known = withOldestEntry(map, { when: one, key, item: this.opened(map.otherwise) });
    return known === map ? map : spelledOut(map, known);
  }

  /** With a fresh symbol for each unknown integer, but for the items of maps. */
  opened(value: Value): Value {
    if (value.kind === 'pair') return pair(this.opened(value.left), this.opened(value.right));
    if (value.kind === 'map') return { ...value, sum: value.sum && this.known(value.sum) };
    return value.kind === 'int' ? this.known(value) : value;
  }

  private known(integer: Integer): Integer {
    if (!isUnknown(integer)) return integer;
    const symbols = this.at.symbols + 1;
    this.at = { ...this.at, symbols };
    return symbol(inputName(symbols));
  }
}
