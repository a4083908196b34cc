import { read } from '../../machine/configuration.js';
import { type Cell, type Closure, leaves, type Value } from '../../machine/value.js';
import { widenAndRestart } from './inventory.js';
import { discloseItems } from './items.js';
import { noteMisfits } from './misfits.js';
import { handOver, type Parcel } from './objects.js';
import { homeOf, isFlat, type Labelled, loosen, type Packed, type Packing, pack } from './pack.js';
import type { Instance, PathEncoder } from './path-encoder.js';
import { type Region, sharedRegion } from './shape.js';
import { unfold } from './unpack.js';

// The paper's condition (PC): what O gains when a move carries a value.

export function disclose(path: PathEncoder, value: Value, isPutInCell = false): void {
  discloseItems(path, value);
  const parts = leaves(value);
  for (const part of parts) if (part.kind === 'cell') shareCell(path, part);
  const isNew = (closure: Closure): boolean =>
    !path.disclosed.has(closure.id) && !path.at.build.publics.includes(closure);
  const closures = [...new Set(parts.filter((part) => part.kind === 'closure'))].filter(isNew);
  const withCells: Closure[] = [];
  for (const closure of closures.map((each) => unfold(path, each))) {
    const parcel = parcelOf(path, [closure]);
    if (parcel.packed.cells.length > 0) withCells.push(closure);
    else handOver(path, parcel, isPutInCell);
  }
  if (withCells.length > 0) handOver(path, parcelOf(path, withCells), isPutInCell);
}

function shareCell(path: PathEncoder, cell: Cell): void {
  const { policy } = path.inventory;
  const home = homeOf(path, cell);
  if (!home) widenAndRestart(policy.shared, cell);
  if (home.kind === 'member') widenAndRestart(policy.weak, home.site);
  if (home.kind === 'exact') loosen(path, cell, sharedRegion(cell.content), share);
  else if (home.region.site) widenAndRestart(policy.shared, home.region.site);
}

/** A value in a shared cell is taken to be disclosed at once. O could then have put it there itself. */
export function share(path: PathEncoder, region: Region, content: Value): void {
  path.nested(() => disclose(path, content, true));
  noteMisfits(path, content, region.content);
}

/** Packs values that are going where any code may find them. */
export function packLoosely(path: PathEncoder, values: Labelled): Packed {
  return pack(path, values, { keeps: () => false, share });
}

/** Beside cells of their own, closures may use those of one object that O already holds, if that is no child itself. */
function parcelOf(path: PathEncoder, closures: readonly Closure[]): Parcel {
  const { weak } = path.inventory.policy;
  let parent: Instance | undefined;
  const member: Packing['member'] = (cell, { instance, site }) => {
    parent ??= instance;
    if (parent !== instance || instance.parent) widenAndRestart(weak, site);
    return { kind: 'member', index: instance.cells.findIndex(({ id }) => id === cell.id) };
  };
  const keeps: Packing['keeps'] = (cell, site) => !weak.has(site) && isFlat(read(path.at, cell));
  const values = closures.map((closure) => [nameAmong(closure, closures), closure] as const);
  const packed = pack(path, values, { keeps, share, member });
  return { closures, packed, parent };
}

const ordinals = ['first', 'second', 'third', 'fourth'];

/** What comes before the names of a closure's variables, to tell them from those of the others. */
function nameAmong(closure: Closure, all: readonly Closure[]): string {
  if (all.length === 1) return '';
  const labels = new Set(all.map(({ label }) => label));
  const at = all.indexOf(closure);
  return labels.size === all.length ? closure.label : (ordinals[at] ?? `no${at + 1}`);
}
