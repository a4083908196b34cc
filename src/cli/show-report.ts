import type { AssertionReport, Counterexample, Report, Verdict } from '../analysis/report.js';
import { showPosition } from '../language/source.js';
import { showBounds } from '../language/syntax.js';
import { plural, printable } from '../language/text.js';
import { showMoves } from '../trace/plain-move.js';
import type { Flags } from './flags.js';
import { paint, shellWord } from './output.js';

const marks = { fails: ['red', '✗'], holds: ['green', '✓'], proved: ['green', '✓'], unknown: ['yellow', '?'] } as const;

/** The text that `check` and `prove` print for one file. */
export function showReport(report: Report, flags: Flags, seconds: number): string[] {
  const lines = report.assertions.flatMap((assertion) => showAssertion(assertion, report, flags));
  const paths = (report.traces ?? []).flatMap(({ moves, ...position }, at) => [
    `Path ${at + 1} fails at ${showPosition(position)}`,
    ...indented(showMoves(moves)),
    '',
  ]);
  const body = [...lines, ...(lines.length > 0 && lines.at(-1) !== '' ? [''] : []), ...paths];
  return [...body, summary(report, seconds)];
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

function showAssertion(assertion: AssertionReport, report: Report, flags: Flags): string[] {
  const { text, verdict, counterexample, invariant = [], holdsWithin } = assertion;
  const [colour, mark] = marks[verdict];
  const place = printable(`${report.file}:${showPosition(assertion)}  ${text}`);
  const head = `${paint(colour, mark)} ${place}  ${paint(colour, verdict)}${qualifier(assertion, report)}`;
  if (counterexample) return [head, '', ...indented(showCounterexample(assertion, counterexample, report, flags)), ''];
  const known = holdsWithin ? [`It holds for ${showBounds(holdsWithin)}.`] : [];
  return [head, ...indented(indented([...invariant, ...known]))];
}

function qualifier({ verdict, reached, reason }: AssertionReport, { bounds }: Report): string {
  if (verdict === 'holds' && bounds)
    return ` for ${showBounds(bounds)}${reached === false ? ', and is never reached' : ''}`;
  if (verdict === 'proved') return ' for every client';
  return reason === undefined ? '' : `: ${printable(reason)}`;
}

function showCounterexample(assertion: AssertionReport, found: Counterexample, report: Report, flags: Flags): string[] {
  const notes = Object.entries(found.references).map(([name, value]) => `${name} = ${value}`);
  const { k, l, moves } = report.bounds ? flags.bounds : found.bounds;
  const failing = report.assertions.filter(({ verdict }) => verdict === 'fails');
  const options = [
    ['-k', k],
    ['-l', l],
    ['--max-moves', moves],
    ['--at', failing.length > 1 ? showPosition(assertion) : undefined],
  ];
  const command = [
    'holi replay',
    shellWord(report.file),
    ...options.filter(([, value]) => value !== undefined).flat(),
  ].join(' ');
  return [
    ...showMoves(found.moves, notes),
    '',
    ...(report.bounds ? [] : [`It needs k = ${k} and l = ${l}.`]),
    ...(found.shortest || !report.bounds
      ? []
      : ['This is the shortest counterexample found. A shorter one may exist.']),
    `Confirmed by a concrete run. To step through it: ${command}`,
  ];
}

function summary({ assertions, bounds, verdict, traces, file }: Report, seconds: number): string {
  const counts = (['fails', 'holds', 'proved', 'unknown'] as const).flatMap((wanted: Verdict) => {
    const count = assertions.filter((assertion) => assertion.verdict === wanted).length;
    return count === 0 ? [] : [`${count} ${count > 1 ? wanted.replace(/s$/, '') : wanted}`];
  });
  const tally =
    counts.length > 0
      ? `${plural(assertions.length, 'assertion')}: ${counts.join(', ')}`
      : `${printable(file)}: no assertions, so nothing to check`;
  const stuck = verdict === 'unknown' && !assertions.some((assertion) => assertion.verdict === 'unknown');
  const extras = [
    ...(traces ? [plural(traces.length, 'failing path')] : []),
    ...(stuck ? ['the file is unknown, because a path gets stuck'] : []),
  ];
  return `${[tally, ...extras].join('; ')}   (${bounds ? showBounds(bounds) : 'no bounds'}, ${seconds.toFixed(1)} s)`;
}
