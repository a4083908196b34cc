import { basename } from 'node:path';
import { isHollow } from '../../analysis/report/caveats.js';
import type { AssertionReport } from '../../analysis/report/report.js';
import type { Diagnostic } from '../../core/diagnostic.js';
import type { Source, Span } from '../../core/source.js';
import { describeVerdict } from '../../debugger/actions/proving.js';
import { sourceLine } from '../drawing/syntax.js';
import { dim, joined, type Line, line, toned } from '../drawing/text.js';
import type { Entries, Entry, Scene } from '../scene.js';
import { currentPlace, lineNumberOf, restingPlace } from './places.js';

/** Where the source stands: at what the user has selected, or else with the game. */
export function shownPlace({ look, at }: Scene): Span {
  return look.place ?? currentPlace(at) ?? restingPlace(at);
}

export function lineCount({ text, lineStarts }: Source): number {
  return lineStarts.length - (text.endsWith('\n') ? 1 : 0);
}

export function sourcePane(scene: Scene): Entries {
  const place = shownPlace(scene);
  const { source } = place;
  const { client } = scene.session.program;
  const whose = source === client?.source ? 'O' : 'P';
  return {
    title: 'Source',
    badge: client && line(toned(whose, whose), ' ', basename(source.name)),
    length: lineCount(source),
    row: (index) => sourceRow(source, index + 1, scene),
    anchor: Math.min(lineNumberOf(place), lineCount(source)) - 1,
  };
}

function sourceRow(source: Source, number: number, scene: Scene): Entry {
  const { session, look, at } = scene;
  const isOn = (span: Span | undefined): boolean => span?.source === source && lineNumberOf(span) === number;
  const current = currentPlace(at);
  const breakpoint = session.breakpoints.at(source, number);
  const isElsewhere = look.place !== undefined && !isOn(current) && isOn(look.place);
  const tone = isElsewhere || at.control.kind === 'opponent' ? 'marked' : 'inverse';
  const text = sourceLine(source, number, isElsewhere ? look.place : current, tone);
  const verdicts = source === session.program.library.source ? verdictsOn(number, scene) : [];
  const warnings = session.warnings.filter(({ span }) => isOn(span));
  const condition = breakpoint?.condition;
  return {
    gutter: line(
      breakpoint ? toned('bad', condition === undefined ? '●' : '◆') : ' ',
      isOn(current) ? toned('good', '▶') : isElsewhere ? toned('accent', '→') : ' ',
      dim(String(number).padStart(Math.max(2, String(lineCount(source)).length))),
      ' ',
    ),
    text,
    notes: notesOf(verdicts, warnings, condition),
    details: () => [
      text,
      ...(condition === undefined ? [] : [[], line(`The breakpoint stops the play if ${condition} may hold.`)]),
      ...warnings.flatMap(({ message }) => [[], line(toned('doubt', 'Warning: '), message)]),
      ...verdicts.flatMap((found) => [[], ...describeVerdict(found).map((fact, at) => line(at > 0 && '  ', fact))]),
    ],
  };
}

/** What `prove` found, or failing that a counterexample within the bounds. */
function verdictsOn(number: number, { session: { verdicts, checked } }: Scene): AssertionReport[] {
  const proofs = [...verdicts.values()].filter((found) => found.line === number);
  const failures = checked?.report.assertions.filter((found) => found.line === number && found.verdict === 'fails');
  return proofs.length > 0 ? proofs : (failures ?? []);
}

const marks = { proved: ['good', '✓'], holds: ['good', '✓'], fails: ['bad', '✗'], unknown: ['doubt', '?'] } as const;

function verdictNote(found: AssertionReport, isLong: boolean): Line {
  const [tone, sign] = isHollow(found) ? (['doubt', '!'] as const) : marks[found.verdict];
  return toned(tone, sign, isLong && ` ${found.verdict}${found.reached === false ? ', not reached' : ''}`);
}

function notesOf(verdicts: readonly AssertionReport[], warnings: readonly Diagnostic[], condition?: string): Line[] {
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
