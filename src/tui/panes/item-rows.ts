import { constant, isConcrete } from '../../arithmetic/integer.js';
import { showInteger } from '../../arithmetic/show.js';
import { itemOf, showKeys } from '../../front-end/items.js';
import { entriesToShow } from '../../front-end/map-entries.js';
import { showValue } from '../../front-end/show.js';
import type { Selector } from '../../front-end/source-view.js';
import type { Value } from '../../machine/value.js';
import { dim, line, type StyledLine, toned } from '../drawing/text.js';
import type { PaneRow, Scene } from '../scene.js';

// A map or a list unfolds into a row for each item, and each of those in its turn.

/** A value on a row, which may unfold. */
export interface Foldable {
  /** Names it from frame to frame, among those that the user has unfolded. */
  readonly id: string;
  readonly value: Value;
  /** What was in its place before the last key, if that is known. */
  readonly old?: Value;
}

export interface Item extends Foldable {
  /** `[who]`, or `[_]` for every other key. */
  readonly label: string;
  /** How many rows it lies under. */
  readonly level: number;
  readonly parent: string;
  /** Where it lies in the outermost value. Only a `SourceView` says. */
  readonly path: readonly Selector[];
}

export function canUnfold(value: Value, { sourceView, style }: Pick<Scene, 'sourceView' | 'style'>): boolean {
  if (sourceView) return sourceView.partsOf(value, style).length > 0;
  return value.kind === 'map' || (value.kind === 'list' && value.items.length > 0);
}

/** The items in sight under a value, from top to bottom. */
export function itemsUnder(
  whole: Foldable,
  scene: Scene,
  isOpen = (id: string) => scene.view.opened.has(id),
  level = 1,
  outer: readonly Selector[] = [],
): Item[] {
  if (!isOpen(whole.id)) return [];
  return itemsIn(whole, scene).flatMap((part) => {
    const item = { ...part, level, parent: whole.id, path: [...outer, ...(part.path ?? [])] };
    return [item, ...itemsUnder(item, scene, isOpen, level + 1, item.path)];
  });
}

/** A map's are in the order in which a read tries them. */
function itemsIn(
  { id, value, old }: Foldable,
  { at, style, sourceView }: Scene,
): (Foldable & Pick<Item, 'label'> & Partial<Pick<Item, 'path'>>)[] {
  if (sourceView) {
    const olds = new Map((old ? sourceView.partsOf(old, style) : []).map((part) => [part.label, part.value]));
    return sourceView
      .partsOf(value, style)
      .map((part) => ({ ...part, id: id + part.label, old: olds.get(part.label) }));
  }
  const oldAt = (key: Value): Value | undefined => (old?.kind === value.kind ? itemOf(old, key) : undefined);
  if (value.kind === 'list')
    return value.items.map((item, index) => ({
      id: `${id}[${index}]`,
      label: `[${index}]`,
      value: item,
      old: oldAt(constant(BigInt(index))),
    }));
  if (value.kind !== 'map') return [];
  const entries = entriesToShow(value, style).map(({ when, key, item }) => {
    const label = showKeys([key], at, style) + (isConcrete(when) ? '' : ` if ${showInteger(when, style)}`);
    return { id: id + label, label, value: item, old: old === value ? undefined : oldAt(key) };
  });
  return [...entries, { id: `${id}[_]`, label: '[_]', value: value.otherwise }];
}

export function isUnfolded({ id, value }: Foldable, scene: Scene): boolean {
  return scene.view.opened.has(id) && canUnfold(value, scene);
}

/** `name = value`, with a mark if it unfolds. Unfolded, it leaves the value to the rows under it. */
export function foldableRow(
  name: string,
  whole: Foldable,
  isChanged: boolean,
  scene: Scene,
): Pick<PaneRow, 'text' | 'fold'> {
  const { id, value } = whole;
  const shown = (): StyledLine => line(' = ', toned(isChanged && 'changed', showValue(value, scene.at, scene.style)));
  if (!canUnfold(value, scene)) return { text: line(name, shown()) };
  const text = isUnfolded(whole, scene) ? line(dim('▾ '), name) : line(dim('▸ '), name, shown());
  return { text, fold: { opens: id, closes: id } };
}

export function itemRow(item: Item, scene: Scene): Pick<PaneRow, 'text' | 'fold' | 'notes'> {
  const { at, before, style } = scene;
  const { label, level, value, old, parent } = item;
  const was = old && old !== value ? showValue(old, at, style) : undefined;
  const isChanged = was !== undefined && was !== showValue(value, at, style);
  const { text, fold } = foldableRow(label, item, isChanged, scene);
  return {
    text: line('  '.repeat(level), text),
    notes: isChanged && !canUnfold(value, scene) && before.steps < at.steps ? [dim(`was ${was}`), []] : [],
    fold: { opens: fold?.opens, closes: isUnfolded(item, scene) ? item.id : parent },
  };
}

const mostLines = 1000;

/** All that a map or a list holds, for a page of details. */
export function itemLines(value: Value, scene: Scene): StyledLine[] {
  const items = itemsUnder({ id: '', value }, scene, () => true);
  const lines = items
    .slice(0, mostLines)
    .map(({ label, level, value: item }) =>
      line('  '.repeat(level), label, !canUnfold(item, scene) && ` = ${showValue(item, scene.at, scene.style)}`),
    );
  return items.length > mostLines ? [...lines, dim(`  and ${items.length - mostLines} more`)] : lines;
}
