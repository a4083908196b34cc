import { namesIn } from '../machine/value.js';
import { relianceOf } from './dependence.js';
import type { Agree, CellWrite, ClientCall, History, Use } from './history.js';

/** The client called a method that it had been handed, after the state in which it was handed out had passed. */
export interface Outlived {
  readonly kind: 'outlived';
  readonly visit: ClientCall;
  /** The move that handed it out. */
  readonly handed: number;
  readonly before: CellWrite;
  readonly after: CellWrite;
}

export function outlivedBy({ moves, store, end }: History, failure: Use, agree: Agree): Outlived | undefined {
  const { visit } = failure.at;
  if (!visit || end.build.publics.some(({ id }) => id === visit.method.id)) return undefined;
  const handed = moves.findIndex(({ value, store: cells }) =>
    [value, ...cells.flat()].flatMap(namesIn).some(({ id }) => id === visit.method.id),
  );
  for (const { address, write: after } of relianceOf([failure]).reads) {
    const before = store.lastWrite(address, moves[handed]?.step);
    const isByAnother = after.at.visit !== undefined && after.at.visit.method.id !== visit.method.id;
    if (before && isByAnother && after.at.move < visit.move && !agree(before, after))
      return { kind: 'outlived', visit, handed: handed + 1, before, after };
  }
  return undefined;
}
