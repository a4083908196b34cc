import type { SolverServices } from '../../solver/services.js';

/** A unit of work is a stretch of P's turn. */
const workOfAQuery = 30;

/** The same services, but they tell `spend` of their work. A query that costs more than `mostForAQuery` is put off. */
export function metered(
  services: SolverServices,
  spend: (work: number) => void,
  mostForAQuery?: number,
): SolverServices {
  return {
    smt: services.smt,
    checkTime() {
      services.checkTime();
      spend(1);
    },
    solver: {
      check(formulas, mostCost = mostForAQuery) {
        spend(workOfAQuery);
        return services.solver.check(formulas, mostCost);
      },
    },
  };
}
