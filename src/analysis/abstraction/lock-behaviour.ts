import { isConcrete } from '../../arithmetic/integer.js';
import { type Bounds, longestList, unbounded } from '../../core/bounds.js';
import { initialConfiguration } from '../../machine/build.js';
import type { Configuration, Frame, MoveKind } from '../../machine/configuration.js';
import { answers, kindOf, type Opening, suppliesList, symbolicMoves } from '../../machine/opponent.js';
import { IllegalMove } from '../../machine/symval.js';
import type { Closure, Value } from '../../machine/value.js';
import { costs } from '../schedule/budgets.js';
import type { Globals, PlainGlobal } from './globals.js';
import { stepBlurred } from './spell-out.js';

// What some methods do to a few locks, and when they call back, with every other global blurred. The machine runs each
// method down both sides of every branch, with no solver. Methods that look alike from outside share one reply, so two
// hundred guarded methods are one: "at lock = 0, set it to 1 and call back; once answered, set it to 0 and return".
// stand-ins.ts says why a search may play these replies in place of the methods.

/** What the library does after one move of O's, as far as the locks show it. */
export interface Reply {
  readonly move: MoveKind;
  /** Those that may reply so. */
  readonly methods: Set<Closure>;
  readonly locks: readonly Value[];
  /** If the reply is a callback: the calls that now wait for its answer. */
  readonly waiting: Stage | undefined;
  /** What the move takes of l, and of k both at the reply and at most on the way. */
  readonly calls: number;
  readonly depth: number;
  readonly deepest: number;
}

export interface Replies {
  readonly replies: readonly Reply[];
  /** The methods that may do what no reply can say. */
  readonly opaque: ReadonlySet<Closure>;
  /** Whether O chose the length of a list, so that the bound on loops left some moves out. */
  readonly takesList: boolean;
}

/** One path of one call, with the `try`s that were open at its last callback and at the ones before. */
interface Call {
  readonly method: Closure;
  readonly at: Configuration;
  readonly lastTries: readonly Frame[];
  readonly olderTries: readonly Frame[];
}

/** The calls that have given the same replies so far. At the first stage none has begun. */
export class Stage {
  readonly calls: Call[] = [];
  readonly known = new Map<string, Replies>();

  constructor(
    readonly id: number,
    readonly callbacks: number,
  ) {}
}

/** Past these a method is opaque. The steps are those of all its paths after one move. */
const mostSteps = 8000;
const mostCallbacks = 8;

export class LockBehaviour {
  readonly first = new Stage(0, 0);
  private stages = 1;
  private readonly blurredStore: Configuration['store'];

  constructor(
    methods: readonly Closure[],
    readonly locks: readonly PlainGlobal[],
    private readonly globals: Globals,
    start: Configuration,
    private readonly bounds: Bounds,
  ) {
    const at = initialConfiguration(start.build.program);
    this.blurredStore = at.store.map((value, address) => globals.plain.get(address)?.blank ?? value);
    for (const method of methods) this.first.calls.push({ method, at, lastTries: [], olderTries: [] });
  }

  /** To O's calls at the first stage, and to its answers at any other. `spend` is told the work, after it is done and kept. */
  repliesAt(stage: Stage, locks: readonly Value[], spend: (units: number) => void): Replies {
    const key = textOf(locks);
    const known = stage.known.get(key ?? '?');
    if (known) return known;
    const round = new Round(this.globals, this.locks, () => new Stage(this.stages++, stage.callbacks + 1));
    const store = this.locks.reduce((all, { address }, at) => all.set(address, locks[at] as Value), this.blurredStore);
    for (const call of stage.calls) {
      if (key === undefined || stage.callbacks > mostCallbacks) round.opaque.add(call.method);
      else this.playEach(call, store, round, stage === this.first);
    }
    const found = { replies: [...round.replies.values()], opaque: round.opaque, takesList: round.takesList };
    stage.known.set(key ?? '?', found);
    spend(Math.ceil(round.steps / costs.stepsPerUnit));
    return found;
  }

  private playEach(call: Call, globals: Configuration['store'], round: Round, isFirst: boolean): void {
    const { at, method } = call;
    const from = {
      ...at,
      store: at.store.size > globals.size ? globals.concat(at.store.slice(globals.size)) : globals,
    };
    const openings: readonly Opening[] = isFirst ? [method] : answers(from);
    try {
      for (const opening of openings) {
        round.takesList ||= suppliesList(from, opening);
        const moves = symbolicMoves(from, opening, { ...unbounded, loops: longestList(this.bounds) });
        round.follow(
          call,
          kindOf(opening),
          moves.map(({ configuration }) => configuration),
        );
      }
    } catch (thrown) {
      if (!(thrown instanceof IllegalMove)) throw thrown;
      round.opaque.add(method);
    }
  }
}

/** Undefined if one is symbolic. */
function textOf(locks: readonly Value[]): string | undefined {
  const numbers = locks.flatMap((lock) => (lock.kind === 'int' && isConcrete(lock) ? [lock.constant] : []));
  return numbers.length === locks.length ? numbers.join() : undefined;
}

/** A path of P's since O's move. `hasUndone` if a `try` has undone calls of O's in a way that no reply can say. */
interface Path {
  readonly at: Configuration;
  readonly calls: number;
  readonly deepest: number;
  readonly hasUndone: boolean;
}

/** Gathers the replies of one stage at one state of the locks. */
class Round {
  readonly replies = new Map<string, Reply>();
  readonly opaque = new Set<Closure>();
  takesList = false;
  steps = 0;

  constructor(
    private readonly globals: Globals,
    private readonly locks: readonly PlainGlobal[],
    private readonly nextStage: () => Stage,
  ) {}

  follow(call: Call, move: MoveKind, starts: readonly Configuration[]): void {
    const paths = starts.map((at): Path => ({ at, calls: move === 'call' ? at.l : 0, deepest: 0, hasUndone: false }));
    const lastStep = this.steps + mostSteps;
    for (let path = paths.pop(); path && !this.opaque.has(call.method); path = paths.pop()) {
      const { at } = path;
      const outcome = ++this.steps > lastStep || this.leavesSight(at) ? undefined : stepBlurred(at, unbounded);
      const hasUndone = path.hasUndone || undoesCalls(at, call, starts.includes(at));
      const goOn = (to: Configuration): number =>
        paths.push({ at: to, calls: path.calls, deepest: Math.max(path.deepest, to.k), hasUndone });
      if (outcome?.kind === 'next') goOn(outcome.configuration);
      else if (outcome?.kind === 'branch') for (const side of [outcome.no, outcome.yes]) goOn(side.configuration);
      else if (outcome?.kind === 'opponent') this.note(call, move, path);
      else if (outcome?.kind !== 'fails' && outcome?.kind !== 'excluded') this.opaque.add(call.method);
    }
  }

  /** Whether the next step uses a global that is neither blurred nor constant. */
  private leavesSight({ control }: Configuration): boolean {
    if (control.kind !== 'redex' || control.first.kind !== 'cell' || control.first.id >= 0) return false;
    const { address } = control.first;
    return !this.globals.plain.has(address) && !this.globals.constant.has(address);
  }

  private note(call: Call, move: MoveKind, { at, calls, deepest, hasUndone }: Path): void {
    const { method } = call;
    const kind = at.trace?.last.kind;
    const locks = this.locks.map(({ address }) => at.store.get(address) as Value);
    const text = textOf(locks);
    const hasShared = at.known.shared.size + at.known.disclosed.size > 0;
    if (kind === 'revert' && !hasShared) return;
    if (hasShared || hasUndone || text === undefined) {
      this.opaque.add(method);
      return;
    }
    const key = `${move} ${kind === 'call'} ${text} ${calls} ${at.k} ${deepest}`;
    const reply = this.replies.get(key) ?? {
      move,
      methods: new Set(),
      locks,
      waiting: kind === 'call' ? this.nextStage() : undefined,
      calls,
      depth: at.k,
      deepest,
    };
    this.replies.set(key, reply);
    reply.methods.add(method);
    reply.waiting?.calls.push({
      method,
      at,
      lastTries: triesOpenAt(at),
      olderTries: [...call.olderTries, ...call.lastTries],
    });
  }
}

function triesOpenAt({ frames }: Configuration): Frame[] {
  const tries: Frame[] = [];
  for (let frame = frames; frame; frame = frame.next) if (frame.kind === 'try') tries.push(frame);
  return tries;
}

/** Whether the next step undoes a callback, other than as O's own revert of the only one inside that `try`. */
function undoesCalls({ control, frames }: Configuration, { lastTries, olderTries }: Call, isAnswer: boolean): boolean {
  if (control.kind !== 'raised' || control.how !== 'revert' || frames?.kind !== 'try') return false;
  const isFrame = (other: Frame): boolean => other.kind === 'try' && other.saved === frames.saved;
  return olderTries.some(isFrame) || (!isAnswer && lastTries.some(isFrame));
}
