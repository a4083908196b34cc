import type { ReactElement } from 'react';
import { evaluationStack, termOf } from '../../debugger/describe/paper-term.js';
import { Pane } from '../components/pane.js';
import { listingOfRows } from '../drawing/listing.js';
import { dim, line, type StyledLine, toned } from '../drawing/text.js';
import type { PaneListing, PaneRow, Scene, SurfaceProps } from '../scene.js';

export function TermPane({ layout }: SurfaceProps): ReactElement {
  return <Pane title="Term and evaluation stack" layout={layout} />;
}

/** What is about to be reduced, with values in place of its variables. */
export function focusOf({ at, style }: Scene): StyledLine {
  const focus = termOf(at, style)?.focus ?? '';
  return line(focus.length > 60 ? `${focus.slice(0, 59)}…` : focus);
}

const mostEntries = 40;

/** The paper's M and its evaluation stack. The redex is in brackets, as in E[M]. */
function termRows({ at, style }: Scene): PaneRow[] {
  const term = termOf(at, style);
  const rows: [string, StyledLine][] = term
    ? [['M', line(term.before, toned('accent', toned('strong', `[${term.focus}]`)), term.after)]]
    : [['M', dim('none: O is in control')]];
  for (const entry of evaluationStack(at, style)) {
    rows.push([rows.length === 1 ? 'E' : '::', rows.length > mostEntries ? dim('…') : line(entry)]);
    if (rows.length > mostEntries + 1) break;
  }
  return rows.map(([label, text]) => ({ gutter: dim(label.padStart(2), ' '), text, details: () => [text] }));
}

export function termListing(scene: Scene): PaneListing {
  return listingOfRows(termRows(scene));
}
