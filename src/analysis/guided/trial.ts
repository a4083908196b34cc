import type { Map as PersistentMap } from 'immutable';
import { compare, constant, type Formula } from '../../arithmetic/integer.js';
import { holdsIn, type Model, valueIn } from '../../arithmetic/model.js';
import { unbounded } from '../../core/bounds.js';
import { lengthOf, toArray } from '../../core/chain.js';
import { isComparison } from '../../core/primitives.js';
import type { Term } from '../../core/term.js';
import type { Configuration } from '../../machine/configuration.js';
import type { Branch, Outcome } from '../../machine/outcome.js';
import { formulasOf } from '../../machine/path.js';
import { assume, step } from '../../machine/step.js';
import { satisfy } from '../../solver/satisfy.js';
import { noSolver } from '../../solver/solver.js';

/** A symbolic configuration with a value for each symbol. The values pick the path, and can still be changed later. */
export interface ConcolicState {
  readonly configuration: Configuration;
  readonly model: PersistentMap<string, bigint>;
}

/** How far the left side of a comparison was above the right, over all the times that it was made. */
export interface Gap {
  least: bigint;
  most: bigint;
  nearest: bigint;
}

export type Gaps = Map<Term, Gap>;

/** P's reply to one move, along the path that a model picks. */
export interface Trial {
  readonly end: ConcolicState;
  readonly outcome: Outcome;
  /** The first few branches, and the side that was taken at each. */
  readonly forks: readonly (readonly [Branch, boolean])[];
  readonly steps: number;
}

const mostForks = 12;

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function runTrial(start: ConcolicState, mostSteps: number, gaps: Gaps): Trial {
  let { configuration: at, model } = start;
  const forks: [Branch, boolean][] = [];
  for (let steps = 0; ; steps++) {
    noteGap(at, model, gaps);
    let outcome = step(at, unbounded);
    if (outcome.kind === 'branch') {
      // The passing side of a division may end in a definition, so it is the other side's constraint that is read.
      const refusal = outcome.no.configuration.pc?.last.formula;
      const side = !refusal || !holdsIn(model, refusal);
      if (forks.length < mostForks) forks.push([outcome, side]);
      outcome = side ? outcome.yes : outcome.no;
    }
    if (outcome.kind !== 'next' || steps >= mostSteps)
      return { end: { configuration: at, model }, outcome, forks, steps };
    const { pc } = outcome.configuration;
    const origin = pc !== at.pc ? pc?.last.origin : undefined;
    if (origin?.kind === 'definition') model = model.set(origin.name, valueIn(model, origin.value));
    if (origin?.kind === 'given') {
      // The numbers were picked before the code said what their ranges are.
      const mended = mend(model, outcome.configuration, at);
      if (!mended)
        return { end: { configuration: at, model }, outcome: { kind: 'excluded', term: origin.term }, forks, steps };
      model = mended;
    }
    at = outcome.configuration;
  }
}

function mend(
  model: ConcolicState['model'],
  to: Configuration,
  from: Configuration,
): ConcolicState['model'] | undefined {
  const conjuncts = (formula: Formula): readonly Formula[] => (formula.kind === 'and' ? formula.parts : [formula]);
  const added = toArray(to.pc, lengthOf(from.pc)).flatMap(({ formula }) => conjuncts(formula));
  if (added.every((formula) => holdsIn(model, formula))) return model;
  const earlier = formulasOf(from);
  let mended: Model = new Map(model);
  for (const formula of added) {
    earlier.push(formula);
    const answer = satisfy(noSolver, earlier, mended, [formula]);
    if (answer.status !== 'sat') return undefined;
    mended = answer.model;
  }
  return model.merge(mended);
}

function noteGap({ control }: Configuration, model: ConcolicState['model'], gaps: Gaps): void {
  if (control.kind !== 'redex' || control.term.kind !== 'binary' || !isComparison(control.term.operator)) return;
  const { term, first, second } = control;
  if (first.kind !== 'int' || second.kind !== 'int') return;
  const difference = valueIn(model, first) - valueIn(model, second);
  const gap = gaps.get(term) ?? { least: difference, most: difference, nearest: magnitude(difference) };
  if (difference < gap.least) gap.least = difference;
  if (difference > gap.most) gap.most = difference;
  if (magnitude(difference) < gap.nearest) gap.nearest = magnitude(difference);
  gaps.set(term, gap);
}

const mostSummands = 12;

/** Fixes a reference at its present value once it is a long sum, which would slow down every later step. */
export function settled(state: ConcolicState, address: number): ConcolicState {
  const { configuration, model } = state;
  const value = configuration.store.get(address);
  if (value?.kind !== 'int' || value.summands.length <= mostSummands) return state;
  const number = constant(valueIn(model, value));
  const store = configuration.store.set(address, number);
  return { configuration: assume({ ...configuration, store }, compare('==', value, number)), model };
}
