import { asSymbol, compare, type Formula, symbol } from '../../arithmetic/integer.js';
import type { Model } from '../../arithmetic/model.js';
import { isInputName } from '../../arithmetic/symbols.js';
import { unbounded } from '../../core/bounds.js';
import { lengthOf } from '../../core/chain.js';
import { type Diagnostic, error, refuse } from '../../core/diagnostic.js';
import { excerpt } from '../../core/source.js';
import { dialectOf } from '../../front-end/load.js';
import type { Configuration } from '../../machine/configuration.js';
import { drawsOf } from '../../machine/foreign.js';
import { checkIn } from '../../machine/invariants.js';
import { step } from '../../machine/step.js';
import type { Solver } from '../../solver/solver.js';
import { isMove, type Trace, type TraceEntry } from '../format/trace.js';
import { type Broken, brokenInvariant, type PlayValues } from './broken-invariant.js';
import { DialectFollower, labelsOf } from './dialect-follower.js';
import { type ReadingEnd, TraceFollower } from './follower.js';
import { noLabels } from './labels.js';
import { firstReading, modelOf, type Reading } from './reading.js';

/** How far a trace could be played. */
export interface Replay {
  readonly configuration: Configuration;
  /** Undefined if no values were found that play the trace this far. */
  readonly model: Model | undefined;
  /** Why the trace does not go on from here, if it was not played to its end. */
  readonly mismatch?: { readonly move: number; readonly diagnostic: Diagnostic };
  /** Why it is not known whether the trace can be played, or can fail. */
  readonly doubt?: string;
  /** An invariant that the play breaks, where the trace itself says to stop somewhere else. */
  readonly broken?: Broken;
  /** In a dialect: the numbers that the trace gives or leaves natural, which are no part of the path condition. */
  readonly pins?: readonly Formula[];
}

// Open values can meet endless recursion. No fork is tried after this many branches on them in all, which is a few
// more for each entry, nor after this many in one stretch between two moves.
const mostBranches = 10_000;
const branchesForAnEntry = 10;
const mostForksInARow = 400;

/**
 * Plays a trace with no bounds, finding values where it leaves them open: failing ones if there are any. One that the
 * library cannot play as it stands is tried again as O's moves alone.
 */
export function replay(start: Configuration, trace: Trace, solver: Solver, checkTime: () => void = () => {}): Replay {
  const played = replayEntries(start, trace, solver, checkTime);
  const { configuration, model, mismatch, pins } = played;
  if (start.build.invariants.length === 0 || !model || mismatch) return played;
  if (step(configuration, unbounded).kind === 'fails') return played;
  const given = trace.where.size > 0 ? model : undefined;
  const { reader } = trace;
  const labels = labelsOf({ configuration, labels: noLabels }, trace);
  const values: PlayValues = reader
    ? { model, pins, start: (at, invariant, isAtEnd) => reader.startCheck(at, invariant, isAtEnd, labels) }
    : { model, given };
  const { broken, doubt } = brokenInvariant(configuration, values, solver, checkTime);
  // A trace that says where it stops is opened just there.
  const stopsItself = checkIn(configuration) || trace.entries.at(-1)?.kind === 'steps';
  return broken && !stopsItself ? { ...broken, pins } : { ...played, broken, doubt: played.doubt ?? doubt };
}

function replayEntries(start: Configuration, trace: Trace, solver: Solver, checkTime: () => void): Replay {
  const dialect = dialectOf(start.build.program);
  if (dialect) {
    const best = searchReadings(start, trace, new DialectFollower(trace, solver, checkTime, dialect));
    return { ...conclude(best, trace), pins: pinsOf(best.ending.reading) };
  }
  const asWritten = searchReadings(start, trace, new TraceFollower(trace, solver, checkTime, false));
  const { ending } = asWritten;
  // A trace whose second move the library has played is not O's alone. In a linked run neither side is free to move.
  const mayLackReplies = lengthOf(ending.reading.configuration.trace) < 2 && !start.build.program.client;
  if (ending.kind !== 'mismatch' || asWritten.doubt !== undefined || !mayLackReplies) return conclude(asWritten, trace);
  const filledIn = searchReadings(start, trace, new TraceFollower(trace, solver, checkTime, true));
  const getsFurther = filledIn.ending.reading.entry > ending.reading.entry;
  return conclude(getsFurther ? filledIn : asWritten, trace);
}

/** A number for what stands in for a hash only picked the sides. The hash itself is worked out later. */
function pinsOf({ configuration, pinned }: Reading): Formula[] {
  const computed = drawsOf(configuration).flatMap(({ value, compute }) => (compute && asSymbol(value)) || []);
  const given = [...pinned.deleteAll(computed)].filter(([name]) => isInputName(name));
  return given.map(([name, number]) => compare('==', symbol(name), number));
}

/** The best way to read a trace, and why there may be a better one. */
interface BestReading {
  readonly ending: ReadingEnd;
  readonly doubt?: string;
}

function searchReadings(start: Configuration, trace: Trace, follower: TraceFollower): BestReading {
  const budget = mostBranches + branchesForAnEntry * trace.entries.length;
  const first = firstReading(start, follower.fillsIn);
  const waiting = new Waiting(first);
  let best: ReadingEnd = { kind: 'fork', reading: first, sides: [] };
  let doubt: string | undefined;
  for (let reading = waiting.take(); reading; reading = waiting.take()) {
    const ending = follower.advance(reading);
    if (rank(ending) > rank(best)) best = ending;
    if (ending.kind === 'fork') {
      if (follower.openBranches <= budget && forksSinceMove(ending.reading) <= mostForksInARow)
        waiting.add(ending.sides);
      else doubt = 'the trace leaves too many paths open';
    } else if (ending.kind === 'played') {
      if (isDecisive(ending, trace)) return { ending };
      doubt = doubtAbout(ending) ?? doubt;
    }
  }
  return { ending: best, doubt };
}

/** The furthest entry first, and within one entry the oldest fork first, so that no recursion starves its siblings. */
class Waiting {
  private readonly queues: { readonly entry: number; readonly readings: Reading[] }[] = [];

  constructor(first: Reading) {
    this.add([first]);
  }

  add(readings: readonly Reading[]): void {
    for (const reading of readings) {
      const top = this.queues.at(-1);
      if (top?.entry === reading.entry) top.readings.push(reading);
      else this.queues.push({ entry: reading.entry, readings: [reading] });
    }
  }

  take(): Reading | undefined {
    while (this.queues.at(-1)?.readings.length === 0) this.queues.pop();
    return this.queues.at(-1)?.readings.shift();
  }
}

type Played = Extract<ReadingEnd, { kind: 'played' }>;

/**
 * A failure is what the search is for. Where the trace leaves O to move, no other values could give one. But in a
 * dialect P's last move may have been filled in, where other values would have failed.
 */
function isDecisive({ reading: { model, configuration }, stop }: Played, { reader }: Trace): boolean {
  return model !== undefined && (stop?.kind === 'fails' || (configuration.control.kind === 'opponent' && !reader));
}

function doubtAbout({ reading, stop }: Played): string | undefined {
  if (!reading.model) return 'the solver could not decide the path condition';
  return stop?.kind === 'limit' ? `a path meets a limit: ${stop.message}` : undefined;
}

function forksSinceMove({ configuration: { pc, trace } }: Reading): number {
  let count = 0;
  for (let link = pc; link && link.last.step > (trace?.last.step ?? -1); link = link.before) count++;
  return count;
}

/** Of the endings that are no failure: one with a model first, then one that gets stuck, then the furthest. */
function rank(ending: ReadingEnd): number {
  if (ending.kind !== 'played') return ending.kind === 'fork' ? -1 : ending.reading.entry;
  return Number.MAX_SAFE_INTEGER - (ending.reading.model ? 0 : 2) - (ending.stop?.kind === 'stuck' ? 0 : 1);
}

function conclude({ ending, doubt }: BestReading, trace: Trace): Replay {
  const { configuration, labels } = ending.reading;
  if (ending.kind === 'mismatch' && doubt === undefined)
    return { configuration, model: modelOf(ending.reading), mismatch: mismatchOf(ending, trace) };
  // Values for a part of the trace say nothing about the whole.
  if (ending.kind !== 'played') return { configuration, model: undefined, doubt };
  // A dialect's trace may be left where the path goes out of scope.
  const isWhole = !trace.reader || ending.reading.entry >= trace.entries.length;
  const unused = isWhole && [...trace.where].find(([name]) => !labels.integers.has(name));
  if (unused)
    refuse('bad-trace', unused[1].span, `\`${unused[0]}\` is given a value, but no move has such an integer.`);
  return { configuration, model: modelOf(ending.reading), doubt };
}

function mismatchOf(ending: Extract<ReadingEnd, { kind: 'mismatch' }>, trace: Trace): Replay['mismatch'] {
  const { reading, does, blamed = reading.entry } = ending;
  const written = trace.entries[blamed] as TraceEntry;
  const isOfMove = isMove(written) || written.kind === 'spoken';
  const move = lengthOf(reading.configuration.trace) + (isOfMove && blamed === reading.entry ? 1 : 0);
  const said = `${isOfMove ? 'Move' : 'After move'} ${move}: the trace says \`${excerpt(written.span)}\``;
  return { move, diagnostic: error('trace-mismatch', written.span, `${said}, but ${does}.`) };
}
