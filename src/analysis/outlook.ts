import type { Bounds } from '../language/syntax.js';
import { lengthOf } from '../machine/chain.js';
import type { Configuration } from '../machine/configuration.js';
import type { Model } from '../machine/model.js';
import { type Path, pathTo } from '../machine/path.js';
import { Interrupted } from '../solver/solver.js';
import type { Context } from './context.js';
import { type Witness, witnessOf } from './counterexample.js';
import { explore } from './plain-search.js';

/** What lies ahead of a configuration, within the bounds. */
export type Outlook =
  /** `path` leads from the initial configuration to the nearest failure, and has `moves` moves in all. */
  | {
      readonly kind: 'fails';
      readonly path: Path;
      readonly model: Model;
      readonly moves: number;
      readonly shortest: boolean;
    }
  | { readonly kind: 'safe' }
  | { readonly kind: 'unknown'; readonly reason: string };

export function outlookFrom(start: Configuration, bounds: Bounds, context: Context): Outlook {
  const found: Witness[] = [];
  try {
    for (let moves = lengthOf(start.trace), cut = true; cut && found.length === 0; moves += 2) {
      cut = false;
      explore(start, { ...bounds, moves }, context, {
        end({ configuration, model }, stop) {
          cut ||= stop.kind === 'cut' && stop.bound === 'moves';
          const witness =
            stop.kind === 'fails' && found.length === 0 && witnessOf(context.solver, configuration, stop.term, model);
          if (witness) found.push(witness);
        },
      });
    }
  } catch (thrown) {
    if (!(thrown instanceof Interrupted)) throw thrown;
    if (found.length === 0) return { kind: 'unknown', reason: thrown.message };
  }
  const [first] = found;
  if (!first) return { kind: 'safe' };
  return {
    kind: 'fails',
    path: pathTo(first.configuration),
    model: first.model,
    moves: lengthOf(first.configuration.trace),
    shortest: true,
  };
}
