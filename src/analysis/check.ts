import { type Bounds, mostRounds } from '../core/bounds.js';
import { lengthOf } from '../core/chain.js';
import type { Program } from '../core/program.js';
import { isUnsupported, type Term } from '../core/term.js';
import { initialConfiguration } from '../machine/build.js';
import type { Configuration } from '../machine/configuration.js';
import { lookBeyond } from './beyond.js';
import type { Target } from './bounded/target.js';
import { copiesOf, withoutCopies } from './report/copies.js';
import { type Witness, withSmallValues } from './report/counterexample.js';
import { Cuts } from './report/cuts.js';
import { assertionReport, type Finding, type Findings, reportOf } from './report/findings.js';
import type { Report } from './report/report.js';
import { assertionsAt, type Selection } from './report/selection.js';
import { affectsSome, isOnlyInViews, unsupportedBefore } from './report/stuck.js';
import { checkBudgets } from './schedule/budgets.js';
import { CheckScheduler } from './schedule/check-scheduler.js';
import type { AnalysisServices } from './services.js';

export interface CheckExtras {
  /** Only the assertions at this place are searched and reported, and no time goes on anything but their verdicts. */
  readonly only?: Selection;
  /** Whether to look a little way past the bounds, for the assertions that hold within them. */
  readonly beyond?: boolean;
  /** Whether some other check has found that the file fails. */
  readonly failsAnyway?: boolean;
}

/** Gives each assertion the verdict of the plain game at these bounds, without walking every play. */
export function check(
  program: Program,
  bounds: Bounds,
  services: AnalysisServices,
  { only, beyond, failsAnyway = false }: CheckExtras = {},
): Report {
  const assertions = assertionsAt(program, only);
  const checker = new Checker(initialConfiguration(program), bounds, assertions, services, true);
  const looksBeyond = Boolean(beyond && !only);
  checker.decide(looksBeyond);
  const findings = only
    ? { assertions: checker.findings(), stuck: [], only }
    : checker.findingsInFull(looksBeyond, failsAnyway);
  return reportOf(program, findings, bounds, 'holds');
}

/** The verdicts of the search alone, for some assertions. If it is interrupted, those that it has not decided are unknown. */
export function decide(
  start: Configuration,
  bounds: Bounds,
  assertions: readonly Term[],
  services: AnalysisServices,
): ReadonlyMap<Term, Finding> {
  const checker = new Checker(start, bounds, assertions, services, false);
  checker.decide(false);
  return checker.findings();
}

class Checker {
  private readonly scheduler: CheckScheduler;
  private readonly targets: readonly Target[];
  private readonly targetOf: ReadonlyMap<Term, Target>;
  private readonly reaches: ReadonlyMap<Term, Target>;
  private readonly mayGetStuck: readonly Target[];
  private readonly announced = new Map<Target, Witness | undefined>();
  /** The assertions that have had their look beyond the bounds, each with the failure that it found. */
  private readonly beyond = new Map<Term, Witness | undefined>();
  /** How many assertions a report would list. */
  private readonly places: number;
  /** How many of those have had each of their copies announced. */
  private decided = 0;
  private depth = 0;

  constructor(
    private readonly start: Configuration,
    private readonly bounds: Bounds,
    assertions: readonly Term[],
    private readonly services: AnalysisServices,
    usesProofs: boolean,
  ) {
    this.scheduler = new CheckScheduler(start, bounds, services, usesProofs);
    const { search } = this.scheduler;
    this.targets = assertions.map((term) => search.target('fails', term));
    this.targetOf = new Map(this.targets.map((target) => [target.term, target]));
    for (const target of this.targets)
      target.copies = copiesOf(start.build.program, target.term).flatMap((copy) => this.targetOf.get(copy) ?? []);
    this.places = withoutCopies(start.build.program, assertions).length;
    this.reaches = new Map(assertions.map((term) => [term, search.target('reached', term)]));
    this.mayGetStuck = search.summary.termsThatMayGetStuck.map((term) => search.target('stuck', term));
  }

  /** A hard assertion gets its look beyond the bounds early, so that a failure there does not wait for the verdict. */
  decide(looksBeyond: boolean): void {
    const onHard = looksBeyond ? (hard: readonly Target[]): void => this.lookBeyond(hard) : undefined;
    this.scheduler.decide(this.targets, (targets) => this.announce([...targets]), onHard);
  }

  findings(): Map<Term, Finding> {
    return new Map(this.targets.map((target) => [target.term, this.findingOn(target)]));
  }

  /** Also looks for paths that get stuck, and for plays that reach the assertions that hold. */
  findingsInFull(looksBeyond: boolean, failsAnyway: boolean): Findings {
    const { search } = this.scheduler;
    const { cuts } = search;
    const holding = this.targets.filter(({ isExcluded }) => isExcluded);
    const reaches = holding.flatMap(({ term }) => this.reaches.get(term) ?? []);
    this.scheduler.attempt(() => this.seekStuckPaths(failsAnyway || this.targets.some(({ isFound }) => isFound)));
    this.scheduler.attempt(() => search.settle(reaches));
    const cutOff = holding.filter(({ isProved, cuts }) => !isProved && Cuts.list(cuts).length > 0);
    if (looksBeyond) this.scheduler.attempt(() => this.lookBeyond(cutOff));
    return {
      assertions: this.findings(),
      stuck: this.mayGetStuck.flatMap(({ best }) => best.witness ?? []),
      mayGetStuck: this.mayGetStuck.filter((target) => !target.isFound && !target.isExcluded).map(({ term }) => term),
      cuts,
    };
  }

  /** The less a stuck path can change, the less work goes into finding it. If the file `fails`, its verdict stands. */
  private seekStuckPaths(fails: boolean): void {
    const { search } = this.scheduler;
    const harmless = this.mayGetStuck.filter(({ term }) => isUnsupported(term) && this.isHarmless(term, fails));
    const others = this.mayGetStuck.filter((target) => !harmless.includes(target));
    search.settle(others, fails ? checkBudgets.note : undefined);
    this.scheduler.proveUnmet(others.filter(({ term }) => isUnsupported(term)));
    search.settle(harmless, checkBudgets.harmless);
  }

  /** Whether a construct that is out of scope leaves every verdict as it is. */
  private isHarmless(construct: Term, fails: boolean): boolean {
    const { program } = this.start.build;
    if (this.targets.length === 0) return fails || isOnlyInViews(program, construct);
    const unbroken = this.targets.filter(({ isFoundInSomeCopy }) => !isFoundInSomeCopy).map(({ term }) => term);
    return !affectsSome(program, construct, unbroken);
  }

  private lookBeyond(targets: readonly Target[]): void {
    const fresh = new Map(targets.filter(({ term }) => !this.beyond.has(term)).map((target) => [target.term, target]));
    for (const term of fresh.keys()) this.beyond.set(term, undefined);
    lookBeyond(this.start, this.bounds, [...fresh.keys()], this.services, (term, witness) => {
      const target = fresh.get(term);
      if (target) this.takeFailure(target, witness);
    });
  }

  /** An early look may come upon a failure that is within the bounds after all. */
  private takeFailure(target: Target, witness: Witness): void {
    const { k, l, moves: mostMoves = Number.POSITIVE_INFINITY } = this.bounds;
    const { needs } = witness.run;
    const moves = lengthOf(witness.configuration.trace);
    target.isMetBeyond = true;
    if (needs.k <= k && needs.l <= l && (needs.loops ?? 0) <= mostRounds(this.bounds) && moves <= mostMoves) {
      target.best.moves = moves;
      target.best.witness = witness;
      this.announce([target]);
    } else {
      this.beyond.set(target.term, witness);
      this.tell(target);
    }
  }

  private announce(targets: readonly Target[]): void {
    const floors = targets.filter((target) => target.isOpen()).map(({ floor }) => floor);
    this.depth = Math.max(0, floors.reduce((least, floor) => Math.min(least, floor), floors[0] ?? 0) - 1);
    for (const target of targets.filter((other) => this.hasNews(other))) {
      target.best.witness &&= withSmallValues(this.services.solver, target.best.witness);
      const isFirstNews = !this.announced.has(target);
      this.announced.set(target, target.best.witness);
      if (isFirstNews && target.copies.every((copy) => this.announced.has(copy))) this.decided++;
      this.tell(target);
    }
    if (floors.length > 0) this.tell();
  }

  private tell(latest?: Target): void {
    const findingOn = (term: Term): Finding | undefined => {
      const target = term === latest?.term ? latest : this.targetOf.get(term);
      return target && this.findingOn(target);
    };
    const { program } = this.start.build;
    this.services.progress({
      depth: this.depth,
      decided: this.decided,
      total: this.places,
      latest: latest && assertionReport(program, latest.term, findingOn, this.bounds),
    });
  }

  private hasNews(target: Target): boolean {
    if (!target.isFound) return target.isExcluded && !this.announced.has(target);
    return this.announced.get(target) !== target.best.witness;
  }

  private findingOn(target: Target): Finding {
    const { term, best, floor } = target;
    if (target.isFound)
      return { verdict: 'fails', witness: best.witness, shortest: !target.isOpen() && !target.skipsLengths };
    const beyond = this.beyond.get(term);
    if (target.isExcluded) return { ...this.holding(target), beyond };
    const shortPlays = floor > 1 && !target.skipsLengths ? { ...this.bounds, moves: floor - 1 } : undefined;
    const holdsWithin = this.scheduler.smallerBounds.holdsWithin.get(term) ?? shortPlays;
    return { verdict: 'unknown', reason: this.scheduler.whyUnknown(target), holdsWithin, beyond };
  }

  private holding({ term, cuts, isProved }: Target): Finding {
    const reach = this.reaches.get(term);
    const reached = reach?.isFound || (reach?.isExcluded ? false : undefined);
    const cutAt = Cuts.list(reach?.isExcluded ? [...cuts, ...reach.cuts] : cuts);
    return {
      verdict: 'holds',
      reached,
      cutAt: cutAt.length > 0 ? cutAt : undefined,
      atAllBounds: (isProved && !this.mayFollowUnsupported(term)) || undefined,
    };
  }

  /** A proof stops at a construct that is out of scope, and a play past the bounds may come to one. */
  private mayFollowUnsupported(assertion: Term): boolean {
    const constructs = this.mayGetStuck.flatMap(({ term, isProved }) => (isUnsupported(term) && !isProved ? term : []));
    return unsupportedBefore(this.start.build.program, constructs)(assertion) !== undefined;
  }
}
