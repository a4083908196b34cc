import { qualification, unfollowedPaths } from '../analysis/report/caveats.js';
import { type AssertionReport, type Counterexample, type Report, verdictsIn } from '../analysis/report/report.js';
import { countVerdicts, type FileVerdict, markOf, showCount } from '../analysis/report/verdicts.js';
import type { Bounds } from '../core/bounds.js';
import { showBounds } from '../core/bounds.js';
import { showPosition } from '../core/source.js';
import { plural, printable } from '../core/text.js';
import { showMoves } from '../trace/format/plain-move.js';
import { contractWords } from './contract-words.js';
import type { Flags } from './flags.js';
import { paint, quoted, shellWord } from './output.js';
import { showWhy } from './show-why.js';

/** The text that `check` and `prove` print for one file. */
export function showReport(report: Report, flags: Flags, seconds: number): string[] {
  const left = undecidedCalls(report);
  const shown = verdictsIn(report).filter((assertion) => !left.includes(assertion));
  const lines = [...shown.flatMap((assertion) => showAssertion(assertion, report, flags)), ...showLeft(left, report)];
  const paths = (report.traces ?? []).flatMap(({ moves, ...position }, at) => [
    `Path ${at + 1} fails at ${showPosition(position)}`,
    ...indented(showMoves(moves, [], report.spelling)),
    '',
  ]);
  if (lines.length > 0 && lines.at(-1) !== '') lines.push('');
  const assumed = (report.assumptions ?? []).map((text) => `Assumed of each call: ${printable(text)}`);
  return [...lines, ...paths, ...assumed, ...reentrancyCaveat(report, flags), summary(report, seconds)];
}

const mostUndecidedToList = 3;

/** A large contract has many calls that are undecided for one reason, and a line for each would bury its finding. */
function undecidedCalls({ reentrancy = [] }: Report): AssertionReport[] {
  const undecided = reentrancy.filter(({ verdict }) => verdict === 'unknown');
  const hasFinding = reentrancy.some(({ verdict }) => verdict === 'fails');
  return hasFinding && undecided.length > mostUndecidedToList ? undecided : [];
}

function showLeft(calls: readonly AssertionReport[], report: Report): string[] {
  const [first] = calls;
  if (!first) return [];
  const { tone, sign } = markOf(first);
  const subject = `re-entrancy at ${calls.length} other calls`;
  return [`${paint(tone, sign)} ${subject}  ${paint(tone, first.verdict)}${qualifier(first, report)}`];
}

/** A library's author who has not asked about re-entrancy is not told of it. A contract's always is. */
function reentrancyCaveat({ reentrancy, contract, bounds }: Report, flags: Flags): string[] {
  if (reentrancy)
    return reentrancy.some(({ verdict }) => verdict === 'holds')
      ? ['The check of re-entrancy does not cover a view that is read in mid-update.']
      : [];
  if (contract === undefined && !flags.reentrancy) return [];
  return [`Re-entrancy was not checked. ${bounds ? '--reentrancy' : 'holi check --reentrancy'} checks it.`];
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

function showAssertion(assertion: AssertionReport, report: Report, flags: Flags): string[] {
  const { text, message, verdict, counterexample, beyond, invariant = [], holdsWithin } = assertion;
  const { tone, sign } = markOf(assertion);
  const subject = report.reentrancy?.includes(assertion) ? `re-entrancy at ${text}` : text;
  const place = printable(`${showPosition(assertion, report.file)}  ${subject}`);
  const head = `${paint(tone, sign)} ${place}  ${paint(tone, verdict)}${qualifier(assertion, report)}`;
  // A long assertion is cut short in the head, and its message with it.
  const said = message === undefined || text.includes(message) ? [] : [`    ${printable(message)}`];
  if (counterexample)
    return [head, ...said, '', ...indented(showCounterexample(assertion, counterexample, report, flags)), ''];
  const known = holdsWithin ? [`It holds for ${showBounds(holdsWithin)}.`] : [];
  const notes = indented(indented([...invariant, ...known, ...unfollowedPaths(assertion)]));
  return [
    head,
    ...said,
    ...notes,
    ...(beyond ? ['', ...indented(showBeyond(assertion, beyond, report, flags)), ''] : []),
  ];
}

function qualifier(assertion: AssertionReport, { bounds }: Report): string {
  const { verdict, reason } = assertion;
  if (verdict === 'holds' && bounds) return ` for ${showBounds(bounds)}${qualification(assertion)}`;
  if (verdict === 'proved') return ` for every client${qualification(assertion)}`;
  return reason === undefined ? '' : `: ${printable(reason)}`;
}

/** With what the assertion reads beside the last move. */
function showFailure({ moves, references, variables, why }: Counterexample, { spelling }: Report): string[] {
  const notes = [...Object.entries(variables), ...Object.entries(references)].map(
    ([name, value]) => `${name} = ${value}`,
  );
  return [...showMoves(moves, notes, spelling), '', ...showWhy(why)];
}

function confirmation({ confirmed }: Counterexample): string {
  return confirmed === undefined ? 'Confirmed by a concrete run.' : `Confirmed on the ${confirmed.toUpperCase()}.`;
}

function showBeyond(assertion: AssertionReport, found: Counterexample, report: Report, flags: Flags): string[] {
  const words = [...subjectWords(report, flags), ...boundFlags(found.bounds)].join(' ');
  // At other bounds, other assertions may fail too.
  const at = report.assertions.length > 1 ? ` ${atFlag(assertion)}` : '';
  return [
    ...showFailure(found, report),
    `This failure is beyond the bounds. To reproduce it: holi check ${words}`,
    `${confirmation(found)} To step through it: holi replay ${words}${at}`,
  ];
}

/** With no trace, `replay` looks for a shortest failure, and may never get as deep as `prove` did. */
const mostMovesToFindAgain = 40;

function showCounterexample(assertion: AssertionReport, found: Counterexample, report: Report, flags: Flags): string[] {
  const lines = showFailure(found, report);
  if (report.reentrancy?.includes(assertion))
    return [
      ...lines,
      'If this is meant, write `// holi: allow-reentrancy` on the line of the call.',
      `Both sides were run ${found.confirmed ? 'on the EVM' : 'concretely'}. To step through the play: ${replayCommand(assertion, report, flags)}`,
    ];
  if (!report.bounds) lines.push(showNeeds(found.bounds));
  else if (!found.shortest) lines.push('This is the shortest counterexample found. A shorter one may exist.');
  const command =
    !report.bounds && found.moves.length > mostMovesToFindAgain
      ? 'run this again with --save DIR, and give the trace to holi replay'
      : replayCommand(assertion, report, report.bounds ? flags : { ...flags, bounds: found.bounds });
  return [...lines, `${confirmation(found)} To step through it: ${command}`];
}

function replayCommand(assertion: AssertionReport, report: Report, flags: Flags): string {
  const isOnly = !verdictsIn(report).some((other) => other !== assertion && other.verdict === 'fails');
  const at = isOnly ? [] : [atFlag(assertion)];
  const asked = flags.reentrancy && report.reentrancy ? ['--reentrancy'] : [];
  return ['holi replay', ...subjectWords(report, flags), ...asked, ...boundFlags(flags.bounds), ...at].join(' ');
}

function subjectWords({ file }: Report, { contract }: Flags): string[] {
  return [shellWord(file), ...contractWords(contract)];
}

function atFlag(assertion: AssertionReport): string {
  const place = showPosition(assertion);
  return `--at${place.startsWith('-') ? '=' : ' '}${quoted(place)}`;
}

function boundFlags({ k, l, loops, moves }: Partial<Bounds>): string[] {
  const options = Object.entries({ '-k': k, '-l': l, '--loops': loops, '--max-moves': moves });
  return options.flatMap(([flag, bound]) => (bound === undefined ? [] : `${flag} ${bound}`));
}

function showNeeds({ k, l, loops }: Bounds): string {
  return loops ? `It needs k = ${k}, l = ${l} and loops = ${loops}.` : `It needs k = ${k} and l = ${l}.`;
}

/** Such as `3 assertions: 2 fail, 1 holds`. */
function tally(noun: string, verdicts: readonly FileVerdict[]): string {
  return `${plural(verdicts.length, noun)}: ${countVerdicts(verdicts).join(', ')}`;
}

function reentrancyTally(calls: readonly AssertionReport[]): string {
  if (calls.length === 0) return 'no call to the client, so no re-entrancy';
  return `re-entrancy at ${tally(
    'call',
    calls.map(({ verdict }) => verdict),
  )}`;
}

function summary({ reentrancy, assertions, bounds, verdict, traces, file, contract }: Report, seconds: number): string {
  const verdicts = assertions.map((assertion) => assertion.verdict);
  const beyond = assertions.filter((assertion) => assertion.beyond).length;
  const unnamed = contract === undefined ? `${printable(file)}: ` : '';
  const parts = [
    ...(verdicts.length > 0 ? [tally('assertion', verdicts)] : []),
    ...(reentrancy ? [reentrancyTally(reentrancy)] : []),
    ...(verdicts.length > 0 || reentrancy ? [] : [`${unnamed}no assertions, so nothing to check`]),
    ...(beyond > 0 ? [`${showCount(beyond, 'fails')} beyond the bounds`] : []),
    ...(traces ? [plural(traces.length, 'failing path')] : []),
    ...(verdict === 'unknown' && ![...assertions, ...(reentrancy ?? [])].some((each) => each.verdict === 'unknown')
      ? ['the file is unknown: see its warnings']
      : []),
  ];
  return `${contract === undefined ? '' : `${contract}: `}${parts.join('; ')}   (${bounds ? showBounds(bounds) : 'no bounds'}, ${seconds.toFixed(1)} s)`;
}

/** The last line, where there are several reports. */
export function showTotals(verdicts: readonly FileVerdict[], files: number): string {
  return verdicts.length === files ? tally('file', verdicts) : tally('report', verdicts);
}
