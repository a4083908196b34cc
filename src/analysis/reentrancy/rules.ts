import type { Program } from '../../core/program.js';
import { lineOf, lineText } from '../../core/source.js';
import type { Term } from '../../core/term.js';
import { frontEndOf } from '../../front-end/load.js';
import type { ReentrancyRules } from '../../front-end/reentrancy-rules.js';
import { initialConfiguration } from '../../machine/build.js';
import type { Configuration } from '../../machine/configuration.js';
import { pendingQuestion } from '../../machine/opponent.js';
import type { Cell, Closure } from '../../machine/value.js';

/** A front end's rules, and what follows from them. */
export interface Rules extends ReentrancyRules {
  /** The globals that are not bookkeeping. */
  readonly state: readonly Cell[];
  /** Those of them that a transaction is judged by. */
  readonly outcome: readonly Cell[];
  readonly views: ReadonlySet<Closure>;
}

const plain: ReentrancyRules = {
  isOnByDefault: false,
  transient: [],
  bookkeeping: [],
  records: [],
  memos: [],
  nesting: [],
  asides: [],
  split: ({ value }) => ({ bare: value, asides: [] }),
};

const known = new WeakMap<Program, Rules>();

export function rulesOf(program: Program): Rules {
  const rules = known.get(program) ?? resolve(program, { ...plain, ...frontEndOf(program).reentrancy?.(program) });
  known.set(program, rules);
  return rules;
}

function resolve(program: Program, given: ReentrancyRules): Rules {
  const { globals, references } = initialConfiguration(program).build;
  const state = references.filter((cell) => ![...given.bookkeeping, ...given.records].includes(cell));
  const views = program.library.declarations.filter((each) => each.kind === 'method' && each.isView);
  return {
    ...given,
    state,
    outcome: state.filter((cell) => !given.transient.includes(cell)),
    views: new Set(views.map((each) => globals.get(each) as Closure)),
  };
}

export function checksReentrancy(program: Program): boolean {
  return !program.client && (program.files.reentrancy ?? rulesOf(program).isOnByDefault);
}

export function hasAllowComment(call: Term, { origins }: Program): boolean {
  const { source, start } = origins.site(call);
  return /\bholi:\s*allow-reentrancy\b/.test(lineText(source, lineOf(source, start)));
}

/** The call of P's that waits for O's answer. */
export function siteAt(at: Configuration): Term {
  return pendingQuestion(at)?.site?.term as Term;
}

/** Whether the comment is on the call that waits for O's answer, or on a call of a helper that made it. */
export function isAllowed(at: Configuration): boolean {
  const { program } = at.build;
  for (let frame = at.frames?.next; frame && frame.kind !== 'question'; frame = frame.next)
    if (frame.kind === 'box' && frame.site && hasAllowComment(frame.site.term, program)) return true;
  return hasAllowComment(siteAt(at), program);
}
