import { initialConfiguration } from '../../machine/build.js';
import type { Configuration } from '../../machine/configuration.js';
import { follow, pathTo } from '../../machine/path.js';
import type { CellOrigin, CellWatch, Trigger } from '../state/breakpoints.js';
import { findPatiently } from '../state/breathing.js';
import type { TreeNode } from '../state/tree.js';

// A cell's id counts all that was made before it, so an edit changes it. A watch is carried by the cell's origin.

type Birth = CellOrigin & { readonly id: number };

/**
 * Gives what becomes of each watch. One whose cell is gone is set aside. Each list holds the ends of a tree's paths,
 * the present one first.
 */
export async function carryWatches(
  watches: readonly CellWatch[],
  oldEnds: readonly TreeNode[],
  newEnds: readonly TreeNode[],
  signal: AbortSignal,
): Promise<Map<Trigger, Trigger>> {
  const carried = new Map<Trigger, CellWatch>();
  for (const watch of watches) {
    const origin = watch.origin ?? (await findPatiently(birthsOn(oldEnds), (birth) => birth?.id === watch.id, signal));
    if (!origin) continue;
    const birth = await findPatiently(birthsOn(newEnds), (other) => isSame(origin, other), signal);
    if (!birth) carried.set(watch, { ...watch, origin, isSetAside: true });
    else if (![...carried.values()].some(({ id, isSetAside }) => id === birth.id && !isSetAside))
      carried.set(watch, { ...watch, id: birth.id, origin: undefined, isSetAside: false });
  }
  return carried;
}

function isSame({ maker, label, rank }: CellOrigin, other: CellOrigin | undefined): boolean {
  return maker === other?.maker && label === other.label && rank === other.rank;
}

/** The cells of each path in the order of their making. A step that makes none gives undefined, as a chance to pause. */
function* birthsOn(ends: readonly TreeNode[]): Generator<Birth | undefined> {
  for (const { configuration: end } of ends) {
    const counts = new Map<string, number>();
    const ranked = (cell: Omit<Birth, 'rank'>): Birth => {
      const key = `${cell.maker} ${cell.label}`;
      const rank = counts.get(key) ?? 0;
      counts.set(key, rank + 1);
      return { ...cell, rank };
    };
    yield* end.build.references.map(({ id, label }) => ranked({ id, label, maker: 'declaration' }));
    let before = initialConfiguration(end.build.program);
    for (const { configuration: after } of follow(before, pathTo(end))) {
      if (after.store.size > before.store.size) yield* cellsMade(before, after).map(ranked);
      else yield undefined;
      before = after;
    }
  }
}

function cellsMade({ control, store }: Configuration, after: Configuration): Omit<Birth, 'rank'>[] {
  if (control.kind === 'redex' && control.term.kind === 'unary') {
    return [{ id: after.made, label: control.term.label ?? 'cell', maker: 'code' }];
  }
  const supplied = after.known.shared.toArray().filter(({ address }) => address >= store.size);
  return supplied.map(({ id, label }) => ({ id, label, maker: 'move' }));
}
