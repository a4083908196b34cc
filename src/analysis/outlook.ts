import type { Model } from '../arithmetic/model.js';
import type { Bounds } from '../core/bounds.js';
import { unbounded } from '../core/bounds.js';
import { lengthOf } from '../core/chain.js';
import { assertionsOf } from '../core/program.js';
import type { Configuration } from '../machine/configuration.js';
import { type Path, pathTo } from '../machine/path.js';
import { run } from '../machine/step.js';
import { describeStop } from '../trace/replay/outcome.js';
import { BestPlay, type Target } from './bounded/target.js';
import { type Witness, withSmallValues } from './report/counterexample.js';
import { type Cut, Cuts, showCuts } from './report/cuts.js';
import { CheckScheduler } from './schedule/check-scheduler.js';
import type { AnalysisServices } from './services.js';
import { deadEndFrom, type NoWayOut } from './way-out.js';

/** What lies ahead of a configuration, within the bounds. */
export type Outlook =
  /** `path` leads from the initial configuration to the nearest failure, and has `moves` moves in all. */
  | {
      readonly kind: 'fails';
      readonly path: Path;
      readonly model: Model;
      readonly moves: number;
      readonly shortest: boolean;
      /** More time would find no shorter one, though there may be one. */
      readonly isFinal?: boolean;
    }
  /** Nothing fails. `cuts` are the places where a bound ended a path that might have gone on to fail. */
  | { readonly kind: 'safe'; readonly cuts: readonly Cut[] }
  /** Nothing fails, but a bound ends every path before the library has returned. */
  | { readonly kind: 'cut'; readonly cuts: readonly Cut[] }
  | { readonly kind: 'unknown'; readonly reason: string };

export function outlookFrom(start: Configuration, bounds: Bounds, services: AnalysisServices): Outlook {
  const { program } = start.build;
  if (program.client) return linkedOutlook(start, services);
  const scheduler = new CheckScheduler(start, bounds, services);
  const { search } = scheduler;
  const nearest = new BestPlay();
  const targets = assertionsOf(program).map((term) => search.target('fails', term, nearest));
  const stuck = new BestPlay();
  const mayGetStuck = search.summary.termsThatMayGetStuck.map((term) => search.target('stuck', term, stuck));
  scheduler.decide(targets, () => tellDepth(targets, services));
  const open = targets.find((target) => target.isOpen());
  if (nearest.witness) {
    const found = failure(withSmallValues(services.solver, nearest.witness), !open);
    return !open && targets.some(({ skipsLengths }) => skipsLengths)
      ? { ...found, shortest: false, isFinal: true }
      : found;
  }
  if (open) return { kind: 'unknown', reason: scheduler.whyUnknown(open) };
  scheduler.attempt(() => search.settle(mayGetStuck));
  const outcome = stuck.witness?.run.outcome;
  if (outcome?.kind === 'stuck') return { kind: 'unknown', reason: `a path ${describeStop(outcome, program)}` };
  let outlook: Outlook | undefined;
  scheduler.attempt(() => {
    outlook = withoutFailure(targets, deadEndFrom(start, bounds, services));
  });
  return outlook ?? { kind: 'unknown', reason: scheduler.interruption ?? 'the search was stopped' };
}

function tellDepth(targets: readonly Target[], { progress }: AnalysisServices): void {
  const floors = targets.filter((target) => target.isOpen()).map(({ floor }) => floor);
  const depth = floors.reduce((least, floor) => Math.min(least, floor), Number.POSITIVE_INFINITY) - 1;
  if (floors.length > 0) progress({ depth, decided: targets.length - floors.length, total: targets.length });
}

function withoutFailure(targets: readonly Target[], deadEnd: NoWayOut | undefined): Outlook {
  if (deadEnd?.isCertain) return { kind: 'cut', cuts: deadEnd.cuts };
  if (deadEnd) return { kind: 'unknown', reason: `every path that was tried is cut ${showCuts(deadEnd.cuts)}` };
  return { kind: 'safe', cuts: Cuts.list(targets.flatMap(({ isProved, cuts }) => (isProved ? [] : cuts))) };
}

function failure(
  { configuration, model }: Pick<Witness, 'configuration' | 'model'>,
  shortest: boolean,
): Extract<Outlook, { kind: 'fails' }> {
  return { kind: 'fails', path: pathTo(configuration), model, moves: lengthOf(configuration.trace), shortest };
}

/** The debugger keeps every configuration of a path, so it is never sent further than this. */
const mostLinkedSteps = 500_000;
const stepsBetweenLooks = 10_000;

/** A linked program has one run, and no symbols. */
function linkedOutlook(start: Configuration, services: AnalysisServices): Outlook {
  for (let at = start; at.steps - start.steps < mostLinkedSteps; ) {
    services.checkTime();
    const [configuration, outcome] = run(at, unbounded, stepsBetweenLooks);
    if (outcome.kind === 'fails') return failure({ configuration, model: new Map() }, true);
    if (outcome.kind === 'finished' || outcome.kind === 'excluded') return { kind: 'safe', cuts: [] };
    if (outcome.kind === 'stuck' || outcome.kind === 'limit')
      return { kind: 'unknown', reason: `the run ${describeStop(outcome, start.build.program)}` };
    at = configuration;
  }
  return { kind: 'unknown', reason: 'the run goes on for too long' };
}
