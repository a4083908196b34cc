import { type Model, valueIn } from '../../arithmetic/model.js';
import { toArray } from '../../core/chain.js';
import { type Bounds, unbounded } from '../../core/term.js';
import { showMove } from '../../front-end/show.js';
import { initialConfiguration } from '../../machine/build.js';
import type { Choice, Configuration, Move, Offer } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import { play } from '../../machine/opponent.js';
import type { Outcome } from '../../machine/outcome.js';
import { step } from '../../machine/step.js';
import { fresh } from '../../machine/symval.js';
import type { Value } from '../../machine/value.js';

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
  let [k, l] = [0, 0];
  while (at.steps < end.steps) {
    const outcome = step(at, unbounded);
    const choice = outcome.kind === 'opponent' ? choices.pop() : undefined;
    const next = choice ? play(at, choice) : outcome;
    // A symbolic path takes one more rule to fail than a concrete one: from `assert(κ)` to `assert(0)`.
    if (next.kind === 'fails' && at.steps === end.steps - 1) break;
    if (next.kind !== 'next') return undefined;
    at = next.configuration;
    [k, l] = [Math.max(k, at.k), Math.max(l, at.l)];
    const expected = next.rule.startsWith('INT') ? undefined : moves[(at.trace?.length ?? 0) - 1];
    if (expected && at.trace && showMove(at.trace.last, at) !== showMove(expected, end, { model })) return undefined;
  }
  if (at.trace?.length !== end.trace?.length) return undefined;
  return { configuration: at, outcome: step(at, unbounded), needs: { k, l } };
}

function concreteChoice({ value, store }: Move, choice: Choice, end: Configuration, model: Model): Choice {
  const offers = new Map(choice.store);
  const settle = (offer: Offer, played: Value): Offer => {
    if (played.kind === 'int') return { kind: 'int', value: valueIn(model, played) };
    if (played.kind !== 'pair' || offer.kind !== 'pair') return offer;
    return { kind: 'pair', left: settle(offer.left, played.left), right: settle(offer.right, played.right) };
  };
  const cells = store.map(([cell, content]) => {
    const name = nameOf(cell, end);
    return [name, settle(offers.get(name) ?? fresh, content)] as const;
  });
  return { ...choice, value: settle(choice.value, value), store: cells };
}
