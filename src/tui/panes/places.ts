import type { Program } from '../../core/program.js';
import { lineOf, type Span } from '../../core/source.js';
import type { Term } from '../../core/term.js';
import { unreachable } from '../../core/unreachable.js';
import { callOfHelper } from '../../front-end/helper-calls.js';
import { sourceViewOf } from '../../front-end/load.js';
import {
  type CheckFrame,
  type Configuration,
  type FinallyFrame,
  isCallFrame,
  type LoopFrame,
  type TryFrame,
} from '../../machine/configuration.js';
import type { Closure } from '../../machine/value.js';

export function headOf(term: Term, { origins }: Program): Span {
  return origins.head(term);
}

export function entryOf({ lambda }: Closure, { origins }: Program): Span {
  return origins.span(lambda.parameter);
}

function endOf(term: Term, { origins }: Program): Span {
  const span = origins.span(term);
  return { ...span, start: span.end };
}

/** What the next rule reduces, or at O's turn the call in which P waits. Nothing when no call is open. */
export function currentPlace(at: Configuration): Span | undefined {
  const { control } = at;
  const { program } = at.build;
  switch (control.kind) {
    case 'redex':
      return headOf((callOfHelper(at) ?? control).term, program);
    case 'enter':
      return entryOf(control.method, program);
    case 'raised':
      return headOf(control.site.term, program);
    case 'value':
    case 'opponent':
      return placeOfCall(at);
    default:
      return unreachable(control);
  }
}

/** The end of the call or the block that is being left, or where the innermost one was made. */
function placeOfCall({ control, frames, build: { program } }: Configuration): Span | undefined {
  if (!frames || frames.kind === 'term') return program.client?.main && endOf(program.client.main, program);
  if (!isCallFrame(frames)) return endOf(blockOf(frames), program);
  if (control.kind === 'value' && frames.method.kind === 'closure') return endOf(frames.method.lambda.body, program);
  return frames.site && program.origins.span(frames.site.term);
}

/** The block that a value is about to leave. */
function blockOf(frame: LoopFrame | TryFrame | FinallyFrame | CheckFrame): Term {
  if (frame.kind === 'try') return frame.term.body;
  return frame.kind === 'finally' ? frame.term.handler : frame.term;
}

/** Between calls the source stays where P last was. */
export function restingPlace({ trace, build: { program, publics } }: Configuration): Span {
  // A contract may begin far down its file.
  const method = trace?.last.method ?? (sourceViewOf(program) && publics[0]);
  return method?.kind === 'closure'
    ? endOf(method.lambda.body, program)
    : { source: program.library.source, start: 0, end: 0 };
}

export function lineNumberOf({ source, start }: Span): number {
  return lineOf(source, start);
}
