import type { Formula } from '../arithmetic/integer.js';
import { isLinear } from '../arithmetic/linearity.js';
import type { Program } from '../core/program.js';
import type { JobName } from './jobs.js';

/**
 * Which of a job's queries go to the simplex search before Z3. Most runs of `check` then end without Z3, which takes
 * longer to load than they take. But where numbers are small, Z3 decides more products of unknowns, and sooner.
 */
export function simplexFirst(job: JobName, { library }: Program): (formulas: readonly Formula[]) => boolean {
  const isHeavy = (library.weight ?? 1) > 1;
  return (formulas) => isHeavy || (job === 'check' && formulas.every(isLinear));
}
