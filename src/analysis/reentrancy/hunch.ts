import type { Configuration } from '../../machine/configuration.js';
import type { Closure } from '../../machine/value.js';
import { type Footprint, union } from './footprint.js';
import type { Guide } from './plays.js';
import type { Suspects } from './suspects.js';

/**
 * Guides plays toward one method that a rough study has not cleared. In a large contract, to study every method in full
 * takes far longer than to find a short attack on that one. Only real plays are judged, so a wrong hunch costs only time.
 */
export class Hunch implements Guide {
  constructor(
    private readonly suspects: Suspects,
    private readonly method: Closure,
    /** The methods that can enter it. */
    private readonly entrants: readonly Closure[],
  ) {}

  isClosed(at: Configuration): boolean {
    return this.suspects.isClosed(at);
  }

  isSuspect(method: Closure): boolean {
    return method === this.method;
  }

  isPrime(method: Closure): boolean {
    return method === this.method;
  }

  isLikely(method: Closure, nested: Closure): boolean {
    const [outer, inner] = [this.effectsOf(method), this.effectsOf(nested)];
    return this.entrants.includes(nested) && ((outer.writes & inner.uses) | (inner.writes & outer.uses)) !== 0n;
  }

  effectsOf(method: Closure, withLikely = false): Footprint {
    const likely = withLikely ? this.entrants.filter((nested) => this.isLikely(method, nested)) : [];
    return union([method, ...likely].map((each) => this.suspects.effectsOf(each)));
  }
}
