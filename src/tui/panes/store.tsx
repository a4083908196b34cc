import type { ReactElement } from 'react';
import { stateOf } from '../../debugger/describe/cells.js';
import { distinctChanges } from '../../debugger/describe/changes.js';
import { itemChanges, showKeys } from '../../front-end/items.js';
import { showValue } from '../../front-end/show.js';
import type { SourceView, StateEntry } from '../../front-end/source-view.js';
import type { Configuration } from '../../machine/configuration.js';
import { isKnown } from '../../machine/knowledge.js';
import type { Cell, Value } from '../../machine/value.js';
import { cached } from '../cached.js';
import { Pane } from '../components/pane.js';
import { dim, joined, line, type StyledLine, toned } from '../drawing/text.js';
import type { PaneListing, PaneRow, Scene, SurfaceProps } from '../scene.js';
import { type Foldable, foldableRow, type Item, isUnfolded, itemRow, itemsUnder } from './item-rows.js';
import { playerMark } from './phrases.js';
import { cellDetails, valueDetails } from './value-details.js';
import { watchedTermRow } from './watched-terms.js';

export function StorePane({ layout }: SurfaceProps): ReactElement {
  return <Pane title="Store" layout={layout} />;
}

const listed = cached((_at: Configuration) => new Map<SourceView | undefined, StateEntry[]>());

function entriesOf({ at, sourceView }: Scene): StateEntry[] {
  const entries = listed(at).get(sourceView) ?? stateOf(at, sourceView);
  listed(at).set(sourceView, entries);
  return entries;
}

/** Undefined for a cell that the last key made. */
function oldValueOf({ cell, valueAt }: StateEntry, { before }: Scene): Value | undefined {
  return before.store.has(cell.address) ? valueAt(before) : undefined;
}

function isChanged(entry: StateEntry, scene: Scene): boolean {
  const { at } = scene;
  const old = oldValueOf(entry, scene);
  const now = entry.valueAt(at);
  return old !== now && (!old || showValue(old, at) !== showValue(now, at));
}

export function storeListing(scene: Scene): PaneListing {
  const entries = entriesOf(scene);
  const { control } = scene.at;
  const isWatched = ({ cell }: StateEntry): boolean => scene.session.breakpoints.isWatched(cell);
  const changed = entries.filter((entry) => isChanged(entry, scene));
  const inUse = entries.find(({ cell }) => control.kind === 'redex' && control.first === cell);
  const notable = changed.find(isWatched) ?? changed[0] ?? inUse ?? entries.find(isWatched);
  // The watched terms come first, and stay in sight unless a watched cell is more to the point.
  const terms = scene.session.breakpoints.ofKind('term');
  const isFollowed = notable && (terms.length === 0 || isWatched(notable));
  const rows = entries.flatMap((entry): StoreRow[] => [
    { entry },
    ...itemsUnder(contentOf(entry, scene), scene).map((item) => ({ entry, item })),
  ]);
  const rowOfCell = ({ id }: Cell, near = -1): number | undefined => {
    if (rows[near - terms.length]?.entry.cell.id === id) return near;
    const index = rows.findIndex(({ entry }) => entry.cell.id === id);
    return index < 0 ? undefined : terms.length + index;
  };
  return {
    length: terms.length + rows.length,
    row: (index) => {
      const term = terms[index];
      return term ? watchedTermRow(term, scene) : storeRow(rows[index - terms.length] as StoreRow, scene);
    },
    anchor: isFollowed ? terms.length + rows.findIndex(({ entry }) => entry === notable) : 0,
    rowOfCell,
    remarks: entries.length === 0 ? [dim(scene.sourceView ? 'No state.' : 'No references.')] : [],
  };
}

/** A cell, or an item of what it holds. */
interface StoreRow {
  readonly entry: StateEntry;
  readonly item?: Item;
}

/** One cell may hold a variable of each of several contracts. */
function contentOf(entry: StateEntry, scene: Scene): Foldable {
  const id = `cell ${scene.sourceView ? entry.name : entry.cell.id}`;
  return { id, value: entry.valueAt(scene.at), old: oldValueOf(entry, scene) };
}

function storeRow({ entry, item }: StoreRow, scene: Scene): PaneRow {
  if (!item) return cellRow(entry, scene);
  const { cell, path = [] } = entry;
  return {
    gutter: scene.session.program.client && line('  '),
    ...itemRow(item, scene),
    cell,
    subject: { kind: 'cell', cell, path: [...path, ...item.path] },
    details: () => valueDetails(item.label, item.value, scene),
  };
}

/** Of a map or a list, only the items that differ. */
function wasText({ name }: StateEntry, old: Value, now: Value, { at, before, style, sourceView }: Scene): string {
  const inSource =
    sourceView &&
    distinctChanges(
      sourceView.changes(before, at).map((change) => ({ ...change, keys: [] })),
      at,
      style,
    ).map((change) => [change.name?.(style) ?? '', change.before] as const);
  const changes =
    inSource
      ?.filter(([place]) => place.startsWith(name) && /^([.[]|$)/.test(place.slice(name.length)))
      .map(([place, item]) => [place.slice(name.length), item] as const) ??
    itemChanges(old, now).map(({ keys, before: item }) => [showKeys(keys, at, style), item] as const);
  if (changes.length > mostItemsNoted) return `${changes.length} items changed`;
  const texts = changes.map(([part, item]) => `${part} was ${showValue(item, before, style)}`);
  return texts.join(', ').trim();
}

const mostItemsNoted = 3;

function cellRow(entry: StateEntry, scene: Scene): PaneRow {
  const { at, before, session, sourceView } = scene;
  const { name, cell, path } = entry;
  const content = contentOf(entry, scene);
  const { value } = content;
  const old = isChanged(entry, scene) ? content.old : undefined;
  const was = old && before.steps < at.steps && !isUnfolded(content, scene) && dim(wasText(entry, old, value, scene));
  const shared = isKnown(cell, at.known, at.build) && toned('O', 'shared');
  const watched = (word: string): StyledLine | false => session.breakpoints.isWatched(cell) && toned('bad', word);
  return {
    // The two files of a linked run may each have a reference of one name.
    gutter: session.program.client && line(ownerMark(cell, at), ' '),
    ...foldableRow(name, content, isChanged(entry, scene), scene),
    notes: [
      [was, shared, watched('● watched')],
      [shared, watched('● watched')],
      [shared, watched('●')],
    ].map((parts) => joined(parts, ' ')),
    cell,
    subject: { kind: 'cell', cell, path },
    details: () =>
      sourceView
        ? valueDetails(name, value, scene)
        : [...cellDetails(cell, scene), [], ...valueDetails('value', value, scene)],
  };
}

function ownerMark(cell: Cell, { build }: Configuration): StyledLine {
  if (cell.id > 0) return line(' ');
  return playerMark(build.program.library.declarations.some((own) => build.globals.get(own) === cell) ? 'P' : 'O');
}
