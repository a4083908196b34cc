import type { Bounds } from '../core/bounds.js';
import { unbounded } from '../core/bounds.js';
import { lengthOf } from '../core/chain.js';
import type { Program } from '../core/program.js';
import { assertionsOf } from '../core/program.js';
import { isUnsupported, type Term } from '../core/term.js';
import { initialConfiguration } from '../machine/build.js';
import type { Configuration } from '../machine/configuration.js';
import { explain, type Obstacle, type Proof } from '../proof/invariants/attempt.js';
import { proverFor } from '../proof/prover.js';
import { BoundedSearch } from './bounded/search.js';
import { SmallerBoundsSearch } from './bounded/smaller-bounds.js';
import { Target } from './bounded/target.js';
import { FlowSummary } from './flow/summary.js';
import { refute } from './guided/guided-search.js';
import { Reachability } from './reachability.js';
import { copiesOf } from './report/copies.js';
import { type Witness, withSmallValues } from './report/counterexample.js';
import { assertionReport, type Finding, mayGetStuckWarning, reportOf } from './report/findings.js';
import type { Report } from './report/report.js';
import { affectsSome } from './report/stuck.js';
import { beforeCostlyProof, growth, proveBudgets } from './schedule/budgets.js';
import { costOfEncoding } from './schedule/encoding-cost.js';
import { rationed } from './schedule/ration.js';
import type { Round } from './schedule/scheduler.js';
import { Scheduler } from './schedule/scheduler.js';
import type { AnalysisServices } from './services.js';
import { shorten } from './shorten.js';

/** What both a search and a proof can settle. */
type SearchableGoal = { readonly kind: 'fails' | 'stuck'; readonly term: Term };

/** Gives each assertion a verdict for every client. */
export function prove(program: Program, services: AnalysisServices, rounds = proveBudgets.rounds): Report {
  const scheduler = new ProofScheduler(program, services);
  scheduler.inRounds((round) => {
    scheduler.work(round);
    return round.number + 1 < rounds;
  });
  return scheduler.report();
}

/** The search for the bounds within which an undecided assertion holds stops just short of these. */
const largestBounds: Bounds = { k: 11, l: 11 };
/** Smaller values would not make a longer play any easier to read, and are slow to find. */
const mostMovesToTidy = 60;

/** In each round of `prove`, proofs take turns with the searches for a failure. */
class ProofScheduler extends Scheduler {
  private readonly start: Configuration;
  private readonly assertions: readonly SearchableGoal[];
  /** The terms at which a path may get stuck. */
  private mayGetStuck: readonly SearchableGoal[] | undefined;
  private readonly findings = new Map<SearchableGoal, Finding>();
  /** The assertions that fail, with their copies: those share the verdict, so they need no more work. */
  private readonly broken = new Set<Term>();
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
    super();
    this.start = initialConfiguration(program);
    this.assertions = assertionsOf(program).map((term) => ({ kind: 'fails', term }));
    this.smallerBounds = new SmallerBoundsSearch(
      this.start,
      { ...program.bounds, ...largestBounds },
      this.rationed(growth ** (proveBudgets.rounds - 1) * this.assertions.length),
    );
    this.reachability = new Reachability(this.start, services);
  }

  work({ number: round, scale }: Round): void {
    if ((this.program.library.weight ?? 1) > 1) this.workOnHeavy(round, scale);
    else this.workOnLight(round, scale);
  }

  /** A contract's failures are seldom deep, but each move costs much. So there the search comes first in every round. */
  private workOnHeavy(round: number, scale: number): void {
    this.search(round === 0 ? scale : growth * scale);
    this.attemptProofs(round);
    if (round === 0) return;
    this.steer(scale / growth);
    this.searchSmallerBounds(proveBudgets.smallerBounds * scale);
  }

  private workOnLight(round: number, scale: number): void {
    if (round === 0) this.search(scale);
    // A failure at the end of a long method is too deep for that search, and trying to prove it false would be slow.
    if (round === 0 && costOfEncoding(this.program.library) > beforeCostlyProof.from)
      this.searchSmallerBounds(beforeCostlyProof.budget);
    // Most of what the first search leaves is safe, and has a cheap proof. After those, deep failures are as likely.
    if (round <= 1) this.attemptProofs(round);
    // With many clauses, the next attempts take far longer than a first look for a deep failure.
    if (round > 0 || this.hasManyClauses()) this.steer(scale);
    if (round === 0) return;
    this.search(scale);
    this.searchSmallerBounds(proveBudgets.smallerBounds * scale);
    if (round > 1) this.attemptProofs(round);
  }

  private hasManyClauses(): boolean {
    return proverFor(this.program, this.services.checkTime).clauseCount > proveBudgets.manyClauses;
  }

  private steer(scale: number): void {
    for (const goal of this.suspects())
      this.refuted(goal, refute(this.start, goal, this.rationed(scale), proveBudgets.guided * scale));
  }

  private attemptProofs(effort: number): void {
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

  private rationed(scale: number): AnalysisServices {
    return { ...this.services, solver: rationed(this.services.solver, proveBudgets.queries * scale) };
  }

  private open(): SearchableGoal[] {
    const goals = [...this.unbroken(), ...(this.mayGetStuck ?? [])];
    return goals.filter((goal) => !this.findings.has(goal) && !this.isHarmless(goal));
  }

  private unbroken(): SearchableGoal[] {
    return this.assertions.filter(({ term }) => !this.broken.has(term));
  }

  /** A construct that is out of scope, but can change no verdict. It gets a warning, and no work. */
  private isHarmless({ kind, term }: SearchableGoal): boolean {
    if (kind !== 'stuck' || !isUnsupported(term)) return false;
    return !affectsSome(
      this.program,
      term,
      this.unbroken().map((goal) => goal.term),
    );
  }

  private suspects(): SearchableGoal[] {
    return this.open().filter((goal) => !this.exhausted.has(goal));
  }

  /** Breadth first, so that a failure near the start is shown by a short play. */
  private search(scale: number): void {
    const search = new BoundedSearch(
      this.start,
      { ...unbounded, k: proveBudgets.depth * scale, loops: proveBudgets.loops * scale },
      this.rationed(scale * this.open().length * (this.program.library.weight ?? 1)),
    );
    const goals = new Map(this.suspects().map((goal) => [search.target(goal.kind, goal.term), goal]));
    search.aimAt([...goals.keys()]);
    search.work(proveBudgets.search * scale, (targets) => {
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
    this.findings.set(goal, { verdict: 'fails', witness: found });
    if (goal.kind === 'fails') for (const copy of copiesOf(this.program, goal.term)) this.broken.add(copy);
    const short = shorten(found, this.rationed(1));
    const isReadable = lengthOf(short.configuration.trace) <= mostMovesToTidy;
    const witness = isReadable ? withSmallValues(this.services.solver, short) : short;
    if (goal.kind === 'fails') this.announce(goal, { verdict: 'fails', witness });
  }

  private announce(goal: SearchableGoal, finding: Finding): void {
    this.findings.set(goal, finding);
    const decided = this.assertions.filter((each) => this.findings.has(each)).length;
    const findingOn = (term: Term): Finding | undefined =>
      this.findings.get(this.assertions.find((each) => each.term === term) ?? goal);
    const latest = assertionReport(this.program, goal.term, findingOn, unbounded);
    this.services.progress({ depth: 0, decided, total: this.assertions.length, latest });
  }

  report(): Report {
    const undecided = (goal: SearchableGoal): Finding => ({
      verdict: 'unknown',
      reason: this.obstacles.get(goal)?.reason ?? this.interruption ?? 'neither an invariant nor a failure was found',
      holdsWithin: this.obstacles.get(goal)?.mayLeak ? undefined : this.smallerBounds.holdsWithin.get(goal.term),
    });
    const assertions = new Map(this.assertions.map((goal) => [goal.term, this.findings.get(goal) ?? undecided(goal)]));
    const stuck = (this.mayGetStuck ?? []).flatMap((goal) => this.findings.get(goal)?.witness ?? []);
    const doubts = this.mayGetStuck?.filter((goal) => !this.findings.has(goal));
    const report = reportOf(
      this.program,
      {
        assertions,
        stuck,
        mayGetStuck: doubts?.map(({ term }) => term),
        notes: doubts?.map(({ term }) => mayGetStuckWarning(term, this.program)),
      },
      unbounded,
      'proved',
    );
    return report.verdict === 'proved' && (doubts?.some(({ term }) => !isUnsupported(term)) ?? true)
      ? { ...report, verdict: 'unknown' }
      : report;
  }
}
