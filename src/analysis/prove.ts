import type { Bounds } from '../core/bounds.js';
import { unbounded } from '../core/bounds.js';
import { lengthOf } from '../core/chain.js';
import { type Diagnostic, warning } from '../core/diagnostic.js';
import type { Program } from '../core/program.js';
import { assertionsOf } from '../core/program.js';
import type { Span } from '../core/source.js';
import type { Term } from '../core/term.js';
import { initialConfiguration } from '../machine/build.js';
import type { Configuration } from '../machine/configuration.js';
import { explain, type Obstacle, type Proof } from '../proof/invariants/attempt.js';
import { proverFor } from '../proof/prover.js';
import { Interrupted } from '../solver/solver.js';
import { BoundedSearch } from './bounded/search.js';
import { SmallerBoundsSearch } from './bounded/smaller-bounds.js';
import { Target } from './bounded/target.js';
import { FlowSummary } from './flow/summary.js';
import { refute } from './guided/guided-search.js';
import { Reachability } from './reachability.js';
import { type Witness, withSmallValues } from './report/counterexample.js';
import { assertionReport, type Finding, reportOf } from './report/findings.js';
import type { Report } from './report/report.js';
import { rationed } from './schedule/ration.js';
import type { AnalysisServices } from './services.js';

const allRounds = 4;

/** What both a search and a proof can settle. */
type SearchableGoal = { readonly kind: 'fails' | 'stuck'; readonly term: Term };

/**
 * Gives each assertion a verdict for every client. It works in rounds, each with four times the effort of the one
 * before, so that a hard assertion never keeps an easy one waiting. If it is interrupted, what it decided is kept.
 */
export function prove(program: Program, services: AnalysisServices, rounds = allRounds): Report {
  const scheduler = new ProofScheduler(program, services);
  let interruption: string | undefined;
  try {
    for (let round = 0; round < rounds; round++) scheduler.work(round);
  } catch (thrown) {
    if (!(thrown instanceof Interrupted)) throw thrown;
    interruption = thrown.message;
  }
  return scheduler.report(interruption);
}

/** In the first round. */
const budgets = { search: 1000, depth: 5, queries: 120, refute: 4000, smallerBounds: 125 };
/** The search for the bounds within which an undecided assertion holds stops just short of these. */
const topRung: Bounds = { k: 11, l: 11 };
/** Smaller values would not make a longer play any easier to read, and are slow to find. */
const mostMovesToTidy = 60;

class ProofScheduler {
  private readonly start: Configuration;
  private readonly assertions: readonly SearchableGoal[];
  /** The terms at which a path may get stuck. */
  private mayGetStuck: readonly SearchableGoal[] | undefined;
  private readonly findings = new Map<SearchableGoal, Finding>();
  /** What stood in the way of each goal's last attempt at a proof. */
  private readonly obstacles = new Map<SearchableGoal, Obstacle>();
  /** The goals for which a search has seen every play. Only the invariant is missing. */
  private readonly exhausted = new Set<SearchableGoal>();
  private readonly smallerBounds: SmallerBoundsSearch;
  private readonly reachability: Reachability;

  constructor(
    private readonly program: Program,
    private readonly services: AnalysisServices,
  ) {
    this.start = initialConfiguration(program);
    this.assertions = assertionsOf(program).map((term) => ({ kind: 'fails', term }));
    this.smallerBounds = new SmallerBoundsSearch(
      this.start,
      topRung,
      this.rationed(4 ** (allRounds - 1) * this.assertions.length),
    );
    this.reachability = new Reachability(this.start, services);
  }

  work(round: number): void {
    const growth = 4 ** round;
    if (round === 0) this.search(growth);
    // Most of what the first search leaves is safe, and has a cheap proof. After those, deep failures are as likely.
    if (round <= 1) this.attempt(round);
    if (round === 0) return;
    for (const goal of this.suspects())
      this.refuted(goal, refute(this.start, goal, this.rationed(growth), budgets.refute * growth));
    this.search(growth);
    this.searchSmallerBounds(budgets.smallerBounds * growth);
    if (round > 1) this.attempt(round);
  }

  private attempt(effort: number): void {
    const prover = proverFor(this.program, this.services.checkTime);
    this.mayGetStuck ??= (prover.stuckTerms ?? FlowSummary.of(this.start).termsThatMayGetStuck).map((term) => ({
      kind: 'stuck',
      term,
    }));
    for (const goal of this.open()) {
      const standing = prover.attempt(
        goal,
        this.services,
        effort > 1 && this.exhausted.has(goal) ? effort + 1 : effort,
      );
      if (standing.kind === 'proved') this.proved(goal, standing, effort);
      else this.obstacles.set(goal, standing);
    }
  }

  private rationed(growth: number): AnalysisServices {
    return { ...this.services, solver: rationed(this.services.solver, budgets.queries * growth) };
  }

  private open(): SearchableGoal[] {
    return [...this.assertions, ...(this.mayGetStuck ?? [])].filter((goal) => !this.findings.has(goal));
  }

  private suspects(): SearchableGoal[] {
    return this.open().filter((goal) => !this.exhausted.has(goal));
  }

  /** Breadth first, so that a failure near the start is shown by a short play. */
  private search(growth: number): void {
    const search = new BoundedSearch(
      this.start,
      { ...unbounded, k: budgets.depth * growth },
      this.rationed(growth * this.open().length),
    );
    const goals = new Map(this.suspects().map((goal) => [search.target(goal.kind, goal.term), goal]));
    search.aimAt([...goals.keys()]);
    search.work(budgets.search * growth, (targets) => {
      for (const target of targets) this.refuted(goals.get(target), target.best.witness);
    });
    for (const [target, goal] of goals) if (target.isExcluded && search.cuts === 0) this.exhausted.add(goal);
  }

  private searchSmallerBounds(budget: number): void {
    const goals = this.open().filter(({ kind }) => kind === 'fails');
    const targets = new Map(goals.map((goal) => [goal, new Target('fails', goal.term, Number.POSITIVE_INFINITY)]));
    this.smallerBounds.climb([...targets.values()], budget);
    for (const [goal, { best }] of targets) this.refuted(goal, best.witness);
  }

  private proved(goal: SearchableGoal, proof: Proof, effort: number): void {
    if (goal.kind === 'stuck') {
      this.findings.set(goal, { verdict: 'proved' });
      return;
    }
    const invariant = explain(proof, this.services.solver);
    this.announce(goal, { verdict: 'proved', invariant, reached: this.reachability.of(goal.term, effort) });
  }

  private refuted(goal: SearchableGoal | undefined, found: Witness | undefined): void {
    if (!goal || !found || this.findings.has(goal)) return;
    const isShort = lengthOf(found.configuration.trace) <= mostMovesToTidy;
    this.findings.set(goal, { verdict: 'fails', witness: found });
    const witness = isShort ? withSmallValues(this.services.solver, found) : found;
    if (goal.kind === 'fails') this.announce(goal, { verdict: 'fails', witness });
  }

  private announce(goal: SearchableGoal, finding: Finding): void {
    this.findings.set(goal, finding);
    const decided = this.assertions.filter((each) => this.findings.has(each)).length;
    const latest = assertionReport(this.program, goal.term, finding, unbounded);
    this.services.progress({ depth: 0, decided, total: this.assertions.length, latest });
  }

  report(interruption: string | undefined): Report {
    const undecided = (goal: SearchableGoal): Finding => ({
      verdict: 'unknown',
      reason: this.obstacles.get(goal)?.reason ?? interruption ?? 'neither an invariant nor a failure was found',
      holdsWithin: this.obstacles.get(goal)?.mayLeak ? undefined : this.smallerBounds.holdsWithin.get(goal.term),
    });
    const assertions = new Map(this.assertions.map((goal) => [goal.term, this.findings.get(goal) ?? undecided(goal)]));
    const stuck = (this.mayGetStuck ?? []).flatMap((goal) => this.findings.get(goal)?.witness ?? []);
    const doubts = this.mayGetStuck?.filter((goal) => !this.findings.has(goal));
    const report = reportOf(
      this.program,
      { assertions, stuck, notes: doubts?.map(({ term }) => mayGetStuck(this.program.origins.site(term))) },
      unbounded,
      'proved',
    );
    return report.verdict === 'proved' && doubts?.length !== 0 ? { ...report, verdict: 'unknown' } : report;
  }
}

function mayGetStuck(site: Span): Diagnostic {
  const message =
    'A path may get stuck here on a value of the wrong kind. No such path was found, but none was ruled out.';
  return warning('may-get-stuck', site, message);
}
