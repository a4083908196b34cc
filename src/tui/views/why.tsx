import type { ReactElement } from 'react';
import { showFormula } from '../../arithmetic/show.js';
import { lineOf, lineText, type Span } from '../../core/source.js';
import { unreachable } from '../../core/unreachable.js';
import { toStep } from '../../debugger/actions/navigate.js';
import type { Cause } from '../../why/causes.js';
import type { Inquiry } from '../../why/inquiry.js';
import { tell } from '../../why/story.js';
import { phrasesOf, Words } from '../../why/words.js';
import { Pane } from '../components/pane.js';
import { emptyListing } from '../drawing/listing.js';
import { clip, dim, line, type StyledLine, toned } from '../drawing/text.js';
import { spell } from '../drawing/theme.js';
import { field } from '../panes/phrases.js';
import { quoted, valueDetails } from '../panes/value-details.js';
import { type PaneListing, type PaneRow, type Scene, type SurfaceProps, symbolic } from '../scene.js';
import type { CauseRow } from '../state/cause-tree.js';

export function WhyView({ layout }: SurfaceProps): ReactElement {
  return <Pane title="Why" layout={layout} />;
}

/** Causes deeper than this are indented no further. */
const deepest = 8;

/** The subject, a row for each cause, the selected cause's line of source, and the story if there is one. */
export function whyListing(scene: Scene, width: number): PaneListing {
  const { view, theme } = scene;
  if (!view.why) return emptyListing([]);
  const { inquiry, rows } = view.why;
  const place = placeOf(rows[view.cursors.why ?? 0]?.cause, scene);
  const fitted = (text: StyledLine): StyledLine => clip(spell(text, theme), width);
  const remarks = [
    ...(rows.length === 0 ? [dim('It depends on no earlier value.')] : []),
    ...storyLines(inquiry, scene),
    ...(place ? [[], fitted(sourceLine(place))] : []),
  ];
  return {
    length: rows.length,
    row: (index) => causeRow(rows[index] as CauseRow, inquiry, scene),
    anchor: 0,
    heading: () => fitted(headingOf(inquiry, scene)),
    remarks,
  };
}

function headingOf({ history, subject, causes }: Inquiry, { session, style }: Scene): StyledLine {
  const words = new Words(history, symbolic(style));
  switch (subject.kind) {
    case 'rule': {
      const term = history.due?.at.term;
      const code = term && words.code(term);
      if (session.endingAt(session.current)?.kind === 'fails')
        return toned('bad', `✗ ${code} fails at ${words.place(term)}`);
      return toned('strong', `The values in ${code} at ${words.place(term)}`);
    }
    case 'reentry':
      return toned('bad', '✗ No order of the same calls leaves this state');
    case 'cell':
    case 'variable':
      return toned('strong', `Where ${causes[0]?.name ?? 'it'} got its value`);
    case 'constraint': {
      const { formula, origin } = subject.constraint;
      const from = origin.kind === 'assumption' ? 'was assumed' : `comes from ${words.place(origin.term)}`;
      return toned('strong', `${showFormula(formula, symbolic(style))} ${from}`);
    }
    default:
      return unreachable(subject);
  }
}

function causeRow({ cause, depth }: CauseRow, { history }: Inquiry, scene: Scene): PaneRow {
  const { name, value, origin, at } = cause;
  const place = placeOf(cause, scene);
  const { style, model } = scene;
  // A value is given with its symbols and then as a number, unless `m` asks for numbers alone.
  const styles = [style, { ...style, model }];
  const forms = new Set([name, ...(value ? styles.map((each) => new Words(history, each).value(value)) : [])]);
  const [, ...values] = forms;
  return {
    gutter: line('  '.repeat(Math.min(depth, deepest))),
    text: line(toned('accent', name), values.map((text) => ` = ${text}`).join(''), ', ', whole(origin)),
    go: toStep(Math.max(0, at.step)),
    details: () => [
      ...(value ? valueDetails(name, value, scene) : [line(name)]),
      field('origin', origin),
      ...(place ? quoted('at', place, place) : []),
    ],
  };
}

function placeOf(cause: Cause | undefined, { at }: Scene): Span | undefined {
  return cause?.node && at.build.program.origins.head(cause.node);
}

function sourceLine({ source, start }: Span): StyledLine {
  const number = lineOf(source, start);
  return line(dim(`${number} │ `), lineText(source, number).trim());
}

/** In the numbers of the failing run, as the commands print it. */
function storyLines({ history, story, subject }: Inquiry, { style, model }: Scene): StyledLine[] {
  if (subject.kind === 'reentry') return [[], ...subject.remarks.map(whole)];
  return story ? [[], whole(tell(story, new Words(history, { ...style, model })))] : [];
}

/** The sentence in pieces that wrapping keeps whole. */
function whole(sentence: string): StyledLine {
  return phrasesOf(sentence).flatMap((phrase) => line(`${phrase} `).map((piece) => ({ ...piece, unbroken: true })));
}
