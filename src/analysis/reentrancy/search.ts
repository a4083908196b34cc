import type { Bounds } from '../../core/bounds.js';
import type { Term } from '../../core/term.js';
import { plural } from '../../core/text.js';
import type { Configuration } from '../../machine/configuration.js';
import type { Closure } from '../../machine/value.js';
import type { SolverServices } from '../../solver/services.js';
import { type Answer, Interrupted, type Solver } from '../../solver/solver.js';
import { type Cut, Cuts } from '../report/cuts.js';
import { type Reentry, reentryOn } from './finding.js';
import { Hunch } from './hunch.js';
import { metered } from './metered.js';
import { Plays } from './plays.js';
import { fewestCalls, narrowRounds, type Round } from './rounds.js';
import { rulesOf } from './rules.js';
import { Undecidable } from './serial-run.js';
import { type Strand, strandTo } from './strand.js';
import { Suspects } from './suspects.js';

/** Before the assertions get their turn, which may take all the time that is left. A second has some 10,000 units. */
export const firstWork = 100_000;
/** For the other calls of P's, once the file is known to fail. */
export const workAfterAFinding = 30_000;
/** For a query that the solver could not decide. */
const workOfGivingUp = 25_000;

/**
 * A hunch is followed only where the rough study took at least `from`, and then for `share` times as long. It passes
 * over the plays that need a hard query.
 */
const hunches = { from: 1500, share: 1.5, mostForAQuery: 30 };

class OutOfWork extends Error {}
class HunchSpent extends Error {}

/** Looks for transactions that no order explains, in the plays that go on from `start`. It can be run in stages. */
export class ReentrancySearch {
  readonly found = new Map<Term, Reentry>();
  /** The calls of P's that have been neither cleared nor found to fail. */
  open: readonly Term[];
  /** Those that were cleared by trying every play. */
  private searched: readonly Term[] = [];
  private readonly suspects: Suspects;
  private readonly plays: Plays;
  private readonly narrow: Round[];
  /** The number of calls in the next full round. */
  private calls: number;
  private isExhausted = false;
  private doubt: string | undefined;
  private interruption: string | undefined;
  private workLeft = 0;
  private workDone = 0;
  /** The methods that have yet to get their rough study. */
  private readonly unstudied: Closure[];
  private readonly services: SolverServices;

  /** With `usesProofs` off, only real plays decide. */
  constructor(
    private readonly start: Configuration,
    private readonly bounds: Bounds,
    services: SolverServices,
    usesProofs = true,
  ) {
    const solver: Solver = { check: (formulas, mostCost) => this.charge(services.solver.check(formulas, mostCost)) };
    this.services = metered({ ...services, solver }, (work) => {
      this.workDone += work;
      this.workLeft -= work;
      if (this.workLeft < 0) throw new OutOfWork();
    });
    this.suspects = new Suspects(start, bounds, this.services, usesProofs);
    this.plays = new Plays(strandTo(start), bounds, this.suspects, this.services);
    this.open = this.suspects.sites;
    this.unstudied = start.trace ? [] : this.suspects.callersOut();
    this.calls = start.trace ? 0 : fewestCalls;
    this.narrow = narrowRounds(bounds, Boolean(start.trace), Boolean(rulesOf(start.build.program).usually));
  }

  get sites(): readonly Term[] {
    return this.suspects.sites;
  }

  /** Goes on until all is decided, or `work` is spent, or with `stopsAtFirst` something new is found. */
  run(work: number, stopsAtFirst: boolean): void {
    const before = this.found.size;
    this.interruption = undefined;
    this.workLeft = work;
    try {
      while (this.found.size === 0 && this.unstudied.length > 0) this.studyRoughly();
      while (!this.isExhausted && !(stopsAtFirst && this.found.size > before)) {
        this.open = this.suspects.openSites();
        if (this.open.length === 0) return;
        if (!this.suspects.lookHarder()) this.nextRound();
      }
    } catch (thrown) {
      if (thrown instanceof Interrupted) this.interruption = thrown.message;
      else if (!(thrown instanceof OutOfWork)) throw thrown;
    }
  }

  /** Without this, a few queries that the solver gives up on would make one stage last for all the time there is. */
  private charge(answer: Answer): Answer {
    if (answer.status === 'unknown' && !answer.isPutOff) this.workLeft -= workOfGivingUp;
    return answer;
  }

  private studyRoughly(): void {
    const method = this.unstudied.shift() as Closure;
    const before = this.workDone;
    const entrants = this.suspects.roughEntrants(method);
    const work = this.workDone - before;
    if (entrants.length > 0 && work >= hunches.from)
      this.follow(new Hunch(this.suspects, method, entrants), hunches.share * work);
  }

  private follow(hunch: Hunch, work: number): void {
    let left = work;
    const spend = (spent: number): void => {
      left -= spent;
      if (left < 0) throw new HunchSpent();
    };
    const services = metered(this.services, spend, hunches.mostForAQuery);
    const plays = new Plays(strandTo(this.start), this.bounds, hunch, services);
    try {
      for (const round of this.narrow)
        for (const strand of plays.of(round)) if (this.judge(strand, services) === 'fails') return;
    } catch (thrown) {
      if (!(thrown instanceof HunchSpent)) throw thrown;
    }
  }

  /** A round that finds something is played again, for the other calls of P's. */
  private nextRound(): void {
    const round = this.narrow[0] ?? { calls: this.calls };
    for (const strand of this.plays.of(round)) {
      const verdict = this.judge(strand, this.services);
      if (verdict === 'fails') return;
      if (verdict instanceof Undecidable) this.doubt ??= verdict.message;
    }
    if (this.narrow.shift()) return;
    this.calls++;
    this.isExhausted = !this.plays.wasShort;
    if (this.isExhausted && (this.doubt ?? this.plays.doubt) === undefined)
      [this.searched, this.open] = [this.open, []];
  }

  private judge(strand: Strand, services: SolverServices): 'fails' | 'nothing new' | Undecidable {
    try {
      const reentry = reentryOn(strand, services, this.services.solver);
      if (!reentry || this.found.has(reentry.site)) return 'nothing new';
      this.found.set(reentry.site, reentry);
      this.suspects.close(reentry.site);
      this.open = this.open.filter((site) => site !== reentry.site);
      return 'fails';
    } catch (thrown) {
      if (thrown instanceof Undecidable) return thrown;
      throw thrown;
    }
  }

  /** Where the bounds cut plays that might have failed at a call of P's. */
  cutsBefore(site: Term): Cut[] {
    return this.searched.includes(site) ? Cuts.list([this.plays.cuts]) : [];
  }

  /** Why the open calls are undecided. */
  get reason(): string {
    const doubt = this.doubt ?? this.plays.doubt;
    if (doubt !== undefined) return doubt;
    const covered =
      this.calls > fewestCalls && !this.start.trace
        ? `, and no play of up to ${plural(this.calls - 1, 'call')} fails`
        : '';
    return `${this.interruption ?? 'the search stopped soon after the first finding'}${covered}`;
  }
}
