import { AbstractGames } from '../../src/analysis/abstraction/abstract-games.js';
import { AbstractRefinement } from '../../src/analysis/abstraction/abstract-refinement.js';
import { startAt } from '../../src/analysis/bounded/state.js';
import { Target } from '../../src/analysis/bounded/target.js';
import { FlowSummary } from '../../src/analysis/flow/summary.js';
import type { Bounds } from '../../src/core/bounds.js';
import { assertionsOf, type Program } from '../../src/core/program.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { context } from '../support/context.js';

/**
 * What the abstract games alone say of each assertion, however narrow its slice: the length of a shortest
 * counterexample, `holds`, or only that none is shorter than `floor`. No other search can hide a wrong answer.
 */
export function abstractly(
  program: Program,
  bounds: Bounds,
  budget = 50_000,
): (number | 'holds' | { floor: number })[] {
  const start = initialConfiguration(program);
  const targets = { fails: new Map(), stuck: new Map(), reached: new Map() };
  const setting = { summary: FlowSummary.of(start), start: startAt(start), bounds, targets, services: context };
  const games = new AbstractGames(setting);
  return assertionsOf(program).map((term) => {
    const target = new Target('fails', term, bounds.moves ?? Number.POSITIVE_INFINITY);
    target.floors.set(setting, 0);
    new AbstractRefinement(setting, games, target).work(budget);
    if (target.isOpen()) return { floor: target.floor };
    return target.isFound ? target.best.moves : 'holds';
  });
}
