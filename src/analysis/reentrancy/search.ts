import type { Bounds } from '../../core/bounds.js';
import type { Term } from '../../core/term.js';
import { plural } from '../../core/text.js';
import type { Configuration } from '../../machine/configuration.js';
import type { SolverServices } from '../../solver/services.js';
import { Interrupted } from '../../solver/solver.js';
import { type Cut, Cuts } from '../report/cuts.js';
import { type Reentry, reentryOn } from './finding.js';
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

class OutOfWork extends Error {}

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
  private readonly services: SolverServices;

  /** With `usesProofs` off, only real plays decide. */
  constructor(
    private readonly start: Configuration,
    bounds: Bounds,
    services: SolverServices,
    usesProofs = true,
  ) {
    this.services = metered(services, (work) => {
      this.workLeft -= work;
      if (this.workLeft < 0) throw new OutOfWork();
    });
    this.suspects = new Suspects(start, bounds, this.services, usesProofs);
    this.plays = new Plays(strandTo(start), bounds, this.suspects, this.services);
    this.open = this.suspects.sites;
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

  /** A round that finds something is played again, for the other calls of P's. */
  private nextRound(): void {
    const round = this.narrow[0] ?? { calls: this.calls };
    for (const strand of this.plays.of(round)) if (this.judge(strand)) return;
    if (this.narrow.shift()) return;
    this.calls++;
    this.isExhausted = !this.plays.wasShort;
    if (this.isExhausted && (this.doubt ?? this.plays.doubt) === undefined)
      [this.searched, this.open] = [this.open, []];
  }

  private judge(strand: Strand): boolean {
    try {
      const reentry = reentryOn(strand, this.services);
      if (!reentry || this.found.has(reentry.site)) return false;
      this.found.set(reentry.site, reentry);
      this.suspects.close(reentry.site);
      this.open = this.open.filter((site) => site !== reentry.site);
      return true;
    } catch (thrown) {
      if (!(thrown instanceof Undecidable)) throw thrown;
      this.doubt ??= thrown.message;
      return false;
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
    return `${this.interruption ?? 'the search for more was cut short'}${covered}`;
  }
}

/** A unit of work is a stretch of P's turn. */
const workOfAQuery = 30;

function metered(services: SolverServices, spend: (work: number) => void): SolverServices {
  return {
    smt: services.smt,
    checkTime() {
      services.checkTime();
      spend(1);
    },
    solver: {
      check(formulas) {
        spend(workOfAQuery);
        return services.solver.check(formulas);
      },
    },
  };
}
