import {
  asSymbol,
  compare,
  constant,
  decided,
  type Formula,
  formulaKey,
  type Integer,
  join,
  symbol,
} from '../../arithmetic/integer.js';
import { substituteFormula } from '../../arithmetic/model.js';
import { inputNames } from '../../arithmetic/symbols.js';
import { unbounded } from '../../core/bounds.js';
import type { Player } from '../../core/term.js';
import { conditionOf, currentSite } from '../../front-end/evaluate.js';
import { showMove } from '../../front-end/show.js';
import type { WrittenMove } from '../../front-end/written.js';
import type { Configuration } from '../../machine/configuration.js';
import { checkIn, invariantsDue, startCheck } from '../../machine/invariants.js';
import type { Branch, Outcome, Stop } from '../../machine/outcome.js';
import { isMoveRule } from '../../machine/outcome.js';
import { assume, step } from '../../machine/step.js';
import { IllegalMove } from '../../machine/symval.js';
import type { Solver } from '../../solver/solver.js';
import { isMove, stepsSinceMove, type Trace, type TraceEntry } from '../format/trace.js';
import { inTerms } from './labels.js';
import { type Match, matchMove } from './match.js';
import { describeStop } from './outcome.js';
import { playWritten } from './play-written.js';
import { admit, modelOf, type Reading } from './reading.js';

export type ReadingEnd = { readonly reading: Reading } & (
  | { readonly kind: 'played'; readonly stop?: Stop }
  /** `does` says what happens in place of the next entry, or of the one that is `blamed`. */
  | { readonly kind: 'mismatch'; readonly does: string; readonly blamed?: number }
  | { readonly kind: 'fork'; readonly sides: readonly Reading[] }
);

const stepsBetweenLooks = 256;

/** Drives the machine along a trace, entry by entry. */
export class TraceFollower {
  /** How many branches have been met with constraints that the trace leaves open. */
  openBranches = 0;
  private work = 0;

  constructor(
    protected readonly trace: Trace,
    protected readonly solver: Solver,
    private readonly checkTime: () => void,
    /** Whether the trace has only O's moves, so that the library's are whatever it plays. */
    readonly fillsIn: boolean,
  ) {}

  /** Goes on until the trace ends, goes wrong, or could go two ways. */
  advance(start: Reading): ReadingEnd {
    for (let reading = start; ; ) {
      if (this.work++ % stepsBetweenLooks === 0) this.checkTime();
      const result = this.advanceOnce(reading);
      if ('kind' in result) return result;
      reading = result;
    }
  }

  protected advanceOnce(reading: Reading): Reading | ReadingEnd {
    const { configuration } = reading;
    const entry = this.trace.entries[reading.entry];
    if (entry?.kind === 'assume') return this.assumeEntry(reading, entry);
    if (
      entry?.kind === 'invariant' &&
      (checkIn(configuration) || invariantsDue(configuration).length > 0 || configuration.control.kind === 'opponent')
    )
      return this.checkEntry(reading, entry.number);
    const outcome = step(configuration, unbounded);
    if (!entry && this.trace.entries.at(-1)?.kind === 'steps') return played(reading, outcome);
    const isInternal = outcome.kind === 'branch' || (outcome.kind === 'next' && !isMoveRule(outcome.rule));
    if (entry?.kind === 'steps' && (stepsSinceMove(configuration) >= entry.count || !isInternal))
      return { ...reading, entry: reading.entry + 1 };
    if (outcome.kind === 'branch') return this.branch(reading, outcome);
    if (outcome.kind === 'next' && isInternal)
      return admit(reading, outcome.configuration, this.solver) ?? this.deadEnd(reading);
    // The library's last move need not be written before an invariant. In a trace of O's moves alone, none is.
    const isFilledIn = entry?.kind === 'invariant' || (isMove(entry) && this.fillsIn);
    if (outcome.kind === 'next' && isFilledIn) return { ...reading, configuration: outcome.configuration };
    if (!isMove(entry)) return played(reading, outcome);
    if (outcome.kind === 'opponent') return this.opponentMove(reading, entry);
    if (outcome.kind === 'next') return this.compare(reading, entry, outcome.configuration);
    return { kind: 'mismatch', reading, does: `the library ${describeStop(outcome, configuration.build.program)}` };
  }

  private assumeEntry(reading: Reading, { condition }: Extract<TraceEntry, { kind: 'assume' }>): Reading | ReadingEnd {
    const { configuration, labels, entry } = reading;
    const formula = conditionOf(condition, configuration, currentSite(configuration), inTerms(labels, configuration));
    const narrowed = admit(
      { ...reading, entry: entry + 1 },
      assume(configuration, withoutRepeats(formula)),
      this.solver,
    );
    return narrowed ?? { kind: 'mismatch', reading, does: 'that cannot hold here' };
  }

  /** The variables of a `forall` have the game's own names, such as `x3`. */
  private checkEntry(reading: Reading, number: number): Reading | ReadingEnd {
    const { configuration, labels } = reading;
    if (!invariantsDue(configuration).includes(number - 1))
      return { kind: 'mismatch', reading, does: 'the library has no such invariant that must hold here' };
    const after = startCheck(configuration, number - 1).configuration;
    const integers = inputNames(after.symbols, configuration.symbols).map((name): [string, Integer] => [
      name,
      symbol(name),
    ]);
    const match = { labels: { ...labels, integers: labels.integers.merge(integers) }, equalities: [], integers };
    return this.accept(reading, match, 'O', after) ?? this.deadEnd(reading);
  }

  protected branch(reading: Reading, { yes, no }: Branch): Reading | ReadingEnd {
    if (reading.open) this.openBranches++;
    const given = this.trace.sides?.[reading.branches];
    const counted = { ...reading, branches: reading.branches + 1 };
    const offered = given === undefined ? [yes, no] : [given ? yes : no];
    const sides = offered.flatMap(({ configuration }) => admit(counted, configuration, this.solver) ?? []);
    return sides.length > 1 ? { kind: 'fork', reading, sides } : (sides[0] ?? this.deadEnd(reading));
  }

  protected deadEnd(reading: Reading): ReadingEnd {
    if (reading.entry >= this.trace.entries.length) return { kind: 'played', reading };
    return { kind: 'mismatch', reading, does: 'no values lead there' };
  }

  private opponentMove(reading: Reading, written: WrittenMove): Reading | ReadingEnd {
    try {
      return this.compare(reading, written, playWritten(reading.configuration, written, reading.labels).configuration);
    } catch (thrown) {
      if (thrown instanceof IllegalMove) return { kind: 'mismatch', reading, does: thrown.message };
      throw thrown;
    }
  }

  /** `after` has made one more move, which should be the written one. */
  private compare(reading: Reading, written: WrittenMove, after: Configuration): Reading | ReadingEnd {
    const move = after.trace?.last;
    if (!move) throw new Error('a move was not recorded');
    const match = matchMove(written, move, reading.labels, after);
    const next = match && this.accept(reading, match, move.player, after);
    if (next) return next;
    const made = showMove(
      move,
      after,
      move.player === 'P' && reading.pinned.size > 0 ? { model: modelOf(reading) } : {},
    );
    return {
      kind: 'mismatch',
      reading,
      does: `${move.player === 'P' ? 'the library plays' : 'O can only play'} \`${made}\``,
    };
  }

  /** Gives the move's new labels their values from `where`, and requires the integers to be as written. */
  protected accept(reading: Reading, match: Match, player: Player, after: Configuration): Reading | undefined {
    let { pinned } = reading;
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
    const next = { ...reading, entry: reading.entry + 1, labels: match.labels, pinned };
    return admit(next, unsettled.reduce(assume, after), this.solver);
  }
}

export function played(reading: Reading, outcome: Outcome): ReadingEnd {
  const goesOn = outcome.kind === 'next' || outcome.kind === 'branch' || outcome.kind === 'opponent';
  return { kind: 'played', reading, stop: goesOn ? undefined : outcome };
}

/** A saved `x2 != 0 && x1 / x2 > 0` would gain another `x2 != 0` from its division each time that it is read. */
function withoutRepeats(formula: Formula): Formula {
  if (formula.kind !== 'and') return formula;
  return join('and', [...new Map(formula.parts.map((part) => [formulaKey(part), part])).values()]);
}
