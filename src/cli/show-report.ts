import type { AssertionReport, Counterexample, Report } from '../analysis/report.js';
import { showPosition } from '../language/source.js';
import { type Bounds, showBounds } from '../language/syntax.js';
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

/** With no trace, `replay` looks for a shortest failure, and may never get as deep as `prove` did. */
const mostMovesToFindAgain = 40;

function showCounterexample(assertion: AssertionReport, found: Counterexample, report: Report, flags: Flags): string[] {
  const notes = Object.entries(found.references).map(([name, value]) => `${name} = ${value}`);
  const lines = [...showMoves(found.moves, notes), ''];
  if (!report.bounds) lines.push(`It needs k = ${found.bounds.k} and l = ${found.bounds.l}.`);
  else if (!found.shortest) lines.push('This is the shortest counterexample found. A shorter one may exist.');
  const command =
    !report.bounds && found.moves.length > mostMovesToFindAgain
      ? 'run this again with --save DIR, and give the trace to holi replay'
      : replayCommand(assertion, report, report.bounds ? flags.bounds : found.bounds);
  return [...lines, `Confirmed by a concrete run. To step through it: ${command}`];
}

function replayCommand(assertion: AssertionReport, { file, assertions }: Report, bounds: Partial<Bounds>): string {
  const isOnly = !assertions.some((other) => other !== assertion && other.verdict === 'fails');
  const at = isOnly ? undefined : showPosition(assertion);
  const options = Object.entries({ '-k': bounds.k, '-l': bounds.l, '--max-moves': bounds.moves, '--at': at });
  return ['holi replay', shellWord(file), ...options.filter(([, value]) => value !== undefined).flat()].join(' ');
}

/** Such as `3 assertions: 2 fail, 1 holds`. */
function tally(noun: string, verdicts: readonly Report['verdict'][]): string {
  const counts = Object.entries(spellings).flatMap(([wanted, [one, many]]) => {
    const count = verdicts.filter((verdict) => verdict === wanted).length;
    return count === 0 ? [] : [`${count} ${count > 1 ? many : one}`];
  });
  return `${plural(verdicts.length, noun)}: ${counts.join(', ')}`;
}

const spellings = {
  fails: ['fails', 'fail'],
  holds: ['holds', 'hold'],
  proved: ['proved', 'proved'],
  unknown: ['unknown', 'unknown'],
  error: ['has errors', 'have errors'],
} as const;

function summary({ assertions, bounds, verdict, traces, file }: Report, seconds: number): string {
  const verdicts = assertions.map((assertion) => assertion.verdict);
  const parts = [
    verdicts.length > 0 ? tally('assertion', verdicts) : `${printable(file)}: no assertions, so nothing to check`,
    ...(traces ? [plural(traces.length, 'failing path')] : []),
    ...(verdict === 'unknown' && !verdicts.includes('unknown') ? ['the file is unknown: see its warnings'] : []),
  ];
  return `${parts.join('; ')}   (${bounds ? showBounds(bounds) : 'no bounds'}, ${seconds.toFixed(1)} s)`;
}

/** The last line, where there are several files. */
export function showTotals(verdicts: readonly Report['verdict'][]): string {
  return tally('file', verdicts);
}
