import type { Bounds } from '../../core/bounds.js';
import { assertionsOf } from '../../core/program.js';
import { type Position, showPosition } from '../../core/source.js';
import { isIndexing, type Term } from '../../core/term.js';
import { printable } from '../../core/text.js';
import { unreachable } from '../../core/unreachable.js';
import { sourceViewOf } from '../../front-end/load.js';
import type { Build } from '../../machine/configuration.js';
import { describeBound } from '../state/choices.js';
import type { PathEnding } from '../state/ending.js';
import { isInvariant, placeOf } from './explain.js';

// Why a path ends, in one sentence.

export function explainEnding(ending: PathEnding, bounds: Bounds, build: Build): string {
  const { program } = build;
  switch (ending.kind) {
    case 'fails':
      return explainFailing(ending.term, build);
    case 'unconfirmed':
      return `This may fail at ${placeOf(ending.term, program)}, but no concrete run has confirmed it.`;
    case 'excluded':
      if (sourceViewOf(program)) return 'The game has no play with these values, so the path ends here.';
      return `The assume at ${placeOf(ending.term, program)} is false, so the path ends here.`;
    case 'unsat':
      return 'The path condition is unsatisfiable: no values lead here.';
    case 'cut':
      if (ending.bound === 'loops')
        return `The path is cut: one more round of a loop would go ${describeBound('loops', bounds)}. Only rounds that branch or move count.`;
      return `The path is cut: the next rule would go ${describeBound(ending.bound, bounds)}.`;
    case 'stuck':
      return `Stuck at ${placeOf(ending.term, program)}: ${ending.message}.`;
    case 'limit':
      return `The play meets a limit: ${ending.message}.`;
    case 'finished':
      // The run can be taken past an invariant that fails.
      return build.invariants.length > 0 ? 'main has finished.' : 'main has finished, and nothing failed.';
    case 'passed':
      return `The invariant at ${placeOf(ending.term, program)} holds here, for all values that this path allows.`;
    case 'escaped':
      return `main ends with a ${ending.how} that nothing catches, at ${placeOf(ending.term, program)}.`;
    default:
      return unreachable(ending);
  }
}

function explainFailing(term: Term, build: Build): string {
  const { message } = build.program.origins.of(term);
  const sentence = `${failureOf(term, build)} at ${placeOf(term, build.program)}`;
  return message === undefined ? `${sentence}.` : `${sentence}: ${printable(message)}`;
}

function failureOf(term: Term, build: Build): string {
  if (isIndexing(term)) return 'The index is out of range';
  if (term.kind !== 'unary') return 'Division by zero';
  return isInvariant(term, build) ? 'The invariant fails' : 'The assertion fails';
}

/** `assertion at 9:5`, for a line of a report. */
export function assertionAt(position: Position, build: Build): string {
  const place = showPosition(position);
  const term = assertionsOf(build.program).find((other) => placeOf(other, build.program) === place);
  if (term && isIndexing(term)) return `index at ${place}`;
  return `${term && isInvariant(term, build) ? 'invariant' : 'assertion'} at ${place}`;
}
