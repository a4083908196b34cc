import type { ReactElement } from 'react';
import { cellsOf } from '../../debugger/describe/cells.js';
import { itemChanges, showKeys } from '../../debugger/describe/items.js';
import { showValue } from '../../front-end/show.js';
import { type Configuration, read } from '../../machine/configuration.js';
import { isKnown, nameOf } from '../../machine/knowledge.js';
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

const cellsAt = cached(cellsOf);

function isChanged(cell: Cell, { at, before }: Scene): boolean {
  const old = before.store.get(cell.address);
  const now = read(at, cell);
  return old !== now && (!old || showValue(old, at) !== showValue(now, at));
}

export function storeListing(scene: Scene): PaneListing {
  const { at } = scene;
  const cells = cellsAt(at);
  const { control } = at;
  const isWatched = (cell: Cell): boolean => scene.session.breakpoints.isWatched(cell);
  const changed = cells.filter((cell) => isChanged(cell, scene));
  const inUse = cells.find((cell) => control.kind === 'redex' && control.first === cell);
  const notable = changed.find(isWatched) ?? changed[0] ?? inUse ?? cells.find(isWatched);
  // The watched terms come first, and stay in sight unless a watched cell is more to the point.
  const terms = scene.session.breakpoints.ofKind('term');
  const isFollowed = notable && (terms.length === 0 || isWatched(notable));
  const rows = cells.flatMap((cell): StoreRow[] => [
    { cell },
    ...itemsUnder(contentOf(cell, scene), scene).map((item) => ({ cell, item })),
  ]);
  const rowOfCell = ({ id }: Cell, near = -1): number | undefined => {
    if (rows[near - terms.length]?.cell.id === id) return near;
    const index = rows.findIndex(({ cell }) => cell.id === id);
    return index < 0 ? undefined : terms.length + index;
  };
  return {
    length: terms.length + rows.length,
    row: (index) => {
      const term = terms[index];
      return term ? watchedTermRow(term, scene) : storeRow(rows[index - terms.length] as StoreRow, scene);
    },
    anchor: (isFollowed && rowOfCell(notable)) || 0,
    rowOfCell,
    remarks: cells.length === 0 ? [dim('No references.')] : [],
  };
}

/** A cell, or an item of the map or the list that it holds. */
interface StoreRow {
  readonly cell: Cell;
  readonly item?: Item;
}

function contentOf(cell: Cell, { at, before }: Scene): Foldable {
  return { id: `cell ${cell.id}`, value: read(at, cell), old: before.store.get(cell.address) };
}

function storeRow({ cell, item }: StoreRow, scene: Scene): PaneRow {
  if (!item) return cellRow(cell, scene);
  return {
    gutter: scene.session.program.client && line('  '),
    ...itemRow(item, scene),
    cell,
    subject: { kind: 'cell', cell },
    details: () => valueDetails(item.label, item.value, scene),
  };
}

/** Of a map or a list, only the items that differ. */
function wasText(old: Value, now: Value, { at, before, style }: Scene): string {
  const changes = itemChanges(old, now);
  if (changes.length > mostItemsNoted) return `${changes.length} items changed`;
  const texts = changes.map(
    ({ keys, before: item }) => `${showKeys(keys, at, style)} was ${showValue(item, before, style)}`,
  );
  return texts.join(', ').trim();
}

const mostItemsNoted = 3;

function cellRow(cell: Cell, scene: Scene): PaneRow {
  const { at, before, session } = scene;
  const value = read(at, cell);
  const old = isChanged(cell, scene) ? before.store.get(cell.address) : undefined;
  const content = contentOf(cell, scene);
  const was = old && before.steps < at.steps && !isUnfolded(content, scene) && dim(wasText(old, value, scene));
  const shared = isKnown(cell, at.known, at.build) && toned('O', 'shared');
  const watched = (word: string): StyledLine | false => session.breakpoints.isWatched(cell) && toned('bad', word);
  return {
    // The two files of a linked run may each have a reference of one name.
    gutter: session.program.client && line(ownerMark(cell, at), ' '),
    ...foldableRow(nameOf(cell, at), content, isChanged(cell, scene), scene),
    notes: [
      [was, shared, watched('● watched')],
      [shared, watched('● watched')],
      [shared, watched('●')],
    ].map((parts) => joined(parts, ' ')),
    cell,
    subject: { kind: 'cell', cell },
    details: () => [...cellDetails(cell, scene), [], ...valueDetails('value', value, scene)],
  };
}

function ownerMark(cell: Cell, { build }: Configuration): StyledLine {
  if (cell.id > 0) return line(' ');
  return playerMark(build.program.library.declarations.some((own) => build.globals.get(own) === cell) ? 'P' : 'O');
}
