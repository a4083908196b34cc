import type { Term } from '../../core/term.js';
import type { MoveSampler, SampledTurn } from './move-sampler.js';
import { entriesOf } from './readings.js';
import type { Gap, Gaps } from './trial.js';

/** That the left side of a comparison meets the right, or gets above or below it. */
export interface ComparisonAim {
  readonly kind: 'meet' | 'above' | 'below';
  readonly comparison: Term;
}

export type Aim = ComparisonAim | { readonly kind: 'rise' | 'fall'; readonly reading: string };

/** Less is better, and a comparison has got there at 0. Undefined if there is nothing to measure. */
export function distanceIn(gap: Gap | undefined, kind: Aim['kind']): bigint | undefined {
  if (!gap) return undefined;
  const distance = kind === 'meet' ? gap.nearest : kind === 'above' ? 1n - gap.most : gap.least + 1n;
  return distance < 0n ? 0n : distance;
}

export function isCloser(distance: bigint | undefined, than: bigint | undefined): boolean {
  return distance !== undefined && (than === undefined || distance < than);
}

export interface ClimbBudget {
  /** How many times to get closer. */
  readonly steps: number;
  /** How many positions to look at for each step. */
  readonly patience: number;
  /** The sampler's count of work at which to stop. */
  readonly until: number;
  /** How much more work it may have, if at its pace so far that is enough to arrive. */
  readonly overtime: number;
}

/** Follows one aim for as long as a few moves bring it closer. Each step costs the same, however deep it is. */
export class Climb {
  constructor(
    private readonly sampler: MoveSampler,
    private readonly aim: Aim,
    private readonly see: (node: SampledTurn, gaps: Gaps) => void,
  ) {}

  distance(node: SampledTurn): bigint | undefined {
    const { aim } = this;
    if ('comparison' in aim) return distanceIn(this.sampler.ahead(node).gaps.get(aim.comparison), aim.kind);
    const reading = node.readings.get(aim.reading);
    return reading !== undefined && aim.kind === 'rise' ? -reading : reading;
  }

  hasArrived(node: SampledTurn): boolean {
    return 'comparison' in this.aim && this.distance(node) === 0n;
  }

  from(start: SampledTurn, budget: ClimbBudget): SampledTurn {
    // At the start there may be nothing to measure yet.
    const first = this.walk(start, { ...budget, steps: Math.min(1, budget.steps) });
    if (first.state === start.state) return first;
    const spentBefore = this.sampler.spent;
    const far = this.distance(first);
    const end = this.walk(first, { ...budget, steps: budget.steps - 1 });
    const near = this.distance(end);
    if (this.sampler.spent < budget.until || far === undefined || near === undefined || near >= far) return end;
    const needed = 1.25 * (this.sampler.spent - spentBefore) * (Number(near) / Number(far - near));
    if (!(needed > 0 && needed <= budget.overtime)) return end;
    this.sampler.grant(needed);
    return this.walk(end, { ...budget, until: this.sampler.spent + needed });
  }

  private walk(start: SampledTurn, { steps, patience, until }: ClimbBudget): SampledTurn {
    // A copy, so that the positions behind the climb are not kept alive from its start.
    let best: SampledTurn = { ...start, ahead: undefined };
    for (let step = 0; step < steps && this.sampler.spent < until && !this.hasArrived(best); step++) {
      const next = this.improve(best, patience);
      if (!next) break;
      best = next;
    }
    return best;
  }

  /** Breadth first, but every other turn goes to a position with a reading that is new, which gets over long flats. */
  private improve(start: SampledTurn, patience: number): SampledTurn | undefined {
    const record = this.distance(start);
    const queues: [SampledTurn[], SampledTurn[]] = [[start], []];
    const signatures = new Set<string>();
    const readings = new Set<string>();
    const admit = (node: SampledTurn): boolean => {
      const entries = entriesOf(node.readings);
      const signature = entries.join();
      const known = readings.size;
      if (signatures.has(signature)) return false;
      signatures.add(signature);
      for (const entry of entries) readings.add(entry);
      if (node !== start) queues[readings.size > known ? 0 : 1].push(node);
      return true;
    };
    admit(start);
    for (let turn = 0; turn < patience; turn++) {
      const node = queues[turn % 2]?.shift() ?? queues[1 - (turn % 2)]?.shift();
      if (!node) break;
      const { children, gaps } = this.sampler.ahead(node);
      this.see(node, gaps);
      const better = children.filter(admit).filter((child) => isCloser(this.distance(child), record));
      if (better.length > 0) return better.reduce((a, b) => (isCloser(this.distance(b), this.distance(a)) ? b : a));
    }
    return undefined;
  }
}
