import type { Term } from '../core/term.js';
import { unreachable } from '../core/unreachable.js';
import type { Frame, Redex } from '../machine/configuration.js';
import type { Activation } from './activation.js';
import type { Traced } from './history.js';

// Which terms a rule takes its values from.

/** Those that have been evaluated when the rule is due. */
export function operandsOf({ term, first, second }: Redex, activation: Activation): Traced[] {
  switch (term.kind) {
    case 'fun':
    case 'letrec':
    case 'loop':
    case 'try':
      return [];
    case 'unary':
      return [activation.trace(term.operand, first)];
    case 'binary':
      return [activation.trace(term.left, first), activation.trace(term.right, second)];
    case 'if':
      return [activation.trace(term.condition, first)];
    case 'let':
      return [activation.trace(term.bound, first)];
    default:
      return unreachable(term);
  }
}

/** The part of a loop or of a `try` that has just given its value to this frame. */
export function blockOf(frame: Frame): Term | undefined {
  if (frame.kind === 'loop') return frame.term.round;
  if (frame.kind === 'try') return frame.term.body;
  return frame.kind === 'finally' ? frame.term.handler : undefined;
}
