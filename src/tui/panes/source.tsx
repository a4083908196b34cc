import { basename } from 'node:path';
import type { ReactElement } from 'react';
import type { AssertionReport } from '../../analysis/report/report.js';
import { markOf } from '../../analysis/report/verdicts.js';
import type { Diagnostic } from '../../core/diagnostic.js';
import type { Source, Span } from '../../core/source.js';
import { describeVerdict } from '../../debugger/actions/proving.js';
import { Pane } from '../components/pane.js';
import { sourceLine } from '../drawing/syntax.js';
import { dim, joined, line, type StyledLine, toned } from '../drawing/text.js';
import type { PaneListing, PaneRow, Scene, SurfaceProps } from '../scene.js';
import { triggerMark } from '../views/triggers.js';
import { playerMark } from './phrases.js';
import { currentPlace, lineNumberOf, restingPlace } from './places.js';

export function SourcePane({ scene, layout }: SurfaceProps): ReactElement {
  const { client } = scene.session.program;
  const { source } = shownPlace(scene);
  const owner = source === client?.source ? 'O' : 'P';
  const badge =
    client || source.isImported ? line(client && line(playerMark(owner), ' '), basename(source.name)) : undefined;
  return <Pane title="Source" badge={badge} layout={layout} />;
}

/** Where the source stands: at what the user has selected, or else with the game. */
export function shownPlace({ view, at }: Scene): Span {
  return view.place ?? currentPlace(at) ?? restingPlace(at);
}

export function lineCount({ text, lineStarts }: Source): number {
  return lineStarts.length - (text.endsWith('\n') ? 1 : 0);
}

export function sourceListing(scene: Scene): PaneListing {
  const place = shownPlace(scene);
  const { source } = place;
  return {
    length: lineCount(source),
    row: (index) => sourceRow(source, index + 1, scene),
    anchor: Math.min(lineNumberOf(place), lineCount(source)) - 1,
  };
}

function sourceRow(source: Source, number: number, scene: Scene): PaneRow {
  const { session, view, at } = scene;
  const isOn = (span: Span | undefined): boolean => span?.source === source && lineNumberOf(span) === number;
  const current = currentPlace(at);
  const breakpoint = session.breakpoints.at(source, number);
  const isElsewhere = view.place !== undefined && !isOn(current) && isOn(view.place);
  const tone = isElsewhere || at.control.kind === 'opponent' ? 'marked' : 'inverse';
  const text = sourceLine(source, number, isElsewhere ? view.place : current, tone);
  const verdicts = source === session.program.client?.source ? [] : verdictsOn(source, number, scene);
  const warnings = session.warnings.filter(({ span }) => isOn(span));
  const condition = breakpoint?.condition;
  const pointer = isElsewhere ? toned('accent', '→') : ' ';
  const digits = Math.max(2, String(lineCount(source)).length);
  return {
    gutter: line(
      breakpoint ? triggerMark(breakpoint) : ' ',
      isOn(current) ? toned('good', '▶') : pointer,
      dim(String(number).padStart(digits)),
      ' ',
    ),
    text,
    notes: notesOf(verdicts, warnings, condition),
    details: () => [
      text,
      ...(condition === undefined ? [] : [[], line(`The breakpoint stops the play if ${condition} may hold.`)]),
      ...warnings.flatMap(({ message }) => [[], line(toned('doubt', 'Warning: '), message)]),
      ...verdicts.flatMap((found) => [
        [],
        ...describeVerdict(found, at.build).map((fact, index) => line(index > 0 && '  ', fact)),
      ]),
    ],
  };
}

/** What `prove` found, or failing that a counterexample within the bounds. */
function verdictsOn(source: Source, number: number, { session: { verdicts, checked } }: Scene): AssertionReport[] {
  const file = source.isImported ? source.name : undefined;
  const isHere = (found: AssertionReport): boolean => found.line === number && found.file === file;
  const proofs = [...verdicts.values()].filter(isHere);
  const failures = checked?.report.assertions.filter((found) => isHere(found) && found.verdict === 'fails');
  return proofs.length > 0 ? proofs : (failures ?? []);
}

function verdictNote(found: AssertionReport, isLong: boolean): StyledLine {
  const { tone, sign } = markOf(found);
  return toned(tone, sign, isLong && ` ${found.verdict}${found.reached === false ? ', not reached' : ''}`);
}

function notesOf(
  verdicts: readonly AssertionReport[],
  warnings: readonly Diagnostic[],
  condition?: string,
): StyledLine[] {
  if (verdicts.length + warnings.length === 0 && condition === undefined) return [];
  return [true, false].map((isLong) =>
    joined(
      [
        condition !== undefined && dim(isLong ? `if ${condition}` : 'if…'),
        warnings.length > 0 && toned('doubt', '!', isLong && ' warning'),
        ...verdicts.map((found) => verdictNote(found, isLong)),
      ],
      ' ',
    ),
  );
}
