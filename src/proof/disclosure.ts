import { read } from '../machine/configuration.js';
import { compare, one, zero } from '../machine/integer.js';
import { type Cell, type Closure, leaves, type Value } from '../machine/value.js';
import { idle, type Store, updated, type Variable, valueAt } from './clause.js';
import { homeOf, isFlat, type Labelled, loosen, type Packed, pack, putInPool } from './pack.js';
import { assigned, type Instance, type Run } from './run.js';
import { fits, type Region, sharedRegion } from './shape.js';
import { adopt, type ObjectKind } from './survey.js';
import { unfold, unpack } from './unpack.js';

// The paper's condition (PC): what O gains when a move carries a value.

export function disclose(run: Run, value: Value): void {
  const parts = leaves(value);
  for (const part of parts) if (part.kind === 'cell') shareCell(run, part);
  const isNew = (closure: Closure): boolean =>
    !run.disclosed.has(closure.id) && !run.at.build.publics.includes(closure);
  const closures = [...new Set(parts.filter((part) => part.kind === 'closure'))].filter(isNew);
  const withCells: Closure[] = [];
  for (const closure of closures.map((each) => unfold(run, each))) {
    if (packObject(run, [closure]).cells.length > 0) withCells.push(closure);
    else handOver(run, [closure]);
  }
  if (withCells.length > 0) handOver(run, withCells);
}

function shareCell(run: Run, cell: Cell): void {
  const { policy } = run.survey;
  const home = homeOf(run, cell);
  if (!home) adopt(policy.shared, cell);
  if (home.kind === 'member') adopt(policy.weak, home.site);
  if (home.kind === 'exact') loosen(run, cell, sharedRegion(cell.content), share);
  else if (home.region.site) adopt(policy.shared, home.region.site);
}

/** A value in a shared cell is taken to be disclosed at once. If it has the cell's type, O could have put it there. */
export function share(run: Run, region: Region, content: Value): void {
  disclose(run, content);
  if (!fits(content, region.content)) putInPool(run, region.key, ['cell', content], 'in every shared cell', share);
}

/** Packs values that are going where any code may find them. */
export function packLoosely(run: Run, values: Labelled): Packed {
  return pack(run, values, { keeps: () => false, share });
}

function packObject(run: Run, closures: readonly Closure[]): Packed {
  const values = closures.map((closure) => [closure.label, closure] as const);
  const { weak } = run.survey.policy;
  return pack(run, values, { keeps: (cell, site) => !weak.has(site) && isFlat(read(run.at, cell)), share });
}

function handOver(run: Run, closures: readonly Closure[]): void {
  const packed = packObject(run, closures);
  const label = closures.map((closure) => closure.label).join(' and ');
  const kind = run.survey.kind(packed.layout, label, packed.cells.length > 0);
  for (const { id } of closures) run.disclosed.add(id);
  const [variables, values] = [variablesOf(kind), [one, ...packed.integers]];
  // Objects with no fields are all alike, so there is nothing to choose.
  const isPlain = kind.fields.length === 0;
  const isFollowed = isPlain || run.choose([true, false]);
  if (isFollowed && !isPlain) run.assume(compare('==', run.read(kind.held), zero));
  if (isFollowed) run.write(variables, values);
  if (kind.hasCells) hold(run, kind, packed, isFollowed ? undefined : assigned(run.store, variables, values));
}

function variablesOf({ held, fields }: ObjectKind): Variable[] {
  return [held, ...fields];
}

function hold(run: Run, kind: ObjectKind, { cells }: Packed, own: Store | undefined): Instance {
  const mutable = new Set<Variable>();
  const instance: Instance = { kind, mutable, own };
  for (const { cell, site, offset } of cells) {
    const { layout } = packLoosely(run, [['', read(run.at, cell)]]);
    const fields = kind.fields.slice(offset, offset + layout.names.length);
    for (const field of fields) mutable.add(field);
    run.homes.set(cell.id, { kind: 'member', site, instance, layout, fields });
  }
  run.instances.push(instance);
  return instance;
}

/** The closures of some object that O holds now: the one that the store follows, or another that it could have. */
export function heldClosures(run: Run, kind: ObjectKind): readonly Closure[] {
  // An object that cannot change is the same to the store whether it is followed or not, so one case covers both.
  const isFollowed = kind.fields.length === 0 || (kind.hasCells && run.choose([true, false]));
  const own = isFollowed ? undefined : run.freshStore();
  run.assume(compare('==', valueAt(own ?? run.store, kind.held), one));
  const fields = kind.fields.map((field) => valueAt(own ?? run.store, field));
  const closures = unpack(run, kind.layout, fields).values as readonly Closure[];
  for (const { id } of closures) run.disclosed.add(id);
  const instance = hold(run, kind, packObject(run, closures), own);
  if (own) run.given({ predicate: idle, locals: [], stores: [viewOf(instance, run.store)] });
  return closures;
}

/** The store as it would be if it followed this object. */
export function viewOf({ kind, own }: Instance, store: Store): Store {
  return own ? updated(store, variablesOf(kind), (variable) => valueAt(own, variable)) : store;
}

/** Lets O act. Gives the stores before and after: the real pair, then the pair as each other object sees it. */
export function yieldControl(run: Run): (readonly [Store, Store])[] {
  const before = run.store;
  const unchanged = ({ kind, mutable }: Instance): Variable[] => variablesOf(kind).filter((each) => !mutable.has(each));
  const renewed = (store: Store, kept: readonly Variable[]): Store =>
    updated(run.freshStore(), kept, (variable) => valueAt(store, variable));
  run.store = renewed(before, run.instances.filter(({ own }) => !own).flatMap(unchanged));
  const others = run.instances.flatMap((instance) => {
    if (!instance.own) return [];
    const from = viewOf(instance, before);
    instance.own = renewed(instance.own, unchanged(instance));
    return [[from, viewOf(instance, run.store)] as const];
  });
  if (run.procedure && !run.procedure.effects.callsBack) {
    run.procedure.effects.callsBack = true;
    run.survey.grew = true;
  }
  return [[before, run.store], ...others];
}
