import type { Procedure } from './inventory.js';

/**
 * Tells which tasks would do more if they were run again, because a procedure that they rely on has since grown.
 * It only saves work: the encoding still ends with a whole round in which nothing grows.
 */
export class Staleness {
  /** For each task that has been run: how large each of its procedures was when it first came to it. */
  private readonly seen = new Map<string, Map<Procedure, number>>();
  private current = new Map<Procedure, number>();

  begin(task: string): void {
    this.current = new Map();
    this.seen.set(task, this.current);
  }

  reliesOn(procedure: Procedure): void {
    if (!this.current.has(procedure)) this.current.set(procedure, sizeOf(procedure));
  }

  isStale(task: string): boolean {
    const seen = this.seen.get(task);
    return !seen || [...seen].some(([procedure, size]) => sizeOf(procedure) > size);
  }
}

function sizeOf({ exits, before, effects: { uses, writes, writesIn, callsBack } }: Procedure): number {
  return [exits, before, uses, writes, writesIn].reduce((sum, { size }) => sum + size, Number(callsBack));
}
