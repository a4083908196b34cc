import { toArray } from '../../core/chain.js';
import type { Position } from '../../core/source.js';
import type { Configuration } from '../../machine/configuration.js';

/** Where each move is in the code: O's call at the method, P's call where it is made, and an answer with its call. */
export function placesOfMoves({ trace, build: { program } }: Configuration): Position[] {
  const open: Position[] = [];
  const start = { line: 1, column: 1 };
  return toArray(trace).map(({ kind, method, site }) => {
    if (kind !== 'call') return open.pop() ?? start;
    const term = site ?? (method.kind === 'closure' ? method.lambda : undefined);
    const place = term ? program.origins.position(term) : start;
    open.push(place);
    return place;
  });
}
