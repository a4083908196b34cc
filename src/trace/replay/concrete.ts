import { type Model, valueIn } from '../../arithmetic/model.js';
import type { Bounds } from '../../core/bounds.js';
import { unbounded } from '../../core/bounds.js';
import { lengthOf, toArray } from '../../core/chain.js';
import { needsLoopBound } from '../../core/features.js';
import type { Term } from '../../core/term.js';
import { unreachable } from '../../core/unreachable.js';
import { frontEndOf } from '../../front-end/load.js';
import { initialConfiguration, startOfPlay } from '../../machine/build.js';
import type { ChosenMove, ChosenValue, Configuration, Move } from '../../machine/configuration.js';
import { drawsOf } from '../../machine/foreign.js';
import { checkIn, startCheck } from '../../machine/invariants.js';
import { nameOf } from '../../machine/knowledge.js';
import { listLengthsOf, roundsNeeded } from '../../machine/loops.js';
import { inNumbers } from '../../machine/map-integers.js';
import { play } from '../../machine/opponent.js';
import type { Outcome } from '../../machine/outcome.js';
import { isMoveRule } from '../../machine/outcome.js';
import { follow, pathTo } from '../../machine/path.js';
import { step } from '../../machine/step.js';
import { fresh } from '../../machine/symval.js';
import type { Value } from '../../machine/value.js';
import { sameValue } from '../../machine/value.js';

export interface ConcreteRun {
  readonly configuration: Configuration;
  /** What the next step would give. */
  readonly outcome: Outcome;
  /** The least bounds under which the run is not cut. */
  readonly needs: Bounds;
}

/**
 * Plays the path to `end` again from the start with the model's numbers, so with no symbol and no solver.
 * Undefined unless that makes the same moves by the same rules.
 */
export function runConcretely(end: Configuration, model: Model): ConcreteRun | undefined {
  const moves = toArray(end.trace);
  const choices = moves
    .flatMap((move) => (move.choice ? [concreteChoice(move, move.choice, end, model)] : []))
    .reverse();
  const check = checkIn(end);
  const lastStep = concreteStep(end.steps, end);
  const checkStep = check && concreteStep(check.step, end);
  let at = concreteStart(end, model);
  let k = 0;
  let l = 0;
  while (at.steps < lastStep) {
    const isCheckDue = check && at.steps === checkStep;
    const outcome = isCheckDue
      ? startCheck(at, check.choice.invariant, settle(check.choice.value, check.argument, model))
      : step(at, unbounded);
    const choice = outcome.kind === 'opponent' ? choices.pop() : undefined;
    const next = choice ? play(at, choice) : outcome;
    // A symbolic path takes one more rule to fail than a concrete one: from `assert(κ)` to `assert(0)`.
    if ((next.kind === 'fails' || next.kind === 'excluded') && at.steps === lastStep - 1) break;
    if (next.kind !== 'next') return undefined;
    at = next.configuration;
    k = Math.max(k, at.k);
    l = Math.max(l, at.l);
    const expected = isMoveRule(next.rule) && moves[lengthOf(at.trace) - 1];
    if (expected && at.trace && !isInstanceOf(at.trace.last, expected, model)) return undefined;
  }
  if (at.trace?.length !== end.trace?.length) return undefined;
  const loops = needsLoopBound(end.build.program.library) ? { loops: loopsNeeded(end) } : {};
  return { configuration: at, outcome: step(at, unbounded), needs: { k, l, ...loops } };
}

/** How the language's own machine differs on a run that fails, if it has one and it does. */
export function realDisagreement({
  configuration,
  outcome,
}: Pick<ConcreteRun, 'configuration' | 'outcome'>): string | undefined {
  const { realMachine } = frontEndOf(configuration.build.program);
  return outcome.kind === 'fails' ? realMachine?.disagreement(configuration) : undefined;
}

/** Whether the path fails at `term` with the model's numbers, on our machine and on the language's own. */
export function failsForReal(end: Configuration, term: Term, model: Model): boolean {
  const run = end.symbols === 0 ? { configuration: end, outcome: step(end, unbounded) } : runConcretely(end, model);
  return run?.outcome.kind === 'fails' && run.outcome.term === term && realDisagreement(run) === undefined;
}

function concreteStart(end: Configuration, model: Model): Configuration {
  const start = initialConfiguration(end.build.program);
  const drawn = drawsOf(end).flatMap(({ value, compute }) => (compute ? [] : [valueIn(model, value)]));
  return drawn.length === 0 ? start : { ...start, build: { ...start.build, drawn } };
}

/** Where a concrete run is when the path to `end` is at this step: it needs no steps to settle cases. */
export function concreteStep(symbolicStep: number, { pc }: Configuration): number {
  const cases = toArray(pc).filter(
    ({ origin, step: at }) => origin.kind === 'branch' && origin.isCase && at < symbolicStep,
  );
  return symbolicStep - cases.length;
}

/** With numbers no round branches, so the rounds are counted on the symbolic path. */
function loopsNeeded(end: Configuration): number {
  const start = startOfPlay(end);
  let needed = toArray(end.trace)
    .flatMap(listLengthsOf)
    .reduce((most, length) => Math.max(most, length), 0);
  for (const { configuration } of end.build.features.hasLoops ? follow(start, pathTo(end)) : [])
    needed = Math.max(needed, roundsNeeded(configuration, step(configuration, unbounded)));
  return needed;
}

/** Whether a concrete move is a symbolic one with the model's numbers. */
function isInstanceOf(concrete: Move, symbolic: Move, model: Model): boolean {
  const partsOf = ({ method, value, store }: Move): Value[] => [method, value, ...store.flat()];
  const expected = partsOf(symbolic).map((part) => inNumbers(part, model));
  const found = partsOf(concrete);
  const areSame = found.length === expected.length && found.every((part, at) => sameValue(part, expected[at] as Value));
  return concrete.kind === symbolic.kind && areSame;
}

function concreteChoice({ value, store }: Move, choice: ChosenMove, end: Configuration, model: Model): ChosenMove {
  const chosenByCell = new Map(choice.store);
  const cells = store.map(([cell, content]) => {
    const name = nameOf(cell, end);
    return [name, settle(chosenByCell.get(name) ?? fresh, content, model)] as const;
  });
  return { ...choice, value: settle(choice.value, value, model), store: cells };
}

/** What O chose, with the model's numbers for the integers that it played. */
function settle(chosen: ChosenValue, played: Value, model: Model): ChosenValue {
  switch (played.kind) {
    case 'int':
      return { kind: 'int', value: valueIn(model, played) };
    case 'pair': {
      const [left, right] = chosen.kind === 'pair' ? [chosen.left, chosen.right] : [chosen, chosen];
      return { kind: 'pair', left: settle(left, played.left, model), right: settle(right, played.right, model) };
    }
    case 'list':
      if (chosen.kind !== 'list') return chosen;
      return { kind: 'list', items: played.items.map((item, at) => settle(chosen.items[at] ?? fresh, item, model)) };
    case 'map':
    case 'unit':
    case 'closure':
    case 'abstract':
    case 'cell':
      return chosen;
    default:
      return unreachable(played);
  }
}
