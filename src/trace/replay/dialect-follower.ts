import { asSymbol, constant, isConcrete, symbol } from '../../arithmetic/integer.js';
import { substitute } from '../../arithmetic/model.js';
import { isDefinitionOf } from '../../arithmetic/symbols.js';
import { unbounded } from '../../core/bounds.js';
import { append, lengthOf } from '../../core/chain.js';
import { InputError } from '../../core/diagnostic.js';
import type { Player } from '../../core/term.js';
import type { Dialect, KnownLabels, NewLabels, NumberOf, SpokenCheck, SpokenMove } from '../../front-end/dialect.js';
import { conditionOf, currentSite } from '../../front-end/evaluate.js';
import type { Configuration, Move } from '../../machine/configuration.js';
import { drawsOf, type PlacedDraw } from '../../machine/foreign.js';
import { checkIn, invariantsDue } from '../../machine/invariants.js';
import { isMoveRule, type Outcome } from '../../machine/outcome.js';
import { assume, step } from '../../machine/step.js';
import { IllegalMove } from '../../machine/symval.js';
import type { Solver } from '../../solver/solver.js';
import { stepsSinceMove, type Trace, type TraceEntry } from '../format/trace.js';
import { played, type ReadingEnd, TraceFollower } from './follower.js';
import type { Match } from './match.js';
import { describeStop } from './outcome.js';
import { admit, modelOf, type Reading } from './reading.js';

/** What the code takes for granted of a draw, it says within this many rules. */
const stepsAfterDraw = 100;

export function labelsOf(
  { configuration, labels }: Pick<Reading, 'configuration' | 'labels'>,
  trace: Trace,
): KnownLabels {
  return {
    lookUp: (name) => labels.integers.get(name) ?? (isDefinitionOf(name, configuration) ? symbol(name) : undefined),
    isLabel: (name) => trace.where.has(name),
  };
}

/** Follows a trace in a `Dialect`. P's moves are always filled in, and are compared with those that are written. */
export class DialectFollower extends TraceFollower {
  constructor(
    trace: Trace,
    solver: Solver,
    checkTime: () => void,
    private readonly dialect: Dialect,
  ) {
    super(trace, solver, checkTime, true);
  }

  protected override advanceOnce(reading: Reading): Reading | ReadingEnd {
    const { configuration } = reading;
    const entry = this.trace.entries[reading.entry];
    const next = { ...reading, entry: reading.entry + 1 };
    if (entry?.kind === 'assume') {
      const labels = labelsOf(reading, this.trace);
      const formula = conditionOf(entry.condition, configuration, currentSite(configuration), labels.lookUp);
      const narrowed = admit(next, assume(configuration, formula), this.solver);
      return narrowed ?? { kind: 'mismatch', reading, does: 'that cannot hold here' };
    }
    const outcome = step(configuration, unbounded);
    if (!entry && this.trace.entries.at(-1)?.kind === 'steps') return played(reading, outcome);
    const isInternal = outcome.kind === 'branch' || (outcome.kind === 'next' && !isMoveRule(outcome.rule));
    if (entry?.kind === 'steps' && (stepsSinceMove(configuration) >= entry.count || !isInternal)) return next;
    if (outcome.kind === 'branch') return this.branch(reading, outcome);
    if (outcome.kind === 'excluded') return this.deadEnd(reading);
    if (outcome.kind !== 'next') return entry ? this.atStop(reading, entry, outcome) : played(reading, outcome);
    const after = outcome.configuration;
    if (!isInternal) return this.playerMove(reading, entry, after);
    const [draw] = after.symbols > configuration.symbols ? drawsOf(after, lengthOf(configuration.pc)) : [];
    return (draw ? this.drawn(reading, draw, after) : admit(reading, after, this.solver)) ?? this.deadEnd(reading);
  }

  /** All that the lowered code takes for granted is about O's last move. */
  protected override deadEnd(reading: Reading): ReadingEnd {
    const does = 'the rules of the game, or an assumption, do not let O do that here';
    return { kind: 'mismatch', reading, does, blamed: reading.spoken?.entry };
  }

  private atStop(reading: Reading, entry: TraceEntry, outcome: Outcome): Reading | ReadingEnd {
    const { configuration } = reading;
    const mismatch = (does: string): ReadingEnd => ({ kind: 'mismatch', reading, does });
    if (outcome.kind === 'next' || outcome.kind === 'branch') throw new Error('the play goes on');
    // Whether the rest of the trace fits is not known, which is no fault of the trace's.
    if (outcome.kind === 'stuck' || outcome.kind === 'limit') return played(reading, outcome);
    if (outcome.kind !== 'opponent')
      return mismatch(
        checkIn(configuration)
          ? "a play ends with an invariant's check"
          : `the contract ${describeStop(outcome, configuration.build.program)}`,
      );
    if (entry.kind === 'check' && !invariantsDue(configuration).includes(entry.number - 1))
      return mismatch('the contract has no such invariant that must hold here');
    if (entry.kind === 'spoken' && entry.player === 'P') return mismatch("it is O's turn, and that is no move of O's");
    if (entry.kind !== 'spoken' && entry.kind !== 'check') throw new Error(`a dialect has no entry ${entry.kind}`);
    try {
      return this.opponentTurn(reading, entry);
    } catch (thrown) {
      if (thrown instanceof IllegalMove) return mismatch(thrown.message);
      // On another path P may have called a function with other results.
      if (thrown instanceof InputError && this.openBranches > 0 && entry.kind === 'spoken' && entry.moveKind === 'ret')
        return mismatch('the call that is open returns something else');
      throw thrown;
    }
  }

  private opponentTurn(reading: Reading, entry: SpokenMove | SpokenCheck): Reading | ReadingEnd {
    const { transition, labels } = entry.play(reading.configuration, labelsOf(reading, this.trace));
    const { draws = [], areCallsWritten } = reading.spoken ?? {};
    const isAnswer = entry.kind === 'spoken' && entry.moveKind !== 'call';
    const spoken = {
      entry: reading.entry,
      draws: [...entry.draws, ...draws.filter((old) => !entry.draws.some(({ subject }) => subject === old.subject))],
      areCallsWritten: isAnswer ? areCallsWritten?.before : areCallsWritten,
    };
    const told = { ...reading, spoken };
    return this.take(told, { labels, equalities: [] }, 'O', transition.configuration) ?? this.deadEnd(told);
  }

  /** A bare answer is P's own only where P's last open call is written too, or there is none for O to answer. */
  private playerMove(reading: Reading, entry: TraceEntry | undefined, after: Configuration): Reading | ReadingEnd {
    const move = after.trace?.last as Move;
    const { spoken } = reading;
    const mayBeAnswer = move.kind !== 'call' && (spoken?.areCallsWritten?.last ?? true);
    const isWritten = entry?.kind === 'spoken' && (entry.player === 'P' || (!entry.player && mayBeAnswer));
    const noted =
      move.kind === 'call' && spoken
        ? { ...reading, spoken: { ...spoken, areCallsWritten: append(spoken.areCallsWritten, isWritten) } }
        : reading;
    if (!isWritten) return { ...noted, configuration: after };
    const match = entry.match(after, labelsOf(reading, this.trace));
    const next = match && this.take(noted, match, 'P', after);
    if (next) return next;
    const made = this.dialect.showMove(move, after, reading.pinned.size > 0 ? { model: modelOf(reading) } : {});
    return { kind: 'mismatch', reading, does: `the contract plays \`${made}\`` };
  }

  private take(
    reading: Reading,
    { labels: integers, equalities }: { labels: NewLabels; equalities: Match['equalities'] },
    player: Player,
    after: Configuration,
  ): Reading | undefined {
    const labels = { ...reading.labels, integers: reading.labels.integers.merge(new Map(integers)) };
    return this.accept(reading, { labels, equalities, integers: [...integers] }, player, after);
  }

  /** The draw gets what a line says, or else a natural value. Like one under `where`, it stays out of the path condition. */
  private drawn(reading: Reading, draw: PlacedDraw, after: Configuration): Reading | undefined {
    const { spoken, pinned, labels } = reading;
    const numberOf: NumberOf = (integer) => {
      const known = substitute(integer, (name) => pinned.get(name));
      return isConcrete(known) ? known.constant : undefined;
    };
    const pinning = (from: Reading, value: bigint | undefined): Reading | undefined => {
      const more = value === undefined ? pinned : pinned.set(asSymbol(draw.value) ?? '', constant(value));
      return admit({ ...from, pinned: more }, after, this.solver);
    };
    const written = spoken?.draws.find((each) => each.fits(draw, numberOf));
    if (!spoken || !written) {
      for (const value of this.dialect.naturalValues(draw, after, numberOf)) {
        const tried = pinning(reading, value);
        if (tried && this.goesOn(tried)) return tried;
      }
      return pinning(reading, undefined);
    }
    const used = { ...reading, spoken: { ...spoken, draws: spoken.draws.filter((each) => each !== written) } };
    const { value } = written;
    if (typeof value === 'bigint') return pinning(used, value);
    const integers = value === '_' ? labels.integers : labels.integers.set(value, draw.value);
    return pinning({ ...used, labels: { ...labels, integers } }, this.trace.where.get(value)?.value);
  }

  private goesOn(from: Reading): boolean {
    let reading: Reading | undefined = from;
    for (let left = stepsAfterDraw; reading && left > 0; left--) {
      const at: Reading = reading;
      const outcome = step(at.configuration, unbounded);
      if (outcome.kind !== 'next' && outcome.kind !== 'branch') return true;
      const ways = outcome.kind === 'next' ? [outcome] : [outcome.yes, outcome.no];
      const open = ways.flatMap(({ configuration }) => admit(at, configuration, this.solver) ?? []);
      if (open.length > 1) return true;
      reading = open[0];
    }
    return reading !== undefined;
  }
}
