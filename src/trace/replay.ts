import { Map as PersistentMap } from 'immutable';
import { type Diagnostic, error, refuse, showPlace } from '../language/diagnostic.js';
import { excerpt } from '../language/source.js';
import { siteOf, unbounded } from '../language/syntax.js';
import { append, type Chain, lengthOf, toArray } from '../machine/chain.js';
import type { Configuration } from '../machine/configuration.js';
import { conditionOf, currentSite } from '../machine/inspect.js';
import { asSymbol, compare, constant, decided, type Formula, type Integer, isConcrete } from '../machine/integer.js';
import { type Model, substitute, substituteFormula } from '../machine/model.js';
import type { Branch, Outcome, Stop } from '../machine/outcome.js';
import { withinLimit } from '../machine/reductions.js';
import { showMove } from '../machine/show.js';
import { assume, step } from '../machine/step.js';
import { IllegalMove } from '../machine/symval.js';
import { emptyModel, satisfy } from '../solver/satisfy.js';
import type { Solver } from '../solver/solver.js';
import { type Labelling, matchMove, noLabels, playWritten } from './match.js';
import { type Entry, isMove, type Trace, type WrittenMove } from './trace.js';

/** How far a trace could be played. */
export interface Replay {
  readonly configuration: Configuration;
  /** Undefined if the solver could not find one. */
  readonly model: Model | undefined;
  /** Why the trace does not go on from here, if it was not played to its end. */
  readonly mismatch?: { readonly move: number; readonly diagnostic: Diagnostic };
  /** Why it is not known whether the trace can be played, or can fail. */
  readonly doubt?: string;
}

/** One way of reading the trace so far. */
interface Attempt {
  readonly configuration: Configuration;
  readonly entry: number;
  readonly branches: number;
  readonly labels: Labelling;
  /** The values under `where`. They pick sides without joining the path condition, which stays as it was saved. */
  readonly pinned: PersistentMap<string, Integer>;
  /** The constraints that those values leave open, and a model of them unless the solver did not know. */
  readonly open: Chain<Formula>;
  readonly model: Model | undefined;
}

type Ending = { readonly attempt: Attempt } & (
  | { readonly kind: 'played'; readonly stop?: Stop }
  | { readonly kind: 'mismatch'; readonly does: string }
  | { readonly kind: 'fork'; readonly sides: readonly Attempt[] }
);

/** Open values can meet endless recursion. These many forks are tried in all, and in one stretch between two moves. */
const mostForks = 20_000;
const mostForksInARow = 400;

/** Plays a trace with no bounds, finding values where it leaves them open: failing ones if there are any. */
export function replay(start: Configuration, trace: Trace, solver: Solver, checkTime: () => void = () => {}): Replay {
  const reader = new Reader(trace, solver, checkTime);
  const first: Attempt = {
    configuration: start,
    entry: 0,
    branches: 0,
    labels: noLabels,
    pinned: PersistentMap(),
    open: undefined,
    model: emptyModel,
  };
  // The furthest entry first, and within one entry the oldest fork first, so that no recursion starves its siblings.
  const waiting: Attempt[][] = [[first]];
  let best: Ending | undefined;
  let doubt: string | undefined;
  for (let forks = 0; waiting.length > 0; ) {
    const attempt = waiting.at(-1)?.shift();
    if (!attempt) {
      waiting.pop();
      continue;
    }
    const ending = reader.advance(attempt);
    if (ending.kind === 'fork') {
      const isSame = ending.attempt.entry === waiting.at(-1)?.[0]?.entry;
      if (++forks > mostForks || forksSinceMove(ending.attempt) > mostForksInARow)
        doubt = 'the trace leaves too many paths open';
      else if (isSame) waiting.at(-1)?.push(...ending.sides);
      else waiting.push([...ending.sides]);
      best ??= ending;
      continue;
    }
    if (!best || rank(ending) > rank(best)) best = ending;
    if (ending.kind !== 'played') continue;
    if (!ending.attempt.model) doubt = 'the solver could not decide the path condition';
    else if (ending.stop?.kind === 'fails' || ending.attempt.configuration.control.kind === 'opponent')
      return conclude(ending, trace);
  }
  return conclude(best ?? { kind: 'played', attempt: first }, trace, doubt);
}

function forksSinceMove({ configuration: { pc, trace } }: Attempt): number {
  let count = 0;
  for (let link = pc; link && link.last.step > (trace?.last.step ?? -1); link = link.before) count++;
  return count;
}

function rank(ending: Ending): number {
  if (ending.kind === 'fork') return -1;
  if (ending.kind === 'mismatch') return ending.attempt.entry;
  return Number.MAX_SAFE_INTEGER - (ending.attempt.model ? 0 : 2) - (ending.stop ? 1 : 0);
}

function conclude(ending: Ending, trace: Trace, doubt?: string): Replay {
  const { configuration, pinned, model, labels, entry } = ending.attempt;
  const whole = model && new Map([...model, ...pinned.map(({ constant: value }) => value)]);
  if (ending.kind === 'mismatch' && doubt === undefined) {
    const written = trace.entries[entry] as Entry;
    const move = lengthOf(configuration.trace) + (isMove(written) ? 1 : 0);
    const message = `${isMove(written) ? 'Move' : 'After move'} ${move}: the trace says \`${excerpt(written.span)}\`, but ${ending.does}.`;
    return {
      configuration,
      model: whole,
      mismatch: { move, diagnostic: error('trace-mismatch', written.span, message) },
    };
  }
  const unused = ending.kind === 'played' && [...trace.where].find(([name]) => !labels.values.has(name));
  if (unused) refuse('bad-trace', unused[1].span, `\`${unused[0]}\` is given a value, but no move has it.`);
  return { configuration, model: whole, doubt };
}

export function describeStop(stop: Stop): string {
  switch (stop.kind) {
    case 'fails':
      return `fails at ${showPlace(siteOf(stop.term))}`;
    case 'stuck':
      return `gets stuck at ${showPlace(siteOf(stop.term))}: ${stop.message}`;
    case 'limit':
      return `meets a limit: ${stop.message}`;
    default:
      return 'stops';
  }
}

class Reader {
  constructor(
    private readonly trace: Trace,
    private readonly solver: Solver,
    private readonly checkTime: () => void,
  ) {}

  /** Goes on until the trace ends, goes wrong, or could go two ways. */
  advance(start: Attempt): Ending {
    for (let attempt = start; ; ) {
      if (attempt.configuration.steps % 4096 === 0) this.checkTime();
      const result = this.advanceOnce(attempt);
      if ('kind' in result) return result;
      attempt = result;
    }
  }

  private advanceOnce(attempt: Attempt): Attempt | Ending {
    const { configuration } = attempt;
    const entry = this.trace.entries[attempt.entry];
    if (entry?.kind === 'assume') return this.assumeEntry(attempt, entry);
    if (!entry && this.trace.entries.at(-1)?.kind === 'steps')
      return this.played(attempt, step(configuration, unbounded));
    const outcome = step(configuration, unbounded);
    const isInternal = outcome.kind === 'branch' || (outcome.kind === 'next' && outcome.rule.startsWith('INT'));
    if (entry?.kind === 'steps') {
      const done = configuration.steps - (configuration.trace ? configuration.trace.last.step + 1 : 0);
      if (done >= entry.count || !isInternal) return { ...attempt, entry: attempt.entry + 1 };
    }
    if (outcome.kind === 'branch') return this.branch(attempt, outcome);
    if (outcome.kind === 'next' && isInternal) {
      return this.admit(attempt, outcome.configuration) ?? { kind: 'mismatch', attempt, does: 'no values lead there' };
    }
    if (!isMove(entry)) return this.played(attempt, outcome);
    if (outcome.kind === 'opponent') return this.opponentMove(attempt, entry);
    if (outcome.kind === 'next') return this.compare(attempt, entry, outcome.configuration);
    return { kind: 'mismatch', attempt, does: `the library ${describeStop(outcome)}` };
  }

  private played(attempt: Attempt, outcome: Outcome): Ending {
    const goesOn = outcome.kind === 'next' || outcome.kind === 'branch' || outcome.kind === 'opponent';
    return { kind: 'played', attempt, stop: goesOn ? undefined : outcome };
  }

  private assumeEntry(attempt: Attempt, { term }: Extract<Entry, { kind: 'assume' }>): Attempt | Ending {
    const { configuration, labels, entry } = attempt;
    const formula = conditionOf(term, configuration, currentSite(configuration), (name) => labels.values.get(name));
    const narrowed = this.admit({ ...attempt, entry: entry + 1 }, assume(configuration, formula));
    return narrowed ?? { kind: 'mismatch', attempt, does: 'that cannot hold here' };
  }

  private branch(attempt: Attempt, { yes, no }: Branch): Attempt | Ending {
    const given = this.trace.sides?.[attempt.branches];
    const counted = { ...attempt, branches: attempt.branches + 1 };
    const offered = given === undefined ? [yes, no] : [given ? yes : no];
    const sides = offered.flatMap(({ configuration }) => this.admit(counted, configuration) ?? []);
    if (sides.length > 1) return { kind: 'fork', attempt, sides };
    return (
      sides[0] ??
      (attempt.entry < this.trace.entries.length
        ? { kind: 'mismatch', attempt, does: 'no values lead there' }
        : { kind: 'played', attempt })
    );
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
    const mismatch = (): Ending => {
      const model = new Map([...(attempt.model ?? []), ...attempt.pinned.map(({ constant: value }) => value)]);
      const made = showMove(move, after, move.player === 'P' && attempt.pinned.size > 0 ? { model } : {});
      return {
        kind: 'mismatch',
        attempt,
        does: `${move.player === 'P' ? 'the library plays' : 'O can only play'} \`${made}\``,
      };
    };
    const match = matchMove(written, move, attempt.labels, after);
    if (!match) return mismatch();
    let { pinned } = attempt;
    const equalities = [...match.equalities];
    for (const [label, integer] of match.integers) {
      const given = this.trace.where.get(label);
      const name = asSymbol(integer);
      if (given && name && move.player === 'O') pinned = pinned.set(name, constant(given.value));
      else if (given) equalities.push(compare('==', integer, constant(given.value)));
    }
    // An equality that the pinned values do not settle is part of what the trace says, so it joins the path condition.
    const unsettled = equalities.filter(
      (formula) => decided(substituteFormula(formula, (name) => pinned.get(name))) !== true,
    );
    const next = { ...attempt, entry: attempt.entry + 1, labels: match.labels, pinned };
    return this.admit(next, unsettled.reduce(assume, after)) ?? mismatch();
  }

  /** Moves on to `configuration`, unless its new constraints are known not to hold. */
  private admit(attempt: Attempt, configuration: Configuration): Attempt | undefined {
    if (configuration.pc === attempt.configuration.pc) return { ...attempt, configuration };
    let { pinned, open, model } = attempt;
    for (const { formula, origin } of toArray(configuration.pc, lengthOf(attempt.configuration.pc))) {
      const pin = (name: string): Integer | undefined => pinned.get(name);
      const defined = origin.kind === 'definition' && substitute(origin.value, pin);
      if (defined && isConcrete(defined) && withinLimit(defined.constant)) pinned = pinned.set(origin.name, defined);
      const left = substituteFormula(formula, pin);
      if (decided(left) === false) return undefined;
      if (decided(left)) continue;
      open = append(open, left);
      const answer = satisfy(this.solver, toArray(open), model, model ? [left] : undefined);
      if (answer.status === 'unsat') return undefined;
      model = answer.status === 'sat' ? answer.model : undefined;
    }
    return { ...attempt, configuration, pinned, open, model };
  }
}
