import { type Conditional, children, type Term, type Try } from '../core/term.js';
import { isExit } from '../machine/configuration.js';

/** A term that may or may not run one of its parts: a side of an `if`, or the handler of a `catch`. */
export type Fork = Conditional | Try;

interface Survey {
  readonly enclosing: ReadonlyMap<Term, Fork>;
  readonly leaving: ReadonlySet<Fork>;
}

const byBody = new WeakMap<Term, Survey>();

/** The innermost fork of a method's body that has the term in a part that it may not run. */
export function enclosingFork(body: Term, term: Term): Fork | undefined {
  return surveyOf(body).enclosing.get(term);
}

/** Whether a side of an `if` has a `throw` or a `revert`, as in `require`. What comes after then depends on it too. */
export function mayLeave(body: Term, term: Conditional): boolean {
  return surveyOf(body).leaving.has(term);
}

function surveyOf(body: Term): Survey {
  const found = byBody.get(body) ?? survey(body);
  byBody.set(body, found);
  return found;
}

function survey(body: Term): Survey {
  const enclosing = new Map<Term, Fork>();
  const leaving = new Set<Fork>();
  const waiting = [body];
  for (let term = waiting.pop(); term; term = waiting.pop()) {
    if (term.kind === 'fun') continue;
    if (term.kind === 'unary' && isExit(term.operator))
      for (let fork = enclosing.get(term); fork && !leaving.has(fork); fork = enclosing.get(fork)) leaving.add(fork);
    for (const child of children(term)) {
      const around = forksTo(term, child) ? term : enclosing.get(term);
      if (around) enclosing.set(child, around);
      waiting.push(child);
    }
  }
  return { enclosing, leaving };
}

function forksTo(term: Term, part: Term): term is Fork {
  if (term.kind === 'try') return !term.isFinally && part === term.handler;
  return term.kind === 'if' && part !== term.condition;
}
