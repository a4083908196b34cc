import { showPosition } from '../core/source.js';
import { plural, printable } from '../core/text.js';
import { showMoves } from '../trace/format/plain-move.js';
import type { PlayReport } from '../trace/replay/outcome.js';
import { type Exit, exitFor } from './exit.js';
import type { Flags } from './flags.js';
import { paint, print, printJson } from './output.js';

/** Of a play that met a limit, only so many moves are printed as text. */
const mostOfEndless = 200;

/** Prints what `replay` or `run` played. */
export function presentPlay(report: PlayReport, flags: Flags): Exit {
  if (flags.json) printJson(report);
  else {
    const shown = report.outcome === 'unknown' ? report.moves.slice(0, mostOfEndless) : report.moves;
    const more =
      shown.length < report.moves.length
        ? [`   ... and ${plural(report.moves.length - shown.length, 'more move')}`]
        : [];
    print([...showMoves(shown, [], report.spelling), ...more, ...(shown.length > 0 ? [''] : []), ending(report)]);
  }
  return exitFor(report.outcome);
}

function ending({ failure, reason, moves }: PlayReport): string {
  const count = plural(moves.length, 'move');
  if (failure) return `${paint('red', '✗')} ${printable(failure.file)}:${showPosition(failure)}  fails after ${count}`;
  if (reason !== undefined) return `${paint('yellow', '?')} unknown after ${count}: ${printable(reason)}`;
  return `${paint('green', '✓')} finished after ${count}, with no failure`;
}
