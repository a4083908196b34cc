import { type VerdictMark, verdictMarks } from '../analysis/report/verdicts.js';
import { showPosition } from '../core/source.js';
import { plural, printable } from '../core/text.js';
import { showMoves } from '../trace/format/plain-move.js';
import type { PlayReport } from '../trace/replay/outcome.js';
import { type ExitCode, exitFor } from './exit.js';
import type { Flags } from './flags.js';
import { paint, print, printJson } from './output.js';
import { showWhy } from './show-why.js';

/** Of a play that met a limit, only so many moves are printed as text. */
const mostOfEndless = 200;

/** Prints what `replay` or `run` played. */
export function presentPlay(report: PlayReport, flags: Flags): ExitCode {
  if (flags.json) printJson(report);
  else print(showPlay(report));
  return exitFor(report.outcome);
}

function showPlay(report: PlayReport): string[] {
  const shown = report.outcome === 'unknown' ? report.moves.slice(0, mostOfEndless) : report.moves;
  const hidden = report.moves.length - shown.length;
  const lines = [...showMoves(shown, [], report.spelling)];
  if (hidden > 0) lines.push(`   ... and ${plural(hidden, 'more move')}`);
  if (shown.length > 0) lines.push('');
  return [...lines, ...showWhy(report.why), ending(report)];
}

function painted({ tone, sign }: VerdictMark): string {
  return paint(tone, sign);
}

function ending({ failure, excludedAt, reason, moves }: PlayReport): string {
  const count = plural(moves.length, 'move');
  if (failure) return `${painted(verdictMarks.fails)} ${printable(showPosition(failure))}  fails after ${count}`;
  if (reason !== undefined) return `${painted(verdictMarks.unknown)} unknown after ${count}: ${printable(reason)}`;
  if (excludedAt) return `${printable(showPosition(excludedAt))}  an assume is false, and ends the play after ${count}`;
  return `${painted(verdictMarks.holds)} finished after ${count}, with no failure`;
}
