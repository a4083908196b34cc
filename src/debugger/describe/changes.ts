import type { Style } from '../../arithmetic/show.js';
import { type ItemChange, itemChanges, showKeys } from '../../front-end/items.js';
import { sourceViewOf } from '../../front-end/load.js';
import { showValue } from '../../front-end/show.js';
import { startOfPlay } from '../../machine/build.js';
import { type Configuration, type Move, read } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import { follow, pathTo } from '../../machine/path.js';
import type { Cell } from '../../machine/value.js';
import type { TreeNode } from '../state/tree.js';
import { cellsOf } from './cells.js';

// A move lasts until the next, and its changes are what the code that runs in that time does to the store. What O puts
// in the shared cells of an open game is not among them: the move itself says that. P's `revert` begins with what
// it puts back.

export interface CellChange extends ItemChange {
  readonly cell: Cell;
  /** What a `SourceView` calls the place, which then has no `keys`. */
  readonly name?: (style: Style) => string;
  /** Whether the move itself makes it, by reverting. */
  readonly isUndoing?: boolean;
}

/** `balance 100 → 0`, or `balances[who] 5 → 0`. `at` is the end of the play. */
export function showChange(
  { cell, keys, before, after, isUndoing, name }: CellChange,
  at: Configuration,
  style: Style,
): string {
  const place = name?.(style) ?? nameOf(cell, at) + showKeys(keys, at, style);
  return `${isUndoing ? 'puts back ' : ''}${place} ${showValue(before, at, style)} → ${showValue(after, at, style)}`;
}

/** In a model's numbers, two keys may be one, and a change may be none. */
export function distinctChanges(
  changes: readonly CellChange[],
  at: Configuration,
  style: Style,
): readonly CellChange[] {
  if (!style.model || !sourceViewOf(at.build.program)) return changes;
  const real = changes.filter(({ before, after }) => showValue(before, at, style) !== showValue(after, at, style));
  return [...new Map(real.map((change) => [showChange(change, at, style), change])).values()];
}

const mostInASentence = 4;

export function showChanges(changes: readonly CellChange[], at: Configuration, style: Style): string {
  const shown = changes.slice(0, mostInASentence).map((change) => showChange(change, at, style));
  return shown.join(', ') + (changes.length > shown.length ? ` and ${changes.length - shown.length} more` : '');
}

export function changesBetween(from: Configuration, to: Configuration): CellChange[] {
  if (from.store === to.store || from.control.kind === 'opponent') return [];
  const view = sourceViewOf(from.build.program);
  if (view) return view.changes(from, to).map((change) => ({ ...change, keys: [] }));
  // A revert may bring back a cell that was out of reach.
  const cells = from.control.kind === 'raised' ? [...new Set([...cellsOf(from), ...cellsOf(to)])] : cellsOf(from);
  return cells.flatMap((cell) => itemChanges(read(from, cell), read(to, cell)).map((change) => ({ ...change, cell })));
}

/** The configurations just before a move and just after it. */
type Around = readonly [before: Configuration, after: Configuration];

/** `end` is the configuration just before the next move, or the last of all. */
function changesAround([before, after]: Around, end: Configuration): CellChange[] {
  const undone = changesBetween(before, after).map((change) => ({ ...change, isUndoing: true }));
  return [...undone, ...changesBetween(after, end)];
}

/** By the move that ends the one that they belong to, or else by the end of the path. Either settles all before it. */
const known = new WeakMap<Move | Configuration, readonly CellChange[]>();

/** The changes of one move on the path to `end`. `next` is the move after it. */
export function changesOf({ step }: Move, next: Move | undefined, end: TreeNode): readonly CellChange[] {
  const key = next ?? end.configuration;
  const at = (steps: number): Configuration => end.atStep(steps).configuration;
  const changes = known.get(key) ?? changesAround([at(step), at(step + 1)], next ? at(next.step) : end.configuration);
  known.set(key, changes);
  return changes;
}

const logging = new WeakMap<Move | Configuration, readonly Configuration[]>();

/** What the code adds to the log during one move on the path to `end`. */
export function logsOf({ step }: Move, next: Move | undefined, end: TreeNode, style: Style): string[] {
  const view = sourceViewOf(end.configuration.build.program);
  if (!view?.hasLogs) return [];
  const find = (): Configuration[] => {
    const found: Configuration[] = [];
    let node = (next ? end.atStep(next.step) : end).parent;
    for (; node && node.configuration.steps > step; node = node.parent) {
      const { configuration } = node;
      if (configuration.steps !== found.at(-1)?.steps && view.log(configuration, {})) found.push(configuration);
    }
    return found.reverse();
  };
  const key = next ?? end.configuration;
  const places = logging.get(key) ?? find();
  logging.set(key, places);
  return places.flatMap((at) => view.log(at, style) ?? []);
}

/** The changes of each move, in one pass over the play. */
export function changesByMove(end: Configuration): CellChange[][] {
  const changes: CellChange[][] = [];
  let before = startOfPlay(end);
  let moved: Around | undefined;
  for (const { configuration } of follow(before, pathTo(end))) {
    if (configuration.trace !== before.trace) {
      if (moved) changes.push(changesAround(moved, before));
      moved = [before, configuration];
    }
    before = configuration;
  }
  return moved ? [...changes, changesAround(moved, end)] : [];
}
