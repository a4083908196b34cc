import { Map as PersistentMap } from 'immutable';
import { lengthOf } from '../../core/chain.js';
import { subterms, type Term } from '../../core/term.js';
import type { Configuration } from '../../machine/configuration.js';
import type { Goal } from '../../proof/encode/clause.js';
import { FlowSummary } from '../flow/summary.js';
import type { Witness } from '../report/counterexample.js';
import type { AnalysisServices } from '../services.js';
import { type Aim, Climb, type ComparisonAim, distanceIn } from './climb.js';
import { MoveSampler, type SampledTurn, SearchOver } from './move-sampler.js';
import { signatureOf } from './readings.js';
import type { Gaps } from './trial.js';
import { scan, tune } from './tune.js';

/**
 * Looks for a failure that is too deep for a breadth-first search, by steering one play toward it. It is a heuristic
 * and shows nothing when it finds nothing, but what it finds has been confirmed by a concrete run.
 */
export function refute(
  start: Configuration,
  goal: Goal,
  services: AnalysisServices,
  budget: number,
): Witness | undefined {
  const summary = FlowSummary.of(start);
  const slice = summary.slice(summary.entriesTo(goal.term));
  const sampler = new MoveSampler(
    { publics: summary.publicsOf(slice), addresses: slice.addresses },
    goal,
    services,
    budget,
  );
  const method = summary.lambdaAround(goal.term);
  try {
    new GuidedSearch(sampler, goal.term, method ?? goal.term, budget).run(
      sampler.nodeAt({ configuration: start, model: PersistentMap() }),
    );
  } catch (thrown) {
    if (thrown instanceof SearchOver) return thrown.witness;
    throw thrown;
  }
  return undefined;
}

function movesOf({ state }: SampledTurn): number {
  return lengthOf(state.configuration.trace);
}

/** Each step of a climb looks about this far ahead by itself, so starting again from nearer would find the same. */
function isFar(start: SampledTurn, end: SampledTurn): boolean {
  return movesOf(end) - movesOf(start) > 8;
}

const insides = new WeakMap<Term, ReadonlySet<Term>>();

function contains(outer: Term, inner: Term): boolean {
  const inside = insides.get(outer) ?? new Set(subterms([outer]));
  insides.set(outer, inside);
  return inside.has(inner);
}

const directions = ['rise', 'fall'] as const;
const kinds = ['meet', 'above', 'below'] as const;
/** How many aims are followed one after another. */
const mostLegs = 4;
const mostOvertime = 400_000;

class GuidedSearch {
  /** The comparisons seen so far, and the aims that some play has reached at each. */
  private readonly reached = new Map<Term, Set<Aim['kind']>>();
  private readonly readings = new Set<string>();

  constructor(
    private readonly sampler: MoveSampler,
    private readonly goal: Term,
    /** The innermost lambda around the goal. */
    private readonly method: Term,
    private readonly budget: number,
  ) {}

  /** First for the comparisons. Then a reading is pushed far in one direction, and the comparisons tried from there. */
  run(root: SampledTurn): void {
    this.climb(root, { kind: 'rise', reading: 'depth' }, 2);
    const moves = this.sampler.movesFrom(root.state);
    const until = this.share(4);
    for (const aim of this.wanted()) for (const move of moves) tune(this.sampler, move, aim, until);
    this.aimAt(root, mostLegs);
    scan(this.sampler, moves, this.budget / 8);
    let aims = [...this.readings].flatMap((reading) => directions.map((kind): Aim => ({ kind, reading })));
    for (let steps = 16; aims.length > 0; steps *= 4) aims = this.push(root, aims, steps);
  }

  /** Gives the aims that are worth following further: those that went all the way, each to a place of its own. */
  private push(root: SampledTurn, aims: readonly Aim[], steps: number): Aim[] {
    const places = new Set([signatureOf(root.readings)]);
    return aims.filter((aim) => {
      const end = this.climb(root, aim, steps);
      const isNew = !places.has(signatureOf(end.readings));
      places.add(signatureOf(end.readings));
      if (isNew && isFar(root, end)) this.comeBack(end);
      return isNew && movesOf(end) >= 2 * steps;
    });
  }

  /** Some failures show only at the far point, and others only once the calls on the way there have returned. */
  private comeBack(far: SampledTurn): void {
    this.aimAt(far, 2);
    const back = this.climb(far, { kind: 'fall', reading: 'depth' }, far.state.configuration.k);
    if (back.state !== far.state) this.aimAt(back, 2);
  }

  /** Follows each aim that no play has reached, and goes on from where it leads. */
  private aimAt(start: SampledTurn, legs: number): void {
    if (legs === 0) return;
    const tried = new Set<string>();
    const keyOf = ({ comparison, kind }: ComparisonAim): string => `${comparison.id} ${kind}`;
    // Reaching an aim may bring new comparisons into view.
    const next = (): ComparisonAim | undefined => this.wanted().find((aim) => !tried.has(keyOf(aim)));
    for (let aim = next(); aim; aim = next()) {
      tried.add(keyOf(aim));
      const isNews = !this.reached.get(aim.comparison)?.has(aim.kind);
      const end = this.climb(start, aim, Number.POSITIVE_INFINITY);
      const { gaps } = this.sampler.ahead(end);
      this.see(end, gaps);
      const hasArrived = end.state !== start.state && distanceIn(gaps.get(aim.comparison), aim.kind) === 0n;
      if (hasArrived && (isNews || isFar(start, end))) this.aimAt(end, legs - 1);
    }
  }

  private unreached(): ComparisonAim[] {
    return this.aims().filter(({ comparison, kind }) => !this.reached.get(comparison)?.has(kind));
  }

  /** The comparisons around the goal may have to come out right together, so those are always worth another try. */
  private wanted(): ComparisonAim[] {
    const isIn = (term: Term) => (aim: ComparisonAim) => contains(term, aim.comparison);
    const unreached = this.unreached();
    const all = this.aims();
    return [...unreached.filter(isIn(this.goal)), ...unreached, ...all.filter(isIn(this.method))];
  }

  private aims(): ComparisonAim[] {
    return [...this.reached.keys()].flatMap((comparison) => kinds.map((kind) => ({ kind, comparison })));
  }

  private share(part: number): number {
    return this.sampler.spent + this.budget / part;
  }

  private climb(start: SampledTurn, aim: Aim, steps: number): SampledTurn {
    const climb = new Climb(this.sampler, aim, (node, gaps) => this.see(node, gaps));
    const overtime = 'comparison' in aim && contains(this.goal, aim.comparison) ? mostOvertime : 0;
    return climb.from(start, { steps, patience: Math.sqrt(this.budget) / 4, until: this.share(2), overtime });
  }

  private see({ readings }: SampledTurn, gaps: Gaps): void {
    for (const key of readings.keys()) this.readings.add(key);
    for (const [comparison, gap] of gaps) {
      const reached = this.reached.get(comparison) ?? new Set();
      for (const kind of kinds) if (distanceIn(gap, kind) === 0n) reached.add(kind);
      this.reached.set(comparison, reached);
    }
  }
}
