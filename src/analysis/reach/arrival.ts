import { decided, type Formula, join, negate } from '../../arithmetic/integer.js';
import type { Model } from '../../arithmetic/model.js';
import { InputError } from '../../core/diagnostic.js';
import { conditionOf } from '../../front-end/evaluate.js';
import type { Configuration } from '../../machine/configuration.js';
import { formulasOf } from '../../machine/path.js';
import { assume } from '../../machine/step.js';
import { realise, unrealised } from '../../solver/realise.js';
import { satisfy } from '../../solver/satisfy.js';
import { smallModel } from '../../solver/small-model.js';
import type { Solver } from '../../solver/solver.js';
import { realDisagreement, runConcretely } from '../../trace/replay/concrete.js';
import type { Destination } from './destination.js';

/** A play that has got to the destination, with numbers for which a concrete run does too. */
export interface ConfirmedArrival {
  readonly configuration: Configuration;
  readonly model: Model;
}

/** Tells whether configurations are at the destination, and remembers if it could not tell. */
export class ArrivalTest {
  doubt: string | undefined;

  constructor(
    private readonly destination: Destination,
    private readonly solver: Solver,
  ) {}

  /**
   * The values of the symbols for which `at` is at the destination. Undefined if there are plainly none.
   * Throws an `InputError` if the condition cannot be evaluated there.
   */
  conditionAt(at: Configuration): Formula | undefined {
    const { control } = at;
    const { points, condition } = this.destination;
    if (control.kind !== 'redex' || !points.has(control.term)) return undefined;
    try {
      const formula = condition ? conditionOf(condition, at, control) : join('and', []);
      return decided(formula) === false ? undefined : formula;
    } catch (thrown) {
      // Any other error of the user's is about a name that a later move may yet give.
      if (!(thrown instanceof InputError) || thrown.diagnostics[0]?.code === 'evaluation') throw thrown;
      return undefined;
    }
  }

  /** A condition that the path does not imply is assumed, so that it still holds wherever the user goes on. */
  confirm(at: Configuration, condition: Formula, hint: Model): ConfirmedArrival | undefined {
    const formulas = [...formulasOf(at), condition];
    const answer = satisfy(this.solver, formulas, hint);
    if (answer.status === 'unsat') return undefined;
    const small = answer.status === 'sat' ? smallModel(this.solver, formulas, answer.model) : undefined;
    const model = small && realise(this.solver, at, small, [condition]);
    const run = model && runConcretely(at, model);
    const doubt = run ? realDisagreement(run) : 'the solver could not decide a path that may get there';
    if (!model || doubt !== undefined) {
      this.doubt ??= small && !model ? `a path may get there, but ${unrealised}` : doubt;
      return undefined;
    }
    const isImplied =
      decided(condition) || satisfy(this.solver, [...formulasOf(at), negate(condition)], model).status === 'unsat';
    return { configuration: isImplied ? at : assume(at, condition), model };
  }
}
