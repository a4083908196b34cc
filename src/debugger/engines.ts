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
