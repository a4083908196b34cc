import { Engine } from '../engine/engine.js';

export type Runner = Pick<Engine, 'run' | 'close'>;

/** One thread for each kind of wait, so that a long search never delays a satisfiability badge. Each starts when first used. */
export interface Engines {
  readonly solver: Runner;
  readonly search: Runner;
  readonly prover: Runner;
}

export function makeEngines(): Engines {
  return { solver: new Engine(), search: new Engine(), prover: new Engine() };
}

/** An engine winds up in its own time, and the user's key must not wait for that. */
export function unlessStopped<T, Otherwise>(
  work: Promise<T>,
  signal: AbortSignal,
  otherwise: Otherwise,
): Promise<T | Otherwise> {
  return new Promise((resolve, reject) => {
    const stop = (): void => resolve(otherwise);
    if (signal.aborted) stop();
    signal.addEventListener('abort', stop);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
  });
}
