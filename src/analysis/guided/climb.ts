import type { Term } from '../../core/term.js';
import { entriesOf } from './readings.js';
import type { Node, Terrain } from './terrain.js';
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

export interface Stamina {
  /** How many times to get closer. */
  readonly steps: number;
  /** How many positions to look at for each step. */
  readonly patience: number;
  /** The terrain's count of work at which to stop. */
  readonly until: number;
  /** How much more work it may have, if at its pace so far that is enough to arrive. */
  readonly overtime: number;
}

/** Follows one aim for as long as a few moves bring it closer. Each step costs the same, however deep it is. */
export class Climb {
  constructor(
    private readonly terrain: Terrain,
    private readonly aim: Aim,
    private readonly see: (node: Node, gaps: Gaps) => void,
  ) {}

  distance(node: Node): bigint | undefined {
    const { aim } = this;
    if ('comparison' in aim) return distanceIn(this.terrain.ahead(node).gaps.get(aim.comparison), aim.kind);
    const reading = node.readings.get(aim.reading);
    return reading !== undefined && aim.kind === 'rise' ? -reading : reading;
  }

  hasArrived(node: Node): boolean {
    return 'comparison' in this.aim && this.distance(node) === 0n;
  }

  from(start: Node, stamina: Stamina): Node {
    // At the start there may be nothing to measure yet.
    const first = this.walk(start, { ...stamina, steps: Math.min(1, stamina.steps) });
    if (first.spot === start.spot) return first;
    const [spentBefore, far] = [this.terrain.spent, this.distance(first)];
    const end = this.walk(first, { ...stamina, steps: stamina.steps - 1 });
    const near = this.distance(end);
    if (this.terrain.spent < stamina.until || far === undefined || near === undefined || near >= far) return end;
    const needed = 1.25 * (this.terrain.spent - spentBefore) * (Number(near) / Number(far - near));
    if (!(needed > 0 && needed <= stamina.overtime)) return end;
    this.terrain.grant(needed);
    return this.walk(end, { ...stamina, until: this.terrain.spent + needed });
  }

  private walk(start: Node, { steps, patience, until }: Stamina): Node {
    // A copy, so that the positions behind the climb are not kept alive from its start.
    let best: Node = { ...start, ahead: undefined };
    for (let step = 0; step < steps && this.terrain.spent < until && !this.hasArrived(best); step++) {
      const next = this.improve(best, patience);
      if (!next) break;
      best = next;
    }
    return best;
  }

  /** Breadth first, but every other turn goes to a position with a reading that is new, which gets over long flats. */
  private improve(start: Node, patience: number): Node | undefined {
    const record = this.distance(start);
    const queues: [Node[], Node[]] = [[start], []];
    const [signatures, readings] = [new Set<string>(), new Set<string>()];
    const admit = (node: Node): boolean => {
      const entries = entriesOf(node.readings);
      const [signature, known] = [entries.join(), readings.size];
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
      const { children, gaps } = this.terrain.ahead(node);
      this.see(node, gaps);
      const better = children.filter(admit).filter((child) => isCloser(this.distance(child), record));
      if (better.length > 0) return better.reduce((a, b) => (isCloser(this.distance(b), this.distance(a)) ? b : a));
    }
    return undefined;
  }
}
