import { parseSExpressions } from '../../solver/s-expression.js';
import type { Smt } from '../../solver/solver.js';
import { across, idle } from '../encode/clause.js';
import { relationName, ruleText } from '../horn/rule-text.js';
import { type HornRule, type Invariant, lemmasAt, type System } from '../horn/system.js';
import { readInvariant } from './read-invariant.js';

/** `refuted`: the clauses derive the goal. As they may allow more than the library does, that is not yet a failure. */
export type SpacerAnswer = Invariant | 'refuted' | 'unknown';

export interface SpacerSettings {
  /** In Z3's own units of work, which are the same on every machine. */
  readonly work: number;
  /** Lemmas that are known to be invariant. What Spacer finds may depend on them. */
  readonly known: Invariant;
  /** Lets Spacer generalise from a family of lemmas, which ends some divergences and causes others. */
  readonly guided: boolean;
}

// These passes remove relations, and then the model describes those with quantifiers.
const passesOff = ['slice', 'inline_linear', 'inline_eager', 'compress_unbound', 'subsumption_checker'];

/** Milliseconds, for the loops in Z3 that do not count their work. */
function patienceFor(work: number): number {
  return 3000 + work / 25;
}

export function askSpacer(smt: Smt, system: System, { work, known, guided }: SpacerSettings): SpacerAnswer {
  const declarations = system.relations.map(
    (relation) => `(declare-fun ${relationName(relation)} (${relation.parameters.map(() => 'Int').join(' ')}) Bool)`,
  );
  const rules = system.rules.map((rule) => {
    const lemmas = rule.body.flatMap((application) => lemmasAt(known, application));
    return `(assert ${ruleText(withoutRepeats(rule), lemmas)})`;
  });
  // Ordinary queries share this context, so it is left as it was found.
  const script = [
    '(reset)(set-logic HORN)',
    ...passesOff.map((pass) => `(set-option :fp.xform.${pass} false)`),
    `(set-option :fp.spacer.global ${guided})`,
    ...declarations,
    ...rules,
    `(set-option :rlimit ${work})(check-sat)(set-option :rlimit 0)(get-model)(reset)`,
  ];
  const [status, model] = parseSExpressions(smt.run(script.join('\n'), patienceFor(work)) ?? '');
  if (status === 'unsat') return 'refuted';
  return (status === 'sat' && model !== undefined && readInvariant(model, system.relations)) || 'unknown';
}

/** Each premise multiplies Spacer's work, and the one after a callback says nothing new. */
function withoutRepeats(rule: HornRule): HornRule {
  const predicates = rule.body.map(({ relation }) => relation.predicate);
  return { ...rule, body: rule.body.filter((_, at) => predicates[at] !== idle || predicates[at - 1] !== across) };
}
