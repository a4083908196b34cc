import { Map as PersistentMap } from 'immutable';
import type { Term } from '../../language/syntax.js';
import type { Configuration } from '../../machine/configuration.js';
import type { Goal } from '../../proof/clause.js';
import type { Context } from '../context.js';
import type { Witness } from '../counterexample.js';
import { Survey } from '../search/survey.js';
import { type Aim, Climb, distanceIn } from './climb.js';
import { Finished, type Node, Terrain } from './terrain.js';
import type { Gaps } from './trial.js';
import { tune } from './tune.js';

/**
 * Looks for a failure that is too deep for a breadth-first search, by steering one play toward it. It is a heuristic
 * and shows nothing when it finds nothing, but what it finds has been confirmed by a concrete run.
 */
export function refute(start: Configuration, goal: Goal, context: Context, budget: number): Witness | undefined {
  const survey = Survey.of(start);
  const slice = survey.slice(survey.entriesTo(goal.term));
  const terrain = new Terrain({ publics: survey.publicsOf(slice), addresses: slice.addresses }, goal, context, budget);
  try {
    new Expedition(terrain, goal, budget).setOut(terrain.nodeAt({ configuration: start, model: PersistentMap() }));
  } catch (thrown) {
    if (thrown instanceof Finished) return thrown.witness;
    throw thrown;
  }
  return undefined;
}

type ComparisonAim = Extract<Aim, { comparison: unknown }>;

const kinds = ['meet', 'above', 'below'] as const;
/** How many aims are followed one after another. */
const mostLegs = 4;

class Expedition {
  /** The comparisons seen so far, and the aims that some play has reached at each. */
  private readonly reached = new Map<Term, Set<Aim['kind']>>();
  private readonly readings = new Set<string>();

  constructor(
    private readonly terrain: Terrain,
    private readonly goal: Goal,
    private readonly budget: number,
  ) {}

  /** First for the comparisons. Then a reading is pushed far in one direction, and the comparisons tried from there. */
  setOut(root: Node): void {
    this.climb(root, { kind: 'rise', reading: 'depth' }, 2);
    for (const aim of this.unreached())
      for (const move of this.terrain.movesFrom(root.spot)) tune(this.terrain, move, aim, this.share(8));
    this.pursue(root, mostLegs);
    for (let steps = 16; steps < this.budget; steps *= 4) {
      for (const reading of [...this.readings]) {
        for (const kind of ['rise', 'fall'] as const) {
          const end = this.climb(root, { kind, reading }, steps);
          if (end.spot !== root.spot) this.pursue(end, 2);
        }
      }
    }
  }

  /** Follows each aim that no play has reached, and goes on from where it leads. */
  private pursue(start: Node, legs: number): void {
    if (legs === 0) return;
    const tried = new Set<string>();
    const keyOf = ({ comparison, kind }: ComparisonAim): string =>
      `${comparison.span.start}-${comparison.span.end}${kind}`;
    // Reaching an aim may bring new comparisons into view.
    const next = (): ComparisonAim | undefined => this.wanted().find((aim) => !tried.has(keyOf(aim)));
    for (let aim = next(); aim; aim = next()) {
      tried.add(keyOf(aim));
      const end = this.climb(start, aim, Number.POSITIVE_INFINITY);
      const { gaps } = this.terrain.ahead(end);
      this.see(end, gaps);
      if (end.spot !== start.spot && distanceIn(gaps.get(aim.comparison), aim.kind) === 0n) this.pursue(end, legs - 1);
    }
  }

  private unreached(): ComparisonAim[] {
    return this.aims().filter(({ comparison, kind }) => !this.reached.get(comparison)?.has(kind));
  }

  /** The goal's own comparisons may have to come out right together, so those are always worth another try. */
  private wanted(): ComparisonAim[] {
    const { start, end } = this.goal.term.span;
    const isOwn = ({ comparison: { span } }: ComparisonAim): boolean => start <= span.start && span.end <= end;
    const unreached = this.unreached();
    return [...unreached.filter(isOwn), ...unreached, ...this.aims().filter(isOwn)];
  }

  private aims(): ComparisonAim[] {
    return [...this.reached.keys()].flatMap((comparison) => kinds.map((kind) => ({ kind, comparison })));
  }

  private share(part: number): number {
    return this.terrain.spent + this.budget / part;
  }

  private climb(start: Node, aim: Aim, steps: number): Node {
    const climb = new Climb(this.terrain, aim, (node, gaps) => this.see(node, gaps));
    return climb.from(start, { steps, patience: Math.sqrt(this.budget) / 4, until: this.share(2) });
  }

  private see({ readings }: Node, gaps: Gaps): void {
    for (const key of readings.keys()) this.readings.add(key);
    for (const [comparison, gap] of gaps) {
      const reached = this.reached.get(comparison) ?? new Set();
      for (const kind of kinds) if (distanceIn(gap, kind) === 0n) reached.add(kind);
      this.reached.set(comparison, reached);
    }
  }
}
