import type { Style } from '../../arithmetic/show.js';
import { showValue } from '../../front-end/show.js';
import { initialConfiguration } from '../../machine/build.js';
import { type Configuration, type Move, read } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import { follow, pathTo } from '../../machine/path.js';
import { type Cell, sameValue, type Value } from '../../machine/value.js';
import type { TreeNode } from '../state/tree.js';
import { cellsOf } from './cells.js';

// A move lasts until the next, and its changes are what the code that runs in that time does to the store. What O puts
// in the shared cells of an open game is not among them: the move itself says that.

export interface CellChange {
  readonly cell: Cell;
  readonly before: Value;
  readonly after: Value;
}

/** `balance 100 → 0`. `at` is the end of the play. */
export function showChange({ cell, before, after }: CellChange, at: Configuration, style: Style): string {
  return `${nameOf(cell, at)} ${showValue(before, at, style)} → ${showValue(after, at, style)}`;
}

function changesBetween(from: Configuration, to: Configuration): CellChange[] {
  if (from.store === to.store || from.control.kind === 'opponent') return [];
  return cellsOf(from)
    .map((cell) => ({ cell, before: read(from, cell), after: read(to, cell) }))
    .filter(({ before, after }) => before !== after && !sameValue(before, after));
}

/** By the move that ends the one that they belong to, or else by the end of the path. Either settles all before it. */
const known = new WeakMap<Move | Configuration, readonly CellChange[]>();

/** The changes of one move on the path to `end`. `next` is the move after it. */
export function changesOf(move: Move, next: Move | undefined, end: TreeNode): readonly CellChange[] {
  const key = next ?? end.configuration;
  const after = ({ step }: Move): Configuration => end.atStep(step + 1).configuration;
  const changes = known.get(key) ?? changesBetween(after(move), next ? after(next) : end.configuration);
  known.set(key, changes);
  return changes;
}

/** The changes of each move, in one pass over the play. */
export function changesByMove(end: Configuration): CellChange[][] {
  const changes: CellChange[][] = [];
  let moved: Configuration | undefined;
  for (const { configuration } of follow(initialConfiguration(end.build.program), pathTo(end))) {
    if (configuration.trace === moved?.trace) continue;
    if (moved) changes.push(changesBetween(moved, configuration));
    moved = configuration;
  }
  return moved ? [...changes, changesBetween(moved, end)] : [];
}
