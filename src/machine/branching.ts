import { decided, type Formula, negate } from '../arithmetic/integer.js';
import { append } from '../core/chain.js';
import type { Term } from '../core/term.js';
import type { Configuration, Redex } from './configuration.js';
import { withControl } from './context.js';
import { next, type Outcome } from './outcome.js';

// How a rule goes on where a condition has symbols in it.

export type Side = (from: Configuration) => Outcome;

/** Follows `yes` where the condition holds and `no` elsewhere: one of them if it is decided, and otherwise both. */
export function split(
  from: Configuration,
  term: Term,
  condition: Formula,
  yes: Side,
  no: Side,
  isCase?: boolean,
): Outcome {
  const value = decided(condition);
  if (value !== undefined) return value ? yes(from) : no(from);
  const under = (formula: Formula, side: boolean): Configuration => ({
    ...from,
    pc: append(from.pc, { formula, step: from.steps, origin: { kind: 'branch', term, side, isCase } }),
  });
  const taken = yes(under(condition, true));
  const other = no(under(negate(condition), false));
  if (taken.kind !== 'next') return taken;
  return other.kind === 'next' ? { kind: 'branch', term, yes: taken, no: other } : other;
}

/** Thrown at the first condition of a rule that no side has been taken on. */
class Undecided {
  constructor(readonly condition: Formula) {}
}

/** Tells a rule whether a condition holds, among the cases that the path has taken. */
export type Decide = (condition: Formula) => boolean;

/**
 * For a rule that may need several branches, as `take(xs, x1)` does to settle its length. A step has only two sides,
 * so each branch is a step that stays at the term and notes its side. The rule is then tried again from its start.
 */
export function byCases(from: Configuration, focus: Redex, rule: (decide: Decide) => Outcome): Outcome {
  const { sides = [] } = focus;
  let asked = 0;
  try {
    return rule((condition) => {
      const side = decided(condition) ?? sides[asked++];
      if (side === undefined) throw new Undecided(condition);
      return side;
    });
  } catch (thrown) {
    if (!(thrown instanceof Undecided)) throw thrown;
    const taking =
      (side: boolean): Side =>
      (at) =>
        next('INT case', withControl(at, { ...focus, sides: [...sides, side] }, at.frames));
    return split(from, focus.term, thrown.condition, taking(true), taking(false), true);
  }
}
