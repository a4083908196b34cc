import type { Formula } from '../../arithmetic/integer.js';
import type { Model } from '../../arithmetic/model.js';
import { tighten } from '../../arithmetic/tighten.js';
import { type Chain, lengthOf, toArray } from '../../core/chain.js';
import type { Configuration, MoveKind } from '../../machine/configuration.js';
import type { Closure } from '../../machine/value.js';
import { satisfy } from '../../solver/satisfy.js';
import type { Solver } from '../../solver/solver.js';
import type { Profile } from '../flow/providers.js';
import type { Phantom } from './phantom.js';

/** A move of O's to which a stand-in replied. It and the call that it belongs to are numbered among all of O's moves. */
interface StandInMove {
  readonly index: number;
  readonly call: number;
  readonly kind: MoveKind;
  readonly callsBack: boolean;
  /** One that could have given the replies of that call so far. */
  readonly method: Closure;
}

/** A configuration as the search holds it. */
export interface SearchState {
  readonly configuration: Configuration;
  /** What the path condition says about the symbols that are still live, and a model of that. */
  readonly constraints: readonly Formula[];
  readonly model: Model;
  /** The solver could not tell whether the path condition is satisfiable. */
  readonly isDoubtful: boolean;
  /** Whether the play so far is one of the real game, with no phantom in it and l never passed. */
  readonly isReal: boolean;
  /** The phantom calls that have not returned, what all phantoms have given, and how many moves they took. */
  readonly phantoms: Chain<Phantom>;
  readonly borrowed: Chain<Profile>;
  readonly phantomMoves: number;
  readonly standInMoves?: Chain<StandInMove>;
}

export function startAt(configuration: Configuration): SearchState {
  return {
    configuration: { ...configuration, pc: undefined },
    constraints: [],
    model: new Map(),
    isDoubtful: false,
    isReal: true,
    phantoms: undefined,
    borrowed: undefined,
    phantomMoves: 0,
  };
}

export function movesOf({ configuration, phantomMoves }: SearchState): number {
  return lengthOf(configuration.trace) + phantomMoves;
}

const mostUntightened = 32;

/** Moves on to a later configuration, unless the constraints added on the way are unsatisfiable. */
export function advance(from: SearchState, configuration: Configuration, solver: Solver): SearchState | undefined {
  if (configuration.pc === from.configuration.pc) return { ...from, configuration };
  const added = toArray(configuration.pc, lengthOf(from.configuration.pc)).map(({ formula }) => formula);
  const all = [...from.constraints, ...added];
  // Or a long run of assertions would take quadratic time.
  const constraints = all.length > mostUntightened ? tighten(all) : all;
  if (!constraints) return undefined;
  const answer = satisfy(solver, constraints, from.model, added);
  if (answer.status === 'unsat') return undefined;
  if (answer.status === 'unknown') return { ...from, configuration, constraints, isDoubtful: true };
  return { ...from, configuration, constraints, model: answer.model };
}
