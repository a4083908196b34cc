import type { ReactElement } from 'react';
import { cellsOf } from '../../debugger/describe/cells.js';
import { showValue } from '../../front-end/show.js';
import { type Configuration, read } from '../../machine/configuration.js';
import { isKnown, nameOf } from '../../machine/knowledge.js';
import type { Cell } from '../../machine/value.js';
import { cached } from '../cached.js';
import { Pane } from '../components/pane.js';
import { dim, joined, line, type StyledLine, toned } from '../drawing/text.js';
import type { PaneListing, PaneRow, Scene, SurfaceProps } from '../scene.js';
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
  return {
    length: terms.length + cells.length,
    row: (index) => {
      const term = terms[index];
      return term ? watchedTermRow(term, scene) : cellRow(cells[index - terms.length] as Cell, scene);
    },
    anchor: isFollowed ? terms.length + cells.indexOf(notable) : 0,
    rowOfCell: ({ id }) => {
      const index = cells.findIndex((cell) => cell.id === id);
      return index < 0 ? undefined : terms.length + index;
    },
    remarks: cells.length === 0 ? [dim('No references.')] : [],
  };
}

function cellRow(cell: Cell, scene: Scene): PaneRow {
  const { at, before, style, session } = scene;
  const value = read(at, cell);
  const old = isChanged(cell, scene) ? before.store.get(cell.address) : undefined;
  const was = old && before.steps < at.steps && dim(`was ${showValue(old, before, style)}`);
  const shared = isKnown(cell, at.known, at.build) && toned('O', 'shared');
  const watched = (word: string): StyledLine | false => session.breakpoints.isWatched(cell) && toned('bad', word);
  return {
    // The two files of a linked run may each have a reference of one name.
    gutter: session.program.client && line(ownerMark(cell, at), ' '),
    text: line(`${nameOf(cell, at)} = `, toned(isChanged(cell, scene) && 'changed', showValue(value, at, style))),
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
