import { type Conditional, children, type Term } from '../core/term.js';

const byBody = new WeakMap<Term, ReadonlyMap<Term, Conditional>>();

/** The innermost `if` of a method's body that has the term in one of its sides. */
export function enclosingIf(body: Term, term: Term): Conditional | undefined {
  let enclosing = byBody.get(body);
  if (!enclosing) {
    enclosing = survey(body);
    byBody.set(body, enclosing);
  }
  return enclosing.get(term);
}

function survey(body: Term): Map<Term, Conditional> {
  const enclosing = new Map<Term, Conditional>();
  const waiting = [body];
  for (let term = waiting.pop(); term; term = waiting.pop()) {
    if (term.kind === 'fun') continue;
    for (const child of children(term)) {
      const around = term.kind === 'if' && child !== term.condition ? term : enclosing.get(term);
      if (around) enclosing.set(child, around);
      waiting.push(child);
    }
  }
  return enclosing;
}
