import { constant, type Formula, type Integer, negate } from '../../arithmetic/integer.js';
import { holdsIn, type Model, valueIn } from '../../arithmetic/model.js';
import { chainOf, toArray } from '../../core/chain.js';
import type { Term } from '../../core/term.js';
import type { Difference } from '../../front-end/reentrancy-rules.js';
import type { Configuration, Constraint } from '../../machine/configuration.js';
import { mapIntegers } from '../../machine/map-integers.js';
import { formulasOf } from '../../machine/path.js';
import type { Cell } from '../../machine/value.js';
import { realise } from '../../solver/realise.js';
import { satisfy } from '../../solver/satisfy.js';
import type { SolverServices } from '../../solver/services.js';
import { smallModel } from '../../solver/small-model.js';
import { runConcretely } from '../../trace/replay/concrete.js';
import type { Witness } from '../report/counterexample.js';
import { differencesBetween, differingCells } from './differences.js';
import { type Order, Orders } from './orders.js';
import { rulesOf } from './rules.js';
import { type Step, Undecidable } from './serial-run.js';
import { isAllowed, siteAt } from './sites.js';
import { type Strand, strandTo } from './strand.js';
import { type Call, firstTurn, lastTransaction, type Transaction } from './transaction.js';

/** A play that ends with a transaction that no order explains. Both have been run with numbers alone. */
export interface Reentry {
  readonly witness: Witness;
  /** The call of P's that let O in. Of several it is the innermost, and of those the last. */
  readonly site: Term;
  /** The call that O made there. */
  readonly entry: Call;
  /** The cells that the closest order leaves otherwise. */
  readonly cells: readonly Cell[];
  /** The order with the fewest differences. Left out if every order fails an assertion or an assumption. */
  readonly closest?: {
    readonly steps: readonly Step[];
    readonly ordered: Configuration;
    readonly differences: readonly Difference[];
  };
}

/** Each round rules out one path through one order. */
const mostRounds = 300;

/**
 * Looks for values with which no order explains the transaction that a strand has just ended. It takes any values, finds
 * an order that explains those, rules out all that this order explains in the same way, and asks for other values.
 * `tidier` makes the values small. Throws `Undecidable`.
 */
export function reentryOn(strand: Strand, services: SolverServices, tidier = services.solver): Reentry | undefined {
  const { solver, checkTime } = services;
  const rules = rulesOf(strand.at.build.program);
  const transaction = lastTransaction(strand.log, rules);
  if (transaction.calls.length < 2 || isSilenced(transaction)) return undefined;
  const orders = new Orders(transaction, rules, checkTime);
  const path = [...formulasOf(strand.at), ...(strand.presumed ?? [])];
  const ruledOut: Formula[] = [];
  const isExplained = (model: Model): boolean => {
    const verdict = orders.judge(model);
    if (verdict.kind === 'explained') ruledOut.push(negate(verdict.condition));
    return verdict.kind === 'explained';
  };
  for (let hint = strand.model; ruledOut.length < mostRounds; hint = orders.runner.model) {
    const formulas = [...path, ...orders.runner.definitions, ...ruledOut];
    const answer = satisfy(solver, formulas, hint);
    if (answer.status === 'unsat') return undefined;
    if (answer.status !== 'sat') break;
    if (isExplained(answer.model)) continue;
    const small = realise(tidier, strand.at, smallModel(tidier, formulas, answer.model));
    const model = [small, answer.model].find((each) => each && formulas.every((formula) => holdsIn(each, formula)));
    const found = model && confirm(strand.at, model, checkTime);
    if (found) return found;
    if (!model || !isExplained(model)) throw new Undecidable('a concrete run did not confirm a play that may fail');
  }
  throw new Undecidable('the solver could not decide whether some order explains a play');
}

function isSilenced({ calls }: Transaction): boolean {
  return calls.slice(1).some((call) => !call.reverts && isAllowed(firstTurn(call).before));
}

/** Runs the play to `end` with the model's numbers, and every order of its last transaction. Throws `Undecidable`. */
export function confirm(end: Configuration, model: Model, checkTime: () => void = () => {}): Reentry | undefined {
  const run = end.control.kind === 'opponent' && !end.frames && end.trace ? runConcretely(end, model) : undefined;
  if (!run) return undefined;
  const rules = rulesOf(end.build.program);
  const transaction = lastTransaction(strandTo(run.configuration).log, rules);
  if (isSilenced(transaction)) return undefined;
  const orders = new Orders(transaction, rules, checkTime);
  const verdict = orders.judge(new Map());
  if (verdict.kind === 'explained') return undefined;
  const described = verdict.orders.map((order) => {
    const ordered = inNumbers(order, orders.runner.model);
    return { steps: order.steps, ordered, differences: differencesBetween(transaction, ordered, rules) };
  });
  const [closest] = described.sort(
    (a, b) => a.differences.length - b.differences.length || b.steps.length - a.steps.length,
  );
  const disagreement = closest && rules.disagreement?.(transaction.end, closest.ordered);
  if (disagreement) throw new Undecidable(disagreement);
  const entry = verdict.entries.reduce((deepest, call) => (call.depth >= deepest.depth ? call : deepest));
  return {
    witness: { configuration: end, model, run },
    site: siteAt(firstTurn(entry).before),
    entry,
    closest,
    cells: closest ? differingCells(transaction, closest.ordered, rules) : [],
  };
}

/** An order has a symbol for each integer that it drew. */
function inNumbers({ end }: Order, model: Model): Configuration {
  if (model.size === 0) return end;
  const number = (integer: Integer): Integer => constant(valueIn(model, integer));
  const moves = toArray(end.trace).map((move) => ({ ...move, value: mapIntegers(move.value, number) }));
  const constraints = toArray(end.pc).map((constraint): Constraint => {
    const { origin } = constraint;
    if (origin.kind !== 'given' || !origin.draw) return constraint;
    const draw = { ...origin.draw, value: number(origin.draw.value), inputs: origin.draw.inputs.map(number) };
    return { ...constraint, origin: { ...origin, draw } };
  });
  const store = end.store.map((value) => mapIntegers(value, number));
  return { ...end, store, trace: chainOf(moves), pc: chainOf(constraints) };
}
