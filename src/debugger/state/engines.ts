import { InputError } from '../../core/diagnostic.js';
import { Engine } from '../../engine/engine.js';
import { Interrupted } from '../../solver/solver.js';

export type Runner = Pick<Engine, 'run' | 'close'>;

/** One thread for each kind of wait, so that a long search never delays a satisfiability badge. Each starts when first used. */
export interface Engines {
  readonly solver: Runner;
  readonly search: Runner;
  readonly prover: Runner;
}

export function makeEngines(): Engines {
  return { solver: forgiving(new Engine()), search: forgiving(new Engine()), prover: forgiving(new Engine()) };
}

/**
 * A bug in a job harms nothing outside its thread, so it is one more reason for "unknown", and the game goes on.
 * Once closed it takes no more jobs, or one that was on its way could keep the process alive.
 */
export function forgiving(engine: Runner): Runner {
  let isClosed = false;
  const excuse = (thrown: unknown): never => {
    if (thrown instanceof InputError || thrown instanceof Interrupted) throw thrown;
    throw new Interrupted(`holi met a bug of its own (${String((thrown as Error).message).split('\n')[0]})`);
  };
  return {
    run: (name, input, options) =>
      isClosed
        ? Promise.reject(new Interrupted('the debugger has closed'))
        : engine.run(name, input, options).catch(excuse),
    close() {
      isClosed = true;
      engine.close();
    },
  };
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
