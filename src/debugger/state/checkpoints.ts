import { unbounded } from '../../core/bounds.js';
import { step } from '../../machine/step.js';
import { type Snapshot, snapshotAfter } from './snapshot.js';

/** Far enough apart to save the memory, and near enough that a step back takes under a millisecond. */
const stepsBetweenCheckpoints = 500;

/** The last few runs of snapshots that were recomputed, each from its checkpoint on, so that a walk back computes each once. */
const recomputed: Snapshot[][] = [];
const mostRecomputed = 4;

/** The snapshots of a run of steps that needs no decision. Only a few are stored, and the others are computed again. */
export class Checkpoints {
  private readonly stored: Snapshot[];

  constructor(first: Snapshot) {
    this.stored = [first];
  }

  /** Must be told of each snapshot when the run first gets to it. */
  note(offset: number, snapshot: Snapshot): void {
    if (offset === this.stored.length * stepsBetweenCheckpoints) this.stored.push(snapshot);
  }

  /** The snapshot so many steps after the first. */
  at(offset: number): Snapshot {
    const checkpoint = this.stored[Math.floor(offset / stepsBetweenCheckpoints)];
    if (!checkpoint) throw new Error(`the run never got to its step ${offset}`);
    const rest = offset % stepsBetweenCheckpoints;
    const snapshots = recomputedFrom(checkpoint);
    while (snapshots.length <= rest) snapshots.push(following(snapshots.at(-1) as Snapshot));
    return snapshots[rest] as Snapshot;
  }
}

function recomputedFrom(checkpoint: Snapshot): Snapshot[] {
  const known = recomputed.find((snapshots) => snapshots[0] === checkpoint);
  if (known) return known;
  const snapshots = [checkpoint];
  recomputed.unshift(snapshots);
  recomputed.splice(mostRecomputed);
  return snapshots;
}

function following(snapshot: Snapshot): Snapshot {
  const outcome = step(snapshot.configuration, unbounded);
  if (outcome.kind !== 'next') throw new Error('a step could not be taken again');
  return snapshotAfter(snapshot, outcome);
}
