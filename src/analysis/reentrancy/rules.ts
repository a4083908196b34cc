import type { Program } from '../../core/program.js';
import { frontEndOf } from '../../front-end/load.js';
import type { ReentrancyRules } from '../../front-end/reentrancy-rules.js';
import { initialConfiguration } from '../../machine/build.js';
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
  restraints: [],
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
