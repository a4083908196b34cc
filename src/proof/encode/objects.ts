import { compare, one, zero } from '../../arithmetic/integer.js';
import type { Cell, Closure } from '../../machine/value.js';
import { idle, type Store, type StoreVariable, Uncovered, updated, valueAt } from './clause.js';
import type { ObjectKind } from './inventory.js';
import type { Packed } from './pack.js';
import { assigned, type Instance, type PathEncoder } from './path-encoder.js';
import { countIn, recount } from './tally.js';
import { nth, unpack } from './unpack.js';

// O may hold any number of objects of one kind, but a predicate takes a fixed number of integers. So the store follows
// at most one object of each kind, chosen freely when it is disclosed. A play with the counters a and b then has three
// derivations: one follows a, one follows b, and one neither. When O calls b in the one that follows a, the clause gets
// b's fields from a second premise, b's view: the same store with b's fields in the place of a's. That premise holds,
// because it is just what the derivation that follows b has at the same point.
//
// So the derivations of one play must agree on everything but the followed fields. In particular each must give every
// value the same shape. Nothing that the encoder decides may depend on which object is followed, not even by way of
// whether a field is a number in one derivation and a symbol in another.
//
// Closures that use the cells of an older object are its children, and are followed only if it is. So a child's
// view is its parent's view, with the child's own fields on top: what the derivation that follows both has.

/** Closures that one move discloses. */
export interface Parcel {
  readonly closures: readonly Closure[];
  readonly packed: Packed;
  readonly parent: Instance | undefined;
}

export function handOver(path: PathEncoder, { closures, packed, parent }: Parcel, isPutInCell: boolean): void {
  const kind = path.inventory.kind(packed, parent?.kind);
  kind.isPutInCell ||= isPutInCell;
  for (const { id } of closures) path.disclosed.add(id);
  recount(path, kind, kind.fields, packed.integers);
  const variables = variablesOf(kind);
  const values = [one, ...packed.integers];
  // The derivation that follows this parent always follows a plain child too, and the view must agree with it.
  if (parent?.own && isPlain(kind)) parent.own = assigned(parent.own, variables, values);
  const isFollowed = !parent?.own && (isPlain(kind) || path.choose([true, false]));
  if (isFollowed && !isPlain(kind)) path.assume(compare('==', path.read(kind.held), zero));
  if (isFollowed) path.write(variables, values);
  const cells = packed.cells.map(({ cell }) => cell);
  if (cells.length === 0) return;
  hold(path, { kind, cells, parent, own: isFollowed ? undefined : assigned(path.freshStore(), variables, values) });
}

/** Objects with no fields and no cells are all alike, so there is nothing to choose among them. */
function isPlain({ fields, cells }: ObjectKind): boolean {
  return fields.length === 0 && cells.length === 0;
}

function variablesOf({ held, fields }: ObjectKind): StoreVariable[] {
  return [held, ...fields];
}

function hold(path: PathEncoder, object: Omit<Instance, 'fixed'>): Instance {
  const { kind, cells } = object;
  const mutable = new Set(kind.cells.flatMap(({ fields }) => fields));
  const instance: Instance = { ...object, fixed: variablesOf(kind).filter((each) => !mutable.has(each)) };
  for (const [at, { id }] of cells.entries()) path.homes.set(id, { kind: 'member', instance, ...nth(kind.cells, at) });
  path.instances.push(instance);
  return instance;
}

/** The closures of some object that O holds now: the one that the store follows, or another that it could have. */
export function heldClosures(path: PathEncoder, kind: ObjectKind): readonly Closure[] {
  const parent = kind.parent && pick(path, kind.parent, undefined).instance;
  if (!parent?.own || kind.cells.length > 0) return pick(path, kind, parent).closures;
  parent.fixed.push(...variablesOf(kind));
  return open(path, kind, parent.own, parent.cells).closures;
}

interface OpenedObject {
  readonly closures: readonly Closure[];
  readonly cells: readonly Cell[];
}

function pick(
  path: PathEncoder,
  kind: ObjectKind,
  parent: Instance | undefined,
): OpenedObject & { readonly instance: Instance } {
  // A call does not change an object that has no cells, so it makes no difference whether that is the followed one.
  const isFollowed = isPlain(kind) || (kind.cells.length > 0 && !parent?.own && path.choose([true, false]));
  const own = isFollowed ? undefined : path.freshStore();
  const opened = open(path, kind, own ?? path.store, parent?.cells ?? []);
  const instance = hold(path, { kind, cells: opened.cells, parent, own });
  if (own) path.given({ predicate: idle, locals: [], stores: [viewOf(instance, path.store)] });
  countIn(path, instance);
  return { ...opened, instance };
}

function open(path: PathEncoder, kind: ObjectKind, store: Store, members: readonly Cell[]): OpenedObject {
  path.assume(compare('==', valueAt(store, kind.held), one));
  const fields = kind.fields.map((field) => valueAt(store, field));
  const { values, cells } = unpack(path, kind.layout, fields, members);
  const closures = values.filter((value) => value.kind === 'closure');
  for (const { id } of closures) path.disclosed.add(id);
  return { closures, cells };
}

function familyOf(kind: ObjectKind): StoreVariable[] {
  return [kind, ...kind.children].flatMap(variablesOf);
}

/** The variables of the objects in reach that the store follows. */
export function followedVariables(path: PathEncoder): Set<StoreVariable> {
  return new Set(path.instances.flatMap(({ kind, own }) => (own ? [] : familyOf(kind))));
}

/** The store as it would be if it followed this object. */
function viewOf({ kind, parent, own }: Instance, store: Store): Store {
  const outer = parent ? viewOf(parent, store) : store;
  return own ? updated(outer, familyOf(kind), (variable) => valueAt(own, variable)) : outer;
}

/** Lets O act. Gives the stores before and after: the real pair, then the pair as each other object sees it. */
export function yieldControl(path: PathEncoder): (readonly [Store, Store])[] {
  if (path.isCheck) throw new Uncovered("an invariant may call a method of the client's");
  const before = path.store;
  const renewed = (store: Store, kept: readonly StoreVariable[]): Store =>
    updated(path.freshStore(), kept, (variable) => valueAt(store, variable));
  path.store = renewed(
    before,
    path.instances.flatMap(({ own, fixed }) => (own ? [] : fixed)),
  );
  // A child's view has its parent's fields in it, so all views are taken before any fields are renewed.
  const views = path.instances.flatMap((instance) =>
    instance.own ? [{ instance, from: viewOf(instance, before) }] : [],
  );
  for (const { instance } of views) instance.own &&= renewed(instance.own, instance.fixed);
  const others = views.map(({ instance, from }) => [from, viewOf(instance, path.store)] as const);
  for (const instance of path.instances) countIn(path, instance);
  if (path.procedure && !path.procedure.effects.callsBack) {
    path.procedure.effects.callsBack = true;
    path.inventory.grew = true;
  }
  return [[before, path.store], ...others];
}
