import { OrderedMap } from 'immutable';
import {
  add,
  choice,
  compare,
  decided,
  type Formula,
  type Integer,
  integerKey,
  isConcrete,
  join,
  negate,
  nonZero,
  one,
  test,
  zero,
} from '../arithmetic/integer.js';
import type { Unary } from '../core/term.js';
import { intType, type MapType, mapType } from '../core/type.js';
import { leaves, list, type MapEntry, type MapValue, pair, sameValue, type Value } from './value.js';

// A map is its first value and a list of writes. To read it at a symbolic key takes no branch: after `m[x1] := 5`,
// `m[x2]` is the integer `if x2 == x1 then 5 else 0`.

export function filledMap(type: MapType, otherwise: Value, sum: Integer | undefined): MapValue {
  return { kind: 'map', type, otherwise, entries: OrderedMap(), hasPlainKeys: true, sum };
}

/** What `map(M)` makes. Whether it has a sum goes by the text, so that it is the same with symbols and with numbers. */
export function mapMadeBy({ operand, content, hasNoSum }: Unary, otherwise: Value): MapValue {
  const type = content?.kind === 'map' ? content : mapType(intType, intType);
  return filledMap(type, otherwise, operand.kind === 'int' && operand.value === 0n && !hasNoSum ? zero : undefined);
}

export function integersOf(key: Value): Integer[] {
  return leaves(key).filter((leaf) => leaf.kind === 'int');
}

/** Whether a value is an integer or a tuple of them, like the keys that the map has so far. */
export function isKeyOf(key: Value, { entries }: MapValue): boolean {
  const isTuple = (part: Value): boolean =>
    part.kind === 'pair' ? isTuple(part.left) && isTuple(part.right) : part.kind === 'int';
  const other = entries.first()?.key ?? key;
  return isTuple(key) && integersOf(key).length === integersOf(other).length;
}

export function sameKeys(these: readonly Integer[], those: readonly Integer[]): Formula {
  return join(
    'and',
    these.map((integer, at) => compare('==', integer, those[at] as Integer)),
  );
}

/** One thing that a read may give: the item, where the condition holds and that of no earlier case does. */
export type Case = readonly [condition: Formula, item: Value];

/** The newest entry first. The last case has no condition. */
export function casesAt(map: MapValue, key: Value): Case[] {
  const { entries, hasPlainKeys } = map;
  const otherwise = unwrittenAt(map, key);
  const integers = integersOf(key);
  const always = join('and', []);
  if (hasPlainKeys && integers.every(isConcrete)) return [[always, entries.get(textOf(one, key))?.item ?? otherwise]];
  const cases: Case[] = [];
  for (const entry of [...entries.values()].reverse()) {
    const condition = join('and', [nonZero(entry.when), sameKeys(integers, integersOf(entry.key))]);
    if (decided(condition) !== false) cases.push([condition, entry.item]);
    if (decided(condition)) return cases;
  }
  return [...cases, [always, otherwise]];
}

function unwrittenAt({ unwritten, otherwise }: MapValue, key: Value): Value {
  return unwritten ? unwritten(key) : otherwise;
}

/** One value for all the cases. Undefined if they differ in more than their integers. */
export function mergeCases(cases: readonly Case[]): Value | undefined {
  let merged = cases.at(-1)?.[1];
  for (const [condition, item] of cases.slice(0, -1).reverse()) merged &&= merge(condition, item, merged);
  return merged;
}

/** `yes` where the condition holds and `no` elsewhere, if one value can say that. */
export function merge(condition: Formula, yes: Value, no: Value): Value | undefined {
  if (yes === no) return yes;
  if (yes.kind === 'int' && no.kind === 'int') return choice(condition, yes, no);
  if (yes.kind === 'map' && no.kind === 'map') return mergeMaps(condition, yes, no);
  if (yes.kind === 'pair' && no.kind === 'pair') {
    const left = merge(condition, yes.left, no.left);
    const right = merge(condition, yes.right, no.right);
    return left && right && pair(left, right);
  }
  if (yes.kind === 'list' && no.kind === 'list' && yes.items.length === no.items.length) {
    const items = yes.items.flatMap((item, at) => merge(condition, item, no.items[at] as Value) ?? []);
    return items.length === yes.items.length ? list(yes.type, items) : undefined;
  }
  return sameValue(yes, no) ? yes : undefined;
}

/** The oldest entries, which the two share, stay as they are. Each of the others counts only on its own side. */
function mergeMaps(condition: Formula, yes: MapValue, no: MapValue): MapValue | undefined {
  const otherwise = merge(condition, yes.otherwise, no.otherwise);
  if (!otherwise || (yes.sum === undefined) !== (no.sum === undefined)) return undefined;
  const these = [...yes.entries.values()];
  const those = [...no.entries.values()];
  let shared = 0;
  while (shared < these.length && these[shared] === those[shared]) shared++;
  const only = (side: Formula) => (entry: MapEntry) => ({
    ...entry,
    when: test(join('and', [side, nonZero(entry.when)])),
  });
  const entries = [
    ...these.slice(0, shared),
    ...these.slice(shared).map(only(condition)),
    ...those.slice(shared).map(only(negate(condition))),
  ];
  const sum = yes.sum && no.sum && choice(condition, yes.sum, no.sum);
  const either = (key: Value): Value => merge(condition, unwrittenAt(yes, key), unwrittenAt(no, key)) as Value;
  const unwritten = yes.unwritten === no.unwritten ? yes.unwritten : either;
  return entries.reduce(withEntry, { ...filledMap(yes.type, otherwise, sum), unwritten });
}

export function withItem(map: MapValue, key: Value, item: Value): MapValue {
  const old = map.sum && mergeCases(casesAt(map, key));
  const sum = map.sum && old?.kind === 'int' && item.kind === 'int' ? add(add(map.sum, item), old, -1n) : undefined;
  return withEntry({ ...map, sum }, { when: one, key, item });
}

/** The entry counts only where no other does. The map itself, if it has one under the same key already. */
export function withOldestEntry(map: MapValue, entry: MapEntry): MapValue {
  if (map.entries.has(textOf(entry.when, entry.key))) return map;
  return [entry, ...map.entries.values()].reduce(withEntry, filledMap(map.type, map.otherwise, map.sum));
}

function withEntry(map: MapValue, entry: MapEntry): MapValue {
  const { when, key } = entry;
  if (decided(nonZero(when)) === false) return map;
  const text = textOf(when, key);
  const hasPlainKeys = map.hasPlainKeys && [when, ...integersOf(key)].every(isConcrete);
  // Among plain keys the order means nothing, so an entry keeps its place on the screen.
  const others = hasPlainKeys ? map.entries : map.entries.delete(text);
  return { ...map, entries: others.set(text, entry), hasPlainKeys };
}

function textOf(when: Integer, key: Value): string {
  return [when, ...integersOf(key)].map(integerKey).join(' ');
}

/** The map with each of its parts changed. Entries whose keys have become the same number become one. */
export function mapParts(map: MapValue, change: (part: Value) => Value): MapValue {
  const empty = filledMap(map.type, change(map.otherwise), map.sum && (change(map.sum) as Integer));
  const changed = ({ when, key, item }: MapEntry): MapEntry => ({
    when: change(when) as Integer,
    key: change(key),
    item: change(item),
  });
  return [...map.entries.values()].map(changed).reduce(withEntry, empty);
}
