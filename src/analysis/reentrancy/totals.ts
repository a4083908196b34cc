import { compare, type Formula, falsity, negate } from '../../arithmetic/integer.js';
import { initialConfiguration } from '../../machine/build.js';
import { type Configuration, read } from '../../machine/configuration.js';
import type { Opening } from '../../machine/opponent.js';
import { assume } from '../../machine/step.js';
import type { Cell, Closure } from '../../machine/value.js';
import { changeable } from './any-start.js';
import { withAnyIn } from './any-state.js';
import type { Pieces } from './pieces.js';
import { type Strand, strandAt } from './strand.js';

// A token adds to a balance with no check, because the balances add up to the supply. From a state in which they do not,
// the addition may wrap, and then commutes with nothing. So such equations are shown to hold whenever O has control.

/** Says that the items of a map add up to a global. */
export interface Total {
  readonly map: Cell;
  readonly total: Cell;
}

function holds({ map, total }: Total, at: Configuration): Formula {
  const [items, value] = [read(at, map), read(at, total)];
  return items.kind === 'map' && items.sum && value.kind === 'int' ? compare('==', items.sum, value) : falsity;
}

export function assuming(totals: readonly Total[], from: Strand): Strand {
  return { ...from, at: totals.reduce((at, total) => assume(at, holds(total, at)), from.at) };
}

/** Those of the guesses that hold at first, and that every turn of P's keeps. Throws `Unprovable`. */
export function lastingTotals(
  pieces: Pieces,
  start: Strand,
  methods: readonly Closure[],
  guesses: readonly Total[],
): Total[] {
  const { firstMove, state } = pieces.rules;
  const first = strandAt(initialConfiguration(start.at.build.program));
  const changing = changeable(first.at, firstMove).filter((cell) => state.includes(cell));
  const keptAt = (end: Strand, totals: readonly Total[]): Total[] =>
    totals.filter((total) => !pieces.mayHoldInRange(end, [negate(holds(total, end.at))]));
  let kept = keptAt(first, guesses);
  const walk = (from: Strand, opening: Opening): void => {
    if (kept.length === 0) return;
    for (const { strand } of pieces.after({ strand: from, piece: [] }, opening)) {
      kept = keptAt(strand, kept);
      if (!strand.at.frames) continue;
      const later = assuming(kept, { ...strand, at: withAnyIn(changing, strand.at) });
      for (const answer of pieces.answers(strand)) walk(later, answer);
    }
  };
  for (let count = -1; count !== kept.length; ) {
    count = kept.length;
    if (firstMove) walk(first, firstMove);
    for (const method of methods) walk(assuming(kept, start), method);
  }
  return kept;
}
