import type { Term } from '../core/term.js';
import { accessesBehind, relianceOf } from './dependence.js';
import type { Access, Agree, Callout, CellRead, CellWrite, ClientCall, History, Use } from './history.js';
import { type LateWrite, pendingWrites } from './pending-write.js';

// A value goes stale in two ways. Either the outer call relies on it after a re-entrant call has changed it, or a
// re-entrant call relies on it before the outer call has brought it up to date. Neither counts unless the failure
// depends on what the other call wrote: otherwise the re-entry was beside the point.

/** The outer call went on with what it knew of a cell, which a re-entrant call had changed. */
export interface Overtaken {
  readonly kind: 'overtaken';
  readonly callout: Callout;
  /** The outer call's read or write, before it called out. */
  readonly known: Access;
  readonly isChecked: boolean;
  /** What was changed meanwhile, the stale cell first. */
  readonly changes: readonly [Change, ...Change[]];
  /** The outer call's write, afterwards, to a cell that the re-entrant call had read. */
  readonly late: LateWrite | undefined;
  /** A check that the re-entrant call passed on a cell which the outer call had changed and already put back. */
  readonly gate: CellRead | undefined;
}

/** A re-entrant call read a cell that the outer call was going to write. */
export interface Unfinished {
  readonly kind: 'unfinished';
  readonly callout: Callout;
  /** The outer call's own read of that cell, before it called out. */
  readonly known: Access | undefined;
  /** Something else that it had changed by then. */
  readonly done: CellWrite | undefined;
  readonly read: CellRead;
  readonly isChecked: boolean;
  readonly late: LateWrite;
  /** False if the run fails before it gets to the late write. */
  readonly hasRun: boolean;
}

export type Staleness = Overtaken | Unfinished;

/** The last write to a cell before the library called out, and the last before the answer. */
export interface Change {
  readonly before: CellWrite;
  readonly after: CellWrite;
}

/** One call to the client during which it called back. */
interface Interruption {
  readonly history: History;
  readonly failure: Use;
  readonly agree: Agree;
  readonly callout: Callout;
  readonly outer: ClientCall;
  /** The outer call's accesses before it called out, and its writes after the answer. */
  readonly earlier: readonly Access[];
  readonly later: readonly CellWrite[];
  /** What the failure depends on: all of it, and the part that re-entrant calls did. */
  readonly relevant: ReadonlySet<Access>;
  readonly inside: readonly Access[];
}

/** A play may have thousands, and each takes a pass over it. So many that have ended are tried, and so many that have not. */
const mostInterruptions = 50;

export function stalenessOf(history: History, failure: Use, agree: Agree): Staleness | undefined {
  const endOf = ({ answered }: Callout): number => answered ?? failure.at.step;
  const reentered = history.callouts.filter(({ isReentered }) => isReentered).sort((a, b) => endOf(a) - endOf(b));
  const callouts = [
    ...reentered.filter(({ answered }) => answered !== undefined).slice(-mostInterruptions),
    ...reentered.filter(({ answered }) => answered === undefined).slice(-mostInterruptions),
  ];
  if (callouts.length === 0) return undefined;
  const behind = accessesBehind(failure, history);
  const relevant = new Set(behind);
  let second: Unfinished | undefined;
  for (const callout of callouts.reverse()) {
    const { visit: outer, step } = callout.at;
    if (!outer) continue;
    const earlier = outer.accesses.filter(({ at }) => at.step < step);
    const later = outer.accesses.filter(isWrite).filter(({ at }) => at.step > step);
    const inside = behind.filter(({ at }) => at.visit && at.step > step && at.step < endOf(callout));
    const interruption = { history, failure, agree, callout, outer, earlier, later, relevant, inside };
    const first = overtaken(interruption);
    if (first) return first;
    second ??= unfinished(interruption);
  }
  return second;
}

function isWrite(access: Access): access is CellWrite {
  return access.kind === 'write';
}

function isRead(access: Access): access is CellRead {
  return access.kind === 'read';
}

/** Undefined unless a re-entrant call left the cell with another value. */
function changeTo(address: number, { history: { store }, agree, callout }: Interruption): Change | undefined {
  const before = store.lastWrite(address, callout.at.step);
  const after = store.lastWrite(address, callout.answered);
  return before && after?.at.visit && !agree(before, after) ? { before, after } : undefined;
}

function overtaken(interruption: Interruption): Overtaken | undefined {
  const { failure, agree, callout, outer, earlier, later, relevant, inside } = interruption;
  const written = new Set(inside.filter(isWrite).map(({ address }) => address));
  if (callout.answered === undefined || written.size === 0) return undefined;
  const reliance = relianceOf(
    failure.at.visit === outer ? [failure] : [],
    later.filter((write) => relevant.has(write)),
  );
  const wentStale = (access: Access): boolean => {
    const change = changeTo(access.address, interruption);
    return change !== undefined && agree(access, change.before);
  };
  const carried = earlier.filter(isRead).filter((read) => reliance.reads.has(read) && wentStale(read));
  const known =
    carried.find((read) => reliance.checked.has(read)) ?? carried[0] ?? expected(interruption).findLast(wentStale);
  const stale = known && changeTo(known.address, interruption);
  if (!known || !stale) return undefined;
  written.delete(known.address);
  const others = [...written].flatMap((address) => changeTo(address, interruption) ?? []);
  return {
    kind: 'overtaken',
    callout,
    known,
    isChecked: isRead(known) && reliance.checked.has(known),
    changes: [stale, ...others],
    late: lateWrite(stale, interruption),
    gate: gateTo(stale.after, interruption),
  };
}

/** The outer call's earlier accesses to the cells that its failing assertion then finds changed. */
function expected({ failure, callout, outer, earlier, inside }: Interruption): Access[] {
  if (failure.at.visit !== outer) return [];
  const rereads = [...relianceOf([failure]).reads].filter(({ at }) => at.step > callout.at.step);
  const written = new Set(inside.filter(isWrite).map(({ address }) => address));
  const cells = new Set(rereads.map(({ address }) => address).filter((address) => written.has(address)));
  return earlier.filter(({ address }) => cells.has(address));
}

/** A write is late if a re-entrant call read the value that it replaces. */
function lateWrite({ before, after }: Change, { callout, later, inside }: Interruption): LateWrite | undefined {
  const sawOld = ({ write }: CellRead): boolean => write.at.step < callout.at.step;
  const wasSeen = after.at.visit?.accesses.some((access) => isRead(access) && access.write === before);
  const seen = new Set(
    inside
      .filter(isRead)
      .filter(sawOld)
      .map(({ address }) => address),
  );
  const own = wasSeen || seen.has(before.address) ? later.find(({ address }) => address === before.address) : undefined;
  const late = own ?? later.find(({ address }) => seen.has(address));
  return late && placed(late, callout);
}

function gateTo(write: CellWrite, { outer, agree }: Interruption): CellRead | undefined {
  const { checked } = relianceOf([{ at: write.at, operands: [] }]);
  return [...checked].find(
    (read) => read.address !== write.address && read.at.visit === write.at.visit && isRelease(read.write, outer, agree),
  );
}

/** Whether a call changed a cell and put it back with this write, as one does with a lock. */
function isRelease(write: CellWrite, visit: ClientCall, agree: Agree): boolean {
  const taken = write.previous;
  if (!taken?.previous || write.at.visit !== visit || taken.at.visit !== visit) return false;
  return agree(write, taken.previous) && !agree(write, taken);
}

/** The write, with the call that led to it from the code that waited for the client. */
function placed({ address, at }: CellWrite, callout: Callout): LateWrite {
  let through: Term | undefined;
  for (let guard = at.guard; guard && guard.at.step > callout.at.step; guard = guard.at.guard) {
    if (guard.kind === 'call') through = guard.at.term;
  }
  return { address, term: at.term, through };
}

function unfinished(interruption: Interruption): Unfinished | undefined {
  const { history, failure, callout, outer, earlier, later, relevant, inside } = interruption;
  const doneEarlier = earlier.filter(isWrite).filter((write) => write.how === 'assigned' && relevant.has(write));
  if (doneEarlier.length === 0 && !later.some((write) => relevant.has(write))) return undefined;
  const hasRun = callout.answered !== undefined;
  const lateWrites = hasRun
    ? new Map(later.toReversed().map((write) => [write.address, placed(write, callout)]))
    : pendingWrites(callout.frames, history);
  const { checked } = relianceOf([failure], inside.filter(isWrite));
  // What the outer call has itself written is up to date, even if it means to write it again.
  const reads = inside.filter(isRead).filter(({ write: { at } }) => at.step < callout.at.step && at.visit !== outer);
  for (const read of [...reads.filter((each) => checked.has(each)), ...reads]) {
    const late = lateWrites.get(read.address);
    if (!late) continue;
    const known = earlier.findLast(({ address }) => address === read.address);
    const done = doneEarlier.findLast(({ address }) => address !== read.address);
    // If the outer call had not begun its work, the re-entrant one merely came first.
    if (known || done)
      return { kind: 'unfinished', callout, known, done, read, isChecked: checked.has(read), late, hasRun };
  }
  return undefined;
}
