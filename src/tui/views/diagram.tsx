import type { ReactElement } from 'react';
import { lengthOf } from '../../core/chain.js';
import { explainEnding } from '../../debugger/describe/explain.js';
import { Pane } from '../components/pane.js';
import { clamp } from '../drawing/listing.js';
import { clip, line, pad, type StyledLine, toned, widthOf } from '../drawing/text.js';
import { spell } from '../drawing/theme.js';
import { endingMark } from '../panes/phrases.js';
import { moveListing, type NestedMove } from '../panes/trace.js';
import type { PaneListing, Scene, SurfaceProps } from '../scene.js';

export function DiagramView({ layout }: SurfaceProps): ReactElement {
  return <Pane title="Sequence diagram" layout={layout} />;
}

/** Columns for each player's activations. */
const lane = 6;
/** Columns for the notes at the right. */
const notes = 13;

/** Each player has a lifeline, and one bar for each of its methods that is running. O's bars grow to the left. */
export function diagramListing(scene: Scene): PaneListing {
  const { session, theme } = scene;
  const span = (width: number): number => clamp(width - 2 * lane - notes, 8, 64);
  const listing = moveListing(scene, (nested, text, width) => {
    const { depth } = nested;
    // Calls alternate from O's first, so of the open ones P runs the even and O the odd.
    const ofP = (depth >> 1) + 1;
    const ofO = (depth + 1) >> 1;
    const left = line(' '.repeat(lane - widthOf(bars(ofO))), toned('O', bars(ofO)));
    return line(left, arrow(nested, spell(text, theme), span(width)), toned('P', bars(ofP)));
  });
  const gutter = String(listing.length).length + 1;
  const heading = (width: number): StyledLine =>
    line(
      ' '.repeat(gutter + lane - 1),
      pad(toned('O', 'O, the client'), span(width - gutter) + 1),
      toned('P', 'P, the library'),
    );
  const end = session.current.farEnd();
  const ending = lengthOf(end.configuration.trace) > 0 ? session.endingAt(end) : undefined;
  return {
    ...listing,
    heading,
    remarks: ending ? [endingMark(ending, explainEnding(ending, session.bounds, session.program))] : listing.remarks,
  };
}

function bars(count: number): StyledLine {
  if (count === 0) return line('│');
  return line(count < lane ? '┃'.repeat(count) : `${count}┃`.slice(-lane));
}

function arrow({ move }: NestedMove, label: StyledLine, width: number): StyledLine {
  const stroke = move.kind === 'call' ? '─' : '╌';
  const text = line(' ', clip(label, width - 6), ' ');
  const rest = stroke.repeat(Math.max(0, width - 3 - widthOf(text)));
  const ink = (part: string): StyledLine => toned(move.player, part);
  return move.player === 'O'
    ? line(ink(stroke + stroke), text, ink(`${rest}▶`))
    : line(ink(`◀${rest}`), text, ink(stroke + stroke));
}
