import type { Model } from '../arithmetic/model.js';
import { unbounded } from '../core/bounds.js';
import type { Program } from '../core/program.js';
import { showPosition } from '../core/source.js';
import type { ConcretePlay } from '../front-end/front-end.js';
import { frontEndOf } from '../front-end/load.js';
import type { Configuration } from '../machine/configuration.js';
import { turnOf } from '../machine/configuration.js';
import { checkIn } from '../machine/invariants.js';
import type { Outcome } from '../machine/outcome.js';
import { step } from '../machine/step.js';
import { runConcretely } from './replay/concrete.js';

/**
 * An assertion-free client that makes the library play the moves that lead to `end`, with the model's numbers.
 * No client can stop the library in mid-turn, so a path that ends there is taken on to the library's next move.
 */
export function writeClient(end: Configuration, model: Model, reentry?: ConcretePlay['reentry']): string {
  const concrete = runConcretely(end, model);
  if (!concrete) throw new Error('the model does not satisfy the path condition');
  const { program } = end.build;
  const [last, outcome] = checkIn(end)
    ? [concrete.configuration, concrete.outcome]
    : finishTurn(concrete.configuration);
  const ending = reentry ? 'end in a state that no order of plain calls leaves' : endingOf(outcome, program);
  return frontEndOf(program).writeClient({ end: last, ending, reentry });
}

function finishTurn(start: Configuration): [Configuration, Outcome | undefined] {
  let at = start;
  while (turnOf(at) === 'P') {
    const outcome = step(at, unbounded);
    if (outcome.kind !== 'next') return [at, outcome];
    at = outcome.configuration;
  }
  return [at, undefined];
}

function endingOf(outcome: Outcome | undefined, { origins }: Program): string | undefined {
  if (outcome?.kind === 'limit') return 'meet a limit';
  if (outcome?.kind === 'excluded') return `end at the assume at ${showPosition(origins.position(outcome.term))}`;
  if (outcome?.kind !== 'fails' && outcome?.kind !== 'stuck') return undefined;
  return `${outcome.kind === 'fails' ? 'fail' : 'get stuck'} at ${showPosition(origins.position(outcome.term))}`;
}
