import type { Model } from '../../arithmetic/model.js';
import type { Bounds } from '../../core/bounds.js';
import { freeVariables } from '../../core/free-variables.js';
import { isCall, subterms, type Term } from '../../core/term.js';
import { dialectOf, frontEndOf, sourceViewOf } from '../../front-end/load.js';
import { showValue } from '../../front-end/show.js';
import { type Configuration, read } from '../../machine/configuration.js';
import { lookUp } from '../../machine/environment.js';
import { nameOf } from '../../machine/knowledge.js';
import { formulasOf } from '../../machine/path.js';
import { realise, unrealised } from '../../solver/realise.js';
import { satisfy } from '../../solver/satisfy.js';
import { smallModel } from '../../solver/small-model.js';
import { Interrupted, type Solver } from '../../solver/solver.js';
import { plainMoves } from '../../trace/format/plain-move.js';
import { writeTrace } from '../../trace/format/write.js';
import { type ConcreteRun, realDisagreement, runConcretely } from '../../trace/replay/concrete.js';
import { explainFailure, operandsOfFailure } from '../../why/explanation.js';
import { placesOfMoves } from './move-places.js';
import type { Counterexample } from './report.js';

/** A symbolic path to a failure or a stuck term, with values for which a concrete run ends the same way. */
export interface Witness {
  readonly configuration: Configuration;
  readonly model: Model;
  readonly run: ConcreteRun;
}

export function confirm(configuration: Configuration, term: Term, model: Model): Witness | undefined {
  const witness = runToStop(configuration, term, model);
  return typeof witness === 'string' ? undefined : witness;
}

const undecided = 'the solver could not decide a path that may fail';

function runToStop(configuration: Configuration, term: Term, model: Model): Witness | string {
  const run = runConcretely(configuration, model);
  const ends = run && (run.outcome.kind === 'fails' || run.outcome.kind === 'stuck') && run.outcome.term === term;
  if (!ends) return undecided;
  return realDisagreement(run) ?? { configuration, model, run };
}

/** A witness for a path that stops at `term`, or why there is none. Undefined if no values take the path. */
export function witnessFor(
  solver: Solver,
  configuration: Configuration,
  term: Term,
  hint: Model,
): Witness | string | undefined {
  const answer = satisfy(solver, formulasOf(configuration), hint);
  if (answer.status !== 'sat') return answer.status === 'unsat' ? undefined : undecided;
  const model = realise(solver, configuration, answer.model);
  return model ? runToStop(configuration, term, model) : `a path may fail, but ${unrealised}`;
}

/** The same path with small values, confirmed again. If there are none to be had, the witness stays as it is. */
export function withSmallValues(solver: Solver, witness: Witness): Witness {
  const { configuration, model, run } = witness;
  if (run.outcome.kind !== 'fails' && run.outcome.kind !== 'stuck') return witness;
  try {
    const wishes = frontEndOf(configuration.build.program).preferences?.(configuration);
    const small = realise(solver, configuration, smallModel(solver, formulasOf(configuration), model, wishes));
    return (small && confirm(configuration, run.outcome.term, small)) ?? witness;
  } catch (thrown) {
    // A failure with large values is still a failure.
    if (thrown instanceof Interrupted) return witness;
    throw thrown;
  }
}

export function counterexampleOf(witness: Witness, shortest: boolean, bounds: Bounds): Counterexample {
  const { configuration, model, run } = witness;
  return {
    moves: plainMoves(configuration, model),
    places: placesOfMoves(configuration),
    shortest,
    confirmed: frontEndOf(configuration.build.program).realMachine?.name,
    bounds: run.needs,
    ...operandsRead(run.configuration),
    why: explanationOf(run),
    trace: traceOf(witness, Number.isFinite(bounds.k + bounds.l) ? bounds : run.needs),
  };
}

const explanations = new WeakMap<ConcreteRun, Counterexample['why']>();

/** A failure is told when it is found, and again in the report. */
function explanationOf(run: ConcreteRun): Counterexample['why'] {
  if (!explanations.has(run)) explanations.set(run, explainFailure(run.configuration));
  return explanations.get(run);
}

/** A dialect leaves out what has its usual value, so there the numbers read far better than the symbols. */
export function traceOf({ configuration, model, run }: Witness, bounds: Bounds, isReentry = false): string {
  const end = dialectOf(configuration.build.program) ? run.configuration : configuration;
  return writeTrace(end, model, bounds, isReentry);
}

function operandsRead(at: Configuration): Pick<Counterexample, 'references' | 'variables'> {
  if (sourceViewOf(at.build.program)) return operandsOfFailure(at);
  return { references: referencesRead(at), variables: variablesRead(at) };
}

function referencesRead(at: Configuration): Record<string, string> {
  const { control } = at;
  if (control.kind !== 'redex') return {};
  const inScope = control.environment?.binder.level ?? -1;
  const entries = subterms([control.term]).flatMap((part): [string, string][] => {
    const binding =
      part.kind === 'unary' && part.operator === '!' && part.operand.kind === 'name' && part.operand.binding;
    if (!binding || (binding.kind === 'local' && binding.level > inScope)) return [];
    const cell = binding.kind === 'local' ? lookUp(control.environment, binding) : at.build.globals.get(binding);
    return cell?.kind === 'cell'
      ? [[at.known.names.has(cell.id) ? nameOf(cell, at) : binding.name, showValue(read(at, cell), at)]]
      : [];
  });
  return Object.fromEntries(entries);
}

/** Leaves out a variable that is only called, or only read with `!`: its name would say nothing. */
function variablesRead(at: Configuration): Record<string, string> {
  const { control } = at;
  if (control.kind !== 'redex') return {};
  const parts = subterms([control.term]);
  const opened = new Set(parts.map(openedBy));
  const used = new Set(parts.flatMap((part) => (part.kind === 'name' && !opened.has(part) ? [part.binding] : [])));
  const variables = freeVariables(control.term).filter((binder) => used.has(binder));
  return Object.fromEntries(
    variables.map((binder) => [binder.name, showValue(lookUp(control.environment, binder), at)]),
  );
}

function openedBy(term: Term): Term | undefined {
  if (term.kind === 'unary' && term.operator === '!') return term.operand;
  return isCall(term) ? term.left : undefined;
}
