import { runInThisContext } from 'node:vm';
import { Interrupted } from '../solver/solver.js';

const stoppingSignals = ['SIGINT', 'SIGTERM'] as const;

/** Milliseconds in which a second signal is taken for the first: npm passes on one that we have already had. */
const echoTime = 500;

export interface Interruption {
  readonly signal: AbortSignal;
  /** For when there is nothing left to stop. */
  readonly release: () => void;
}

/** Aborts at the first Ctrl-C or SIGTERM, so that what was decided can be reported. A later one ends the process. */
export function interruption(): Interruption {
  const controller = new AbortController();
  const stopListening = (): void => {
    for (const name of stoppingSignals) process.off(name, interrupt);
  };
  const interrupt = (): void => {
    controller.abort();
    setTimeout(stopListening, echoTime).unref();
  };
  for (const name of stoppingSignals) process.on(name, interrupt);
  const release = (): void => {
    // After a signal its echo may still come, and the timer ends the listening.
    if (!controller.signal.aborted) stopListening();
  };
  return { signal: controller.signal, release };
}

/**
 * A listener hears of Ctrl-C only when the thread is free. This ends the work at once instead, tells the listeners,
 * and throws `Interrupted`. The work may end anywhere, so it must change nothing that outlives it.
 */
export function untilCtrlC<T>(work: () => T, reason: string): T {
  // Only a script can be broken off. A context of its own would take a millisecond to make, in which Ctrl-C is lost.
  Object.assign(globalThis, { holiWork: work });
  try {
    return runInThisContext('holiWork()', { breakOnSigint: true, displayErrors: false }) as T;
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw thrown;
    process.emit('SIGINT', 'SIGINT');
    throw new Interrupted(reason);
  }
}
