import { Map as PersistentMap } from 'immutable';
import { decided, type Formula, type Integer, isConcrete } from '../../arithmetic/integer.js';
import { type Model, substitute, substituteFormula } from '../../arithmetic/model.js';
import { append, type Chain, lengthOf, toArray } from '../../core/chain.js';
import type { WrittenDraw } from '../../front-end/dialect.js';
import type { Configuration } from '../../machine/configuration.js';
import { withinLimit } from '../../machine/result.js';
import { emptyModel, satisfy } from '../../solver/satisfy.js';
import type { Solver } from '../../solver/solver.js';
import { type Labelling, noLabels } from './labels.js';

/** One way of reading a trace so far. A trace that leaves values open has one for each path. */
export interface Reading {
  readonly configuration: Configuration;
  /** How many of the trace's entries, and how many branches, lie behind. */
  readonly entry: number;
  readonly branches: number;
  readonly labels: Labelling;
  /** The values under `where`. They pick sides without joining the path condition, which stays as it was saved. */
  readonly pinned: PersistentMap<string, Integer>;
  /** The constraints that those values leave open, and a model of them unless the solver did not know. */
  readonly open: Chain<Formula>;
  readonly model: Model | undefined;
  /** In a dialect, once O has moved. */
  readonly spoken?: {
    /** The entry for O's last move. */
    readonly entry: number;
    /** The lines for draws that have not been made yet. */
    readonly draws: readonly WrittenDraw[];
    /** For each call of P's that is open: whether the trace has it, or it was filled in. */
    readonly areCallsWritten: Chain<boolean>;
  };
}

export function firstReading(configuration: Configuration, usesOwnNames: boolean): Reading {
  const nothing = {
    labels: { ...noLabels, usesOwnNames },
    pinned: PersistentMap<string, Integer>(),
    open: undefined,
    model: emptyModel,
  };
  return { configuration, entry: 0, branches: 0, ...nothing };
}

/** A model of the whole path condition, if one is known. */
export function modelOf({ model, pinned }: Reading): Model | undefined {
  return model && new Map([...model, ...pinned.map(({ constant }) => constant)]);
}

/** Moves on to `configuration`, unless its new constraints are known not to hold. */
export function admit(reading: Reading, configuration: Configuration, solver: Solver): Reading | undefined {
  if (configuration.pc === reading.configuration.pc) return { ...reading, configuration };
  let { pinned, open, model } = reading;
  const pin = (name: string): Integer | undefined => pinned.get(name);
  for (const { formula, origin } of toArray(configuration.pc, lengthOf(reading.configuration.pc))) {
    const defined = origin.kind === 'definition' && substitute(origin.value, pin);
    if (defined && isConcrete(defined) && withinLimit(defined.constant)) pinned = pinned.set(origin.name, defined);
    const left = substituteFormula(formula, pin);
    if (decided(left) === false) return undefined;
    if (decided(left)) continue;
    open = append(open, left);
    const answer = satisfy(solver, toArray(open), model, model ? [left] : undefined);
    if (answer.status === 'unsat') return undefined;
    model = answer.status === 'sat' ? answer.model : undefined;
  }
  return { ...reading, configuration, pinned, open, model };
}
