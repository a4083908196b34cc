import type { Integer } from '../../arithmetic/integer.js';
import type { Exit } from '../../core/primitives.js';
import type { Configuration } from '../../machine/configuration.js';
import type { Value } from '../../machine/value.js';

/**
 * One thing that happened on a clause's path. No proof reads these. They let a test lay the clauses along a concrete
 * run, and so see that the run is a derivation.
 */
export type PathStep = {
  readonly at: Configuration;
  /** How many of the clause's premises came before it. */
  readonly premises: number;
  /** The cells whose contents `at` has, by id. */
  readonly exact: ReadonlySet<number>;
  /** The identity of each loose cell and compared method, by id. */
  readonly identities: ReadonlyMap<number, Integer>;
} & StepEvent;

export type StepEvent =
  /** The path has come to a redex; the machine applies its rule; or the clause ends. */
  | { readonly kind: 'focus' | 'rule' | 'end' }
  /** Premises have stood in for the redex, and given this value or raised it. */
  | { readonly kind: 'result'; readonly value: Value; readonly how?: Exit };
