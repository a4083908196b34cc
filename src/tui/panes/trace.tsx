import type { ReactElement } from 'react';
import { lengthOf, toArray } from '../../core/chain.js';
import { toStep } from '../../debugger/actions/navigate.js';
import type { CellChange } from '../../debugger/describe/changes.js';
import { changesOf, distinctChanges, logsOf, showChange } from '../../debugger/describe/changes.js';
import type { Configuration, Move } from '../../machine/configuration.js';
import { cached } from '../cached.js';
import { Pane } from '../components/pane.js';
import { dim, line, plain, type StyledLine, toned, widthOf } from '../drawing/text.js';
import type { SurfaceProps } from '../scene.js';
import { type PaneListing, type PaneRow, type Scene, symbolic } from '../scene.js';
import { field, moveText, playerMark } from './phrases.js';
import { valueDetails } from './value-details.js';

export function TracePane({ layout }: SurfaceProps): ReactElement {
  return <Pane title="Trace" layout={layout} />;
}

export interface NestedMove {
  readonly move: Move;
  /** How many calls are open around it. An answer has the depth of its question. */
  readonly depth: number;
}

const nested = cached((trace: NonNullable<Configuration['trace']>): NestedMove[] => {
  let depth = 0;
  return toArray(trace).map((move) => {
    const outer = move.kind === 'call' ? depth : depth - 1;
    depth = move.kind === 'call' ? outer + 1 : outer;
    return { move, depth: outer };
  });
});

/** A move in words, for a pane to place. */
export interface SpelledMove extends NestedMove {
  readonly text: StyledLine;
  /** Such as `balance 100 → 0`. */
  readonly changes: readonly StyledLine[];
}

/** A row shows no more than these, and its details all. */
const mostChanges = 6;

/** The moves of the whole path, those that were undone included, as entries whose text `draw` gives. */
export function moveListing(
  scene: Scene,
  draw: (move: SpelledMove, width: number) => Pick<PaneRow, 'text' | 'under'>,
): PaneListing {
  const { session, at, before } = scene;
  const farEnd = session.current.farEnd();
  const end = farEnd.configuration;
  const moves = end.trace ? nested(end.trace) : [];
  const played = lengthOf(at.trace);
  const digits = String(moves.length).length;
  const row = (index: number, width: number): PaneRow => {
    const one = moves[index] as NestedMove;
    const { move, depth } = one;
    const spelled = moveText(move, end, scene.style);
    const text = index < played ? spelled : dim(plain(spelled));
    const isNew = index < played && index >= lengthOf(before.trace);
    const number = String(index + 1).padStart(digits);
    const changed = distinctChanges(changesOf(move, moves[index + 1]?.move, farEnd), end, scene.style);
    const spellChange = (change: CellChange): string => showChange(change, end, scene.style);
    const logs = scene.sourceView ? logsOf(move, moves[index + 1]?.move, farEnd, scene.style) : [];
    const changes = [
      ...changed.slice(0, mostChanges).map(spellChange),
      ...(changed.length > mostChanges ? [`and ${changed.length - mostChanges} more`] : []),
      ...logs.slice(0, mostChanges).map((log) => `emits ${log}`),
    ].map((each) => toned(index < played ? 'changed' : 'dim', each));
    return {
      gutter: line(toned(isNew ? 'changed' : 'dim', number), ' '),
      ...draw({ ...one, text: isNew ? toned('strong', text) : text, changes }, width - digits - 1),
      notes: notesOf(move.player === 'O' && move.kind === 'call' && depth > 0, index === played - 1),
      // Going to one of O's moves offers it again, so that another can be tried.
      go: toStep(move.choice ? move.step : move.step + 1),
      details: () => [
        ...moveDetails(move, index, { ...scene, at: end }),
        ...changed.map((change) => field('changes', spellChange(change))),
        ...logs.map((log) => field('emits', log)),
      ],
    };
  };
  const remarks = moves.length === 0 ? [dim('No moves yet.')] : [];
  return { length: moves.length, row, anchor: Math.max(0, played - 1), remarks };
}

function notesOf(isReentrant: boolean, isLast: boolean): StyledLine[] {
  const here = isLast && toned('good', isReentrant && ' ', '◀');
  if (!isReentrant) return here ? [here, []] : [];
  return ['re-entrant', '↻'].map((word) => line(toned('doubt', word), here));
}

function moveDetails(move: Move, index: number, scene: Scene): StyledLine[] {
  return [
    field(`move ${index + 1}`, line(playerMark(move.player), ' ', moveText(move, scene.at, symbolic(scene.style)))),
    field('step', String(move.step + 1)),
    ...(scene.sourceView ? [] : valueDetails('value', move.value, scene)),
  ];
}

export function traceListing(scene: Scene): PaneListing {
  return moveListing(scene, ({ move, depth, text, changes }, width) => {
    const indent = Math.min(depth * (width < 34 ? 1 : 2), width >> 2);
    const writes = changes.flatMap((change, at) => keptWhole(change, at < changes.length - 1 ? ', ' : '', width));
    return { text: line(playerMark(move.player), ' '.repeat(1 + indent), text, writes.length > 0 && '  ', writes) };
  });
}

/** A change goes to the next line whole, unless it is too long for any. Wrapping indents that line by 2. */
function keptWhole(change: StyledLine, separator: string, width: number): StyledLine {
  const unbroken = widthOf(change) + separator.length <= width - 2;
  return change.map((piece) => ({ ...piece, text: piece.text + separator, unbroken }));
}
