import { isLinear } from '../../arithmetic/linearity.js';
import { symbolsOf } from '../../arithmetic/model.js';
import { costOfQuery } from '../../solver/simplex/decide.js';
import { type Solver, unknown } from '../../solver/solver.js';

/** A query that the solver gives up on takes as long as hundreds of others. */
const costOfUnknown = 400;
/** A long query costs one more for each so many symbols in it. */
const symbolsPerQuery = 16;

/**
 * A solver that says `unknown` once its ration of queries is spent. A search counts its own steps but not Z3's, and
 * without this a few hard queries in a search would hold up every proof behind it.
 */
export function rationed(solver: Solver, ration: number): Solver {
  let left = ration;
  return {
    check(formulas, mostCost) {
      if (left < (formulas.every(isLinear) ? 1 : costOfUnknown)) return unknown;
      const answer = solver.check(formulas, mostCost);
      if (answer.status === 'unknown' && answer.isPutOff) return answer;
      left -=
        answer.status === 'unknown'
          ? costOfUnknown
          : costOfQuery(formulas) ** 2 * (1 + formulas.flatMap(symbolsOf).length / symbolsPerQuery);
      return answer;
    },
  };
}
