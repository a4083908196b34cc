import { AbstractGames } from '../../src/analysis/abstraction/abstract-games.js';
import { AbstractRefinement } from '../../src/analysis/abstraction/abstract-refinement.js';
import type { Precision } from '../../src/analysis/abstraction/blur.js';
import type { PlainGlobal } from '../../src/analysis/abstraction/globals.js';
import { NearestPlay, Obstacle } from '../../src/analysis/abstraction/nearest-play.js';
import { NeedsMethods } from '../../src/analysis/abstraction/stand-ins.js';
import { BreadthFirstSearch } from '../../src/analysis/bounded/breadth-first.js';
import type { SearchSetting } from '../../src/analysis/bounded/slice-refinement.js';
import { movesOf, startAt } from '../../src/analysis/bounded/state.js';
import { Target } from '../../src/analysis/bounded/target.js';
import type { Code } from '../../src/analysis/flow/graph.js';
import { FlowSummary } from '../../src/analysis/flow/summary.js';
import type { Bounds } from '../../src/core/bounds.js';
import { assertionsOf, type Program } from '../../src/core/program.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { context } from '../support/context.js';

function settingOf(program: Program, bounds: Bounds): SearchSetting {
  const start = initialConfiguration(program);
  const targets = { fails: new Map(), stuck: new Map(), reached: new Map() };
  return { summary: FlowSummary.of(start), start: startAt(start), bounds, targets, services: context };
}

function targetsOf(program: Program, bounds: Bounds): Target[] {
  return assertionsOf(program).map((term) => {
    const target = new Target('fails', term, bounds.moves ?? Number.POSITIVE_INFINITY);
    target.floors.set(program, 0);
    return target;
  });
}

/**
 * What the abstract games alone say of each assertion, however narrow its slice: the length of a shortest
 * counterexample, `holds`, or only that none is shorter than `floor`. No other search can hide a wrong answer.
 */
export function abstractly(program: Program, bounds: Bounds): (number | 'holds' | { floor: number })[] {
  const setting = settingOf(program, bounds);
  const games = new AbstractGames(setting);
  return targetsOf(program, bounds).map((target) => {
    new AbstractRefinement(setting, games, target).work(20_000);
    if (target.isOpen()) return { floor: target.floor };
    return target.isFound ? target.best.moves : 'holds';
  });
}

/**
 * For each assertion, the fewest moves in which one abstract game may break it. `precisionOf` picks the game, and may
 * pick any. It is 0 where the game cannot be played to its end.
 */
export function floorsIn(
  program: Program,
  bounds: Bounds,
  precisionOf: (name: string) => Precision,
  forgets: boolean,
): number[] {
  const setting = settingOf(program, bounds);
  const { references } = setting.start.configuration.build;
  const games = new AbstractGames(setting);
  const precisions = new Map<PlainGlobal, Precision>();
  for (const global of games.globals.plain.values()) {
    const precision = precisionOf(references[global.address]?.label ?? '');
    if (precision !== 'blurred') precisions.set(global, global.blank.kind === 'map' ? precision : 'exact');
  }
  const floorFrom = (seeds: readonly Code[], target: Target): number => {
    const remembering = games.complete(seeds, precisions);
    const game = forgets ? games.forgetful(remembering, target.term) : remembering;
    const nearest = new NearestPlay(target, game.inexact.length > 0);
    const search = new BreadthFirstSearch(game, nearest, context, 5000);
    try {
      search.run(setting.start);
    } catch (thrown) {
      if (thrown instanceof Obstacle) return 0;
      if (!(thrown instanceof NeedsMethods)) throw thrown;
      return floorFrom([...seeds, ...thrown.methods.flatMap(({ lambda }) => games.codeOf(lambda) ?? [])], target);
    }
    return Math.min(nearest.play ? movesOf(nearest.play) : Number.POSITIVE_INFINITY, search.floor);
  };
  return targetsOf(program, bounds).map((target) => floorFrom(setting.summary.entriesTo(target.term), target));
}
