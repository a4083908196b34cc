import { compare, constant, decided } from '../../arithmetic/integer.js';
import { type Cell, unit, type Value } from '../../machine/value.js';
import { updated, valueAt } from './clause.js';
import { packLoosely, share } from './disclosure.js';
import { supply } from './misfits.js';
import { homeOf, isFlat, putInRegion } from './pack.js';
import { assigned, type Loose, type Run } from './run.js';
import type { Region } from './shape.js';
import { adopt, type Slot } from './survey.js';
import { recount } from './tally.js';
import { setCell, takeFromPool, unpackOne } from './unpack.js';

// The machine reads and writes its own store. Just before it does, these functions bring in what the clauses know
// of the cell, or take note of what is written.

export function beforeRead(run: Run, cell: Cell): void {
  const home = homeOf(run, cell);
  if (!home) setCell(run, cell, readSlot(run, slotOf(run, cell)));
  else if (home.kind === 'loose') setCell(run, cell, open(run, home, () => readRegion(run, home.region)).content);
  else if (home.kind === 'member') {
    const { own } = home.instance;
    const integers = home.fields.map((field) => (own ? valueAt(own, field) : run.read(field)));
    setCell(run, cell, unpackOne(run, home.layout, integers));
  }
}

export function beforeWrite(run: Run, cell: Cell, content: Value): void {
  const home = homeOf(run, cell);
  if (!home) writeSlot(run, cell, content);
  else if (home.kind === 'loose') {
    open(run, home, () => unit).content = content;
    putInRegion(run, home.region, content, share);
  } else if (home.kind === 'member') {
    const packed = isFlat(content) ? packLoosely(run, [['', content]]) : undefined;
    if (packed?.layout.key !== home.layout.key) adopt(run.survey.policy.weak, home.site);
    const { instance, fields } = home;
    recount(run, instance.kind, fields, packed.integers, instance.own ?? run.store);
    if (instance.own) instance.own = assigned(instance.own, fields, packed.integers);
    else run.write(fields, packed.integers);
  }
}

/** What to compare in the place of two cells that may be the same one under two names. */
export function identitiesOf(run: Run, a: Cell, b: Cell): readonly [Value, Value] | undefined {
  const [first, second] = [homeOf(run, a), homeOf(run, b)];
  const mayAlias = first?.kind === 'loose' && second?.kind === 'loose' && first.region.key === second.region.key;
  return mayAlias ? [first.identity, second.identity] : undefined;
}

function slotOf({ survey }: Run, cell: Cell): Slot {
  const slot = survey.slots.get(cell);
  if (!slot) throw new Error(`${cell.label} has no slot`);
  return slot;
}

function readSlot(run: Run, { tag, alternatives }: Slot): Value {
  const hasTag = alternatives.size > 1;
  const holds = (index: bigint) => compare('==', run.read(tag), constant(index));
  const { index, layout, fields } = run.choose(
    [...alternatives.values()].filter((each) => !hasTag || run.allows(holds(each.index))),
  );
  if (hasTag) {
    run.assume(holds(index));
    run.store = updated(run.store, [tag], () => constant(index));
  }
  return unpackOne(
    run,
    layout,
    fields.map((field) => run.read(field)),
  );
}

function writeSlot(run: Run, cell: Cell, content: Value): void {
  const { layout, integers } = packLoosely(run, [[cell.label, content]]);
  const { index, fields } = run.survey.slotAlternative(cell, layout);
  const { tag, alternatives } = slotOf(run, cell);
  if (alternatives.size > 1) run.write([tag], [constant(index)]);
  // What the other shapes held is forgotten, so that no invariant speaks of it.
  const unused = [...alternatives.values()].flatMap((each) => each.fields).filter(({ guard }) => guard);
  const junk = run.freshStore();
  run.write(
    unused,
    unused.map((field) => valueAt(junk, field)),
  );
  run.write(fields, integers);
}

/** Settles whether a loose cell is one that this run has used already. */
function open(run: Run, cell: Loose, firstContent: () => Value): Run['opened'][number] {
  const near = run.opened.filter((other) => other.cell.region.key === cell.region.key);
  const same = (other: { readonly cell: Loose }) => compare('==', cell.identity, other.cell.identity);
  const alias =
    near.find((other) => decided(same(other))) ??
    run.choose([...near.filter((other) => run.allows(same(other))), 'none' as const]);
  if (alias !== 'none') {
    run.assume(same(alias));
    return alias;
  }
  for (const other of near) run.assume(compare('!=', cell.identity, other.cell.identity));
  const opened = { cell, content: firstContent() };
  run.opened.push(opened);
  return opened;
}

function readRegion(run: Run, { key, content, site }: Region): Value {
  return site ? takeFromPool(run, run.choose(run.survey.pool(key))) : supply(run, content);
}
