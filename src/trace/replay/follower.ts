import { asSymbol, compare, constant, decided, type Formula, formulaKey, join } from '../../arithmetic/integer.js';
import { substituteFormula } from '../../arithmetic/model.js';
import { unbounded } from '../../core/bounds.js';
import { conditionOf, currentSite } from '../../front-end/evaluate.js';
import { showMove } from '../../front-end/show.js';
import type { WrittenMove } from '../../front-end/written.js';
import type { Configuration, Move } from '../../machine/configuration.js';
import type { Branch, Outcome, Stop } from '../../machine/outcome.js';
import { isMoveRule } from '../../machine/outcome.js';
import { assume, step } from '../../machine/step.js';
import { IllegalMove } from '../../machine/symval.js';
import type { Solver } from '../../solver/solver.js';
import { type Entry, isMove, stepsSinceMove, type Trace } from '../format/trace.js';
import { type Attempt, admit, modelOf } from './attempt.js';
import { inTerms } from './labels.js';
import { type Match, matchMove } from './match.js';
import { describeStop } from './outcome.js';
import { playWritten } from './play-written.js';

export type Ending = { readonly attempt: Attempt } & (
  | { readonly kind: 'played'; readonly stop?: Stop }
  /** `does` says what happens in place of the next entry. */
  | { readonly kind: 'mismatch'; readonly does: string }
  | { readonly kind: 'fork'; readonly sides: readonly Attempt[] }
);

const stepsBetweenLooks = 256;

/** Drives the machine along a trace, entry by entry. */
export class Follower {
  /** How many branches have been met with constraints that the trace leaves open. */
  openBranches = 0;
  private work = 0;

  constructor(
    private readonly trace: Trace,
    private readonly solver: Solver,
    private readonly checkTime: () => void,
  ) {}

  /** Goes on until the trace ends, goes wrong, or could go two ways. */
  advance(start: Attempt): Ending {
    for (let attempt = start; ; ) {
      if (this.work++ % stepsBetweenLooks === 0) this.checkTime();
      const result = this.advanceOnce(attempt);
      if ('kind' in result) return result;
      attempt = result;
    }
  }

  private advanceOnce(attempt: Attempt): Attempt | Ending {
    const { configuration } = attempt;
    const entry = this.trace.entries[attempt.entry];
    if (entry?.kind === 'assume') return this.assumeEntry(attempt, entry);
    const outcome = step(configuration, unbounded);
    if (!entry && this.trace.entries.at(-1)?.kind === 'steps') return played(attempt, outcome);
    const isInternal = outcome.kind === 'branch' || (outcome.kind === 'next' && !isMoveRule(outcome.rule));
    if (entry?.kind === 'steps' && (stepsSinceMove(configuration) >= entry.count || !isInternal))
      return { ...attempt, entry: attempt.entry + 1 };
    if (outcome.kind === 'branch') return this.branch(attempt, outcome);
    if (outcome.kind === 'next' && isInternal)
      return admit(attempt, outcome.configuration, this.solver) ?? this.deadEnd(attempt);
    if (!isMove(entry)) return played(attempt, outcome);
    if (outcome.kind === 'opponent') return this.opponentMove(attempt, entry);
    if (outcome.kind === 'next') return this.compare(attempt, entry, outcome.configuration);
    return { kind: 'mismatch', attempt, does: `the library ${describeStop(outcome, configuration.build.program)}` };
  }

  private assumeEntry(attempt: Attempt, { condition }: Extract<Entry, { kind: 'assume' }>): Attempt | Ending {
    const { configuration, labels, entry } = attempt;
    const formula = conditionOf(condition, configuration, currentSite(configuration), inTerms(labels, configuration));
    const narrowed = admit(
      { ...attempt, entry: entry + 1 },
      assume(configuration, withoutRepeats(formula)),
      this.solver,
    );
    return narrowed ?? { kind: 'mismatch', attempt, does: 'that cannot hold here' };
  }

  private branch(attempt: Attempt, { yes, no }: Branch): Attempt | Ending {
    if (attempt.open) this.openBranches++;
    const given = this.trace.sides?.[attempt.branches];
    const counted = { ...attempt, branches: attempt.branches + 1 };
    const offered = given === undefined ? [yes, no] : [given ? yes : no];
    const sides = offered.flatMap(({ configuration }) => admit(counted, configuration, this.solver) ?? []);
    return sides.length > 1 ? { kind: 'fork', attempt, sides } : (sides[0] ?? this.deadEnd(attempt));
  }

  private deadEnd(attempt: Attempt): Ending {
    if (attempt.entry >= this.trace.entries.length) return { kind: 'played', attempt };
    return { kind: 'mismatch', attempt, does: 'no values lead there' };
  }

  private opponentMove(attempt: Attempt, written: WrittenMove): Attempt | Ending {
    try {
      return this.compare(attempt, written, playWritten(attempt.configuration, written, attempt.labels).configuration);
    } catch (thrown) {
      if (thrown instanceof IllegalMove) return { kind: 'mismatch', attempt, does: thrown.message };
      throw thrown;
    }
  }

  /** `after` has made one more move, which should be the written one. */
  private compare(attempt: Attempt, written: WrittenMove, after: Configuration): Attempt | Ending {
    const move = after.trace?.last;
    if (!move) throw new Error('a move was not recorded');
    const match = matchMove(written, move, attempt.labels, after);
    const next = match && this.accept(attempt, match, move, after);
    if (next) return next;
    const made = showMove(
      move,
      after,
      move.player === 'P' && attempt.pinned.size > 0 ? { model: modelOf(attempt) } : {},
    );
    return {
      kind: 'mismatch',
      attempt,
      does: `${move.player === 'P' ? 'the library plays' : 'O can only play'} \`${made}\``,
    };
  }

  /** Gives the move's new labels their values from `where`, and requires the integers to be as written. */
  private accept(attempt: Attempt, match: Match, { player }: Move, after: Configuration): Attempt | undefined {
    let { pinned } = attempt;
    const equalities = [...match.equalities];
    for (const [label, integer] of match.integers) {
      const given = this.trace.where.get(label);
      const name = asSymbol(integer);
      if (given && name && player === 'O') pinned = pinned.set(name, constant(given.value));
      else if (given) equalities.push(compare('==', integer, constant(given.value)));
    }
    // An equality that the pinned values do not settle is part of what the trace says, so it joins the path condition.
    const unsettled = equalities.filter(
      (formula) => decided(substituteFormula(formula, (name) => pinned.get(name))) !== true,
    );
    const next = { ...attempt, entry: attempt.entry + 1, labels: match.labels, pinned };
    return admit(next, unsettled.reduce(assume, after), this.solver);
  }
}

function played(attempt: Attempt, outcome: Outcome): Ending {
  const goesOn = outcome.kind === 'next' || outcome.kind === 'branch' || outcome.kind === 'opponent';
  return { kind: 'played', attempt, stop: goesOn ? undefined : outcome };
}

/** A saved `x2 != 0 && x1 / x2 > 0` would gain another `x2 != 0` from its division each time that it is read. */
function withoutRepeats(formula: Formula): Formula {
  if (formula.kind !== 'and') return formula;
  return join('and', [...new Map(formula.parts.map((part) => [formulaKey(part), part])).values()]);
}
