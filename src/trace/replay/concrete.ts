import { constant } from '../../arithmetic/integer.js';
import { type Model, valueIn } from '../../arithmetic/model.js';
import type { Bounds } from '../../core/bounds.js';
import { unbounded } from '../../core/bounds.js';
import { lengthOf, toArray } from '../../core/chain.js';
import { unreachable } from '../../core/unreachable.js';
import { initialConfiguration } from '../../machine/build.js';
import type { ChosenMove, ChosenValue, Configuration, Move } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import { play } from '../../machine/opponent.js';
import type { Outcome } from '../../machine/outcome.js';
import { isMoveRule } from '../../machine/outcome.js';
import { step } from '../../machine/step.js';
import { fresh } from '../../machine/symval.js';
import type { Value } from '../../machine/value.js';
import { mapIntegers, sameValue } from '../../machine/value.js';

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
  let at = initialConfiguration(end.build.program);
  let k = 0;
  let l = 0;
  while (at.steps < end.steps) {
    const outcome = step(at, unbounded);
    const choice = outcome.kind === 'opponent' ? choices.pop() : undefined;
    const next = choice ? play(at, choice) : outcome;
    // A symbolic path takes one more rule to fail than a concrete one: from `assert(κ)` to `assert(0)`.
    if ((next.kind === 'fails' || next.kind === 'excluded') && at.steps === end.steps - 1) break;
    if (next.kind !== 'next') return undefined;
    at = next.configuration;
    k = Math.max(k, at.k);
    l = Math.max(l, at.l);
    const expected = isMoveRule(next.rule) && moves[lengthOf(at.trace) - 1];
    if (expected && at.trace && !isInstanceOf(at.trace.last, expected, model)) return undefined;
  }
  if (at.trace?.length !== end.trace?.length) return undefined;
  return { configuration: at, outcome: step(at, unbounded), needs: { k, l } };
}

/** Whether a concrete move is a symbolic one with the model's numbers. */
function isInstanceOf(concrete: Move, symbolic: Move, model: Model): boolean {
  const partsOf = ({ method, value, store }: Move): Value[] => [method, value, ...store.flat()];
  const inNumbers = (value: Value): Value => mapIntegers(value, (integer) => constant(valueIn(model, integer)));
  const expected = partsOf(symbolic).map(inNumbers);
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
    case 'pair':
      if (chosen.kind !== 'pair') return chosen;
      return {
        kind: 'pair',
        left: settle(chosen.left, played.left, model),
        right: settle(chosen.right, played.right, model),
      };
    case 'unit':
    case 'closure':
    case 'abstract':
    case 'cell':
      return chosen;
    default:
      return unreachable(played);
  }
}
