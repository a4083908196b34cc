import { compare, constant, type Formula, join, negate } from '../arithmetic/integer.js';
import { type Model, valueIn } from '../arithmetic/model.js';
import type { Configuration, Draw } from '../machine/configuration.js';
import { drawsOf } from '../machine/foreign.js';
import { formulasOf } from '../machine/path.js';
import { satisfy } from './satisfy.js';
import type { Solver } from './solver.js';

// A hash of symbols is itself a symbol, of which the path condition says only that it collides with no other. A model
// gives it some number, but a concrete run computes the real one. So the model must be made to have that.

/** For each draw. A condition such as `hash % 2 == 0` is met by chance, after a few. */
const mostTries = 12;

export const unrealised = 'no inputs were found that give its hashes or bit patterns';

/** A model of the path, and of `others`, in which each computed draw has its real value. Undefined if none was found. */
export function realise(
  solver: Solver,
  end: Configuration,
  start: Model,
  others: readonly Formula[] = [],
): Model | undefined {
  let formulas = [...formulasOf(end), ...others];
  let model: Model | undefined = start;
  for (const draw of drawsOf(end).filter(({ compute }) => compute)) {
    const settled: Settled | undefined = model && settle(solver, draw, formulas, model);
    model = settled?.model;
    formulas = [...formulas, ...(settled?.pins ?? [])];
  }
  return model;
}

interface Settled {
  readonly model: Model;
  readonly pins: readonly Formula[];
}

function settle(
  solver: Solver,
  { value, inputs, compute }: Draw,
  formulas: readonly Formula[],
  start: Model,
): Settled | undefined {
  const refused: Formula[] = [];
  for (let model = start; compute && refused.length < mostTries; ) {
    const numbers = inputs.map((input) => valueIn(model, input));
    const areThese = join(
      'and',
      inputs.map((input, at) => compare('==', input, constant(numbers[at] ?? 0n))),
    );
    const pins = [areThese, compare('==', value, constant(compute(numbers)))];
    const real = satisfy(solver, [...formulas, ...pins], model);
    if (real.status === 'sat') return { model: real.model, pins };
    refused.push(negate(areThese));
    const other = satisfy(solver, [...formulas, ...refused], model);
    if (other.status !== 'sat') return undefined;
    model = other.model;
  }
  return undefined;
}
