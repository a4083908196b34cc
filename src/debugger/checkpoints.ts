import { unbounded } from '../language/syntax.js';
import { step } from '../machine/step.js';
import { type Snapshot, snapshotAfter } from './snapshot.js';

/** Far enough apart to save the memory, and near enough that a step back takes under a millisecond. */
const stepsBetweenCheckpoints = 500;

/** The snapshots that were last recomputed, under the checkpoint that they follow, so that a walk back computes each once. */
const recomputed = new Map<Snapshot, Snapshot[]>();
const mostRecomputed = 8;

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
  const snapshots = recomputed.get(checkpoint) ?? [checkpoint];
  recomputed.set(checkpoint, snapshots);
  if (recomputed.size > mostRecomputed) recomputed.delete(recomputed.keys().next().value as Snapshot);
  return snapshots;
}

function following(snapshot: Snapshot): Snapshot {
  const outcome = step(snapshot.configuration, unbounded);
  if (outcome.kind !== 'next') throw new Error('a step could not be taken again');
  return snapshotAfter(snapshot, outcome);
}
