import type { ReactElement } from 'react';
import { lengthOf } from '../../core/chain.js';
import { explainEnding } from '../../debugger/describe/endings.js';
import { Pane } from '../components/pane.js';
import { clamp } from '../drawing/listing.js';
import { clip, joined, line, pad, type StyledLine, toned, widthOf } from '../drawing/text.js';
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
/** Columns that an arrow needs beside its label. */
const shortestArrow = 6;

/** Each player has a lifeline, and one bar for each of its methods that is running. O's bars grow to the left. */
export function diagramListing(scene: Scene): PaneListing {
  const { session, theme } = scene;
  const span = (width: number): number => clamp(width - 2 * lane - notes, 8, 64);
  const listing = moveListing(scene, (spelled, width) => {
    const { depth, text, changes } = spelled;
    // Calls alternate from O's first, so of the open ones P runs the even and O the odd.
    const ofP = (depth >> 1) + 1;
    const ofO = (depth + 1) >> 1;
    const left = line(' '.repeat(lane - widthOf(bars(ofO))), toned('O', bars(ofO)));
    const across = (middle: StyledLine): StyledLine => line(left, middle, toned('P', bars(ofP)));
    const label = spell(joined([text, changes.length > 0 && joined(changes, ', ')], '  '), theme);
    if (widthOf(label) <= span(width) - shortestArrow) return { text: across(arrow(spelled, label, span(width))) };
    return {
      text: across(arrow(spelled, spell(text, theme), span(width))),
      under: changes.map((change) => across(pad(clip(line('   ', spell(change, theme)), span(width)), span(width)))),
    };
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
    remarks: ending ? [endingMark(ending, explainEnding(ending, session.bounds, scene.at.build))] : listing.remarks,
  };
}

function bars(count: number): StyledLine {
  if (count === 0) return line('│');
  return line(count < lane ? '┃'.repeat(count) : `${count}┃`.slice(-lane));
}

function arrow({ move }: NestedMove, label: StyledLine, width: number): StyledLine {
  const stroke = move.kind === 'call' ? '─' : '╌';
  const text = line(' ', clip(label, width - shortestArrow), ' ');
  const rest = stroke.repeat(Math.max(0, width - 3 - widthOf(text)));
  const ink = (part: string): StyledLine => toned(move.player, part);
  return move.player === 'O'
    ? line(ink(stroke + stroke), text, ink(`${rest}▶`))
    : line(ink(`◀${rest}`), text, ink(stroke + stroke));
}
