import { compare, constant, decided } from '../../arithmetic/integer.js';
import { type Cell, unit, type Value } from '../../machine/value.js';
import { updated, valueAt } from './clause.js';
import { packLoosely, share } from './disclosure.js';
import { type GlobalSlot, widenAndRestart } from './inventory.js';
import { supply } from './misfits.js';
import { homeOf, isFlat, putInRegion } from './pack.js';
import { assigned, type Loose, type PathEncoder } from './path-encoder.js';
import type { Region } from './shape.js';
import { recount } from './tally.js';
import { setCell, takeFromPool, unpackOne } from './unpack.js';

// The machine reads and writes its own store. Just before it does, these functions bring in what the clauses know
// of the cell, or take note of what is written.

export function beforeRead(path: PathEncoder, cell: Cell): void {
  const home = homeOf(path, cell);
  if (!home) setCell(path, cell, readSlot(path, slotOf(path, cell)));
  else if (home.kind === 'loose') setCell(path, cell, open(path, home, () => readRegion(path, home.region)).content);
  else if (home.kind === 'member') {
    const { own } = home.instance;
    const integers = home.fields.map((field) => (own ? valueAt(own, field) : path.read(field)));
    setCell(path, cell, unpackOne(path, home.layout, integers));
  }
}

export function beforeWrite(path: PathEncoder, cell: Cell, content: Value): void {
  const home = homeOf(path, cell);
  if (!home) writeSlot(path, cell, content);
  else if (home.kind === 'loose') {
    open(path, home, () => unit).content = content;
    path.writeIn([home.region.key]);
    putInRegion(path, home.region, content, share);
  } else if (home.kind === 'member') {
    const packed = isFlat(content) ? packLoosely(path, [['', content]]) : undefined;
    if (packed?.layout.key !== home.layout.key) widenAndRestart(path.inventory.policy.weak, home.site);
    const { instance, fields } = home;
    recount(path, instance.kind, fields, packed.integers, instance.own ?? path.store);
    if (instance.own) instance.own = assigned(instance.own, fields, packed.integers);
    else path.write(fields, packed.integers);
  }
}

/** What to compare in the place of two cells that may be the same one under two names. */
export function identitiesOf(path: PathEncoder, a: Cell, b: Cell): readonly [Value, Value] | undefined {
  const first = homeOf(path, a);
  const second = homeOf(path, b);
  const mayAlias = first?.kind === 'loose' && second?.kind === 'loose' && first.region.key === second.region.key;
  return mayAlias ? [first.identity, second.identity] : undefined;
}

function slotOf({ inventory }: PathEncoder, cell: Cell): GlobalSlot {
  const slot = inventory.slots.get(cell);
  if (!slot) throw new Error(`${cell.label} has no slot`);
  return slot;
}

function readSlot(path: PathEncoder, { tag, alternatives }: GlobalSlot): Value {
  const hasTag = alternatives.size > 1;
  const holds = (index: bigint) => compare('==', path.read(tag), constant(index));
  const { index, layout, fields } = path.choose(
    [...alternatives.values()].filter((each) => !hasTag || path.allows(holds(each.index))),
  );
  if (hasTag) {
    path.assume(holds(index));
    path.store = updated(path.store, [tag], () => constant(index));
  }
  return unpackOne(
    path,
    layout,
    fields.map((field) => path.read(field)),
  );
}

function writeSlot(path: PathEncoder, cell: Cell, content: Value): void {
  const { layout, integers } = packLoosely(path, [[cell.label, content]]);
  const { index, fields } = path.inventory.slotAlternative(cell, layout);
  const { tag, alternatives } = slotOf(path, cell);
  if (alternatives.size > 1) path.write([tag], [constant(index)]);
  // What the other shapes held is forgotten, so that no invariant speaks of it.
  const unused = [...alternatives.values()].flatMap((each) => each.fields).filter(({ guard }) => guard);
  const junk = path.freshStore();
  path.write(
    unused,
    unused.map((field) => valueAt(junk, field)),
  );
  path.write(fields, integers);
}

/** Settles whether a loose cell is one that this path has used already. */
function open(path: PathEncoder, cell: Loose, firstContent: () => Value): PathEncoder['opened'][number] {
  const near = path.opened.filter((other) => other.cell.region.key === cell.region.key);
  const same = (other: { readonly cell: Loose }) => compare('==', cell.identity, other.cell.identity);
  const alias =
    near.find((other) => decided(same(other))) ??
    path.choose([...near.filter((other) => path.allows(same(other))), 'none' as const]);
  if (alias !== 'none') {
    path.assume(same(alias));
    return alias;
  }
  for (const other of near) path.assume(compare('!=', cell.identity, other.cell.identity));
  const opened = { cell, content: firstContent() };
  path.opened.push(opened);
  return opened;
}

function readRegion(path: PathEncoder, { key, content, site }: Region): Value {
  return site ? takeFromPool(path, path.choose(path.inventory.pool(key))) : supply(path, content);
}
