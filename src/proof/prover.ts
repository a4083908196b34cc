import type { Program } from '../core/program.js';
import type { Term } from '../core/term.js';
import type { SolverServices } from '../solver/services.js';
import { byGoal, type Goal, TooLarge, Uncovered } from './encode/clause.js';
import { encode } from './encode/encode.js';
import { focused } from './horn/project.js';
import { Slicer } from './horn/slice.js';
import type { System } from './horn/system.js';
import { type Proof, ProofAttempt, proveCore, type Standing } from './invariants/attempt.js';

/** The proofs of one library. What each attempt has learnt is kept, so asking again with more effort goes on from there. */
export class Prover {
  private readonly attempts = byGoal<ProofAttempt | Proof>();

  constructor(private readonly slicer: Slicer | TooLarge) {}

  /** The terms at which a path may get stuck. Undefined if the library is too large to tell. */
  get stuckTerms(): readonly Term[] | undefined {
    return this.slicer instanceof TooLarge ? undefined : this.slicer.stuckTerms;
  }

  /** How large the encoding is. 0 if there is none. */
  get clauseCount(): number {
    return this.slicer instanceof TooLarge ? 0 : this.slicer.clauseCount;
  }

  /** `effort` counts from 0. Each level may cost about four times the one before, and is the same on every machine. */
  attempt(goal: Goal, services: SolverServices, effort: number): Standing {
    if (this.slicer instanceof TooLarge) {
      const lead =
        this.slicer instanceof Uncovered ? 'the prover does not cover this' : 'the library is too large for the prover';
      return { kind: 'hopeless', reason: `${lead}: ${this.slicer.message}` };
    }
    for (const [term, reason] of this.slicer.leaks) {
      const { kind } = this.advance(this.slicer, { kind: 'leaks', term }, services, effort);
      if (kind !== 'proved') return { kind, reason, mayLeak: true };
    }
    return this.advance(this.slicer, goal, services, effort);
  }

  private advance(slicer: Slicer, goal: Goal, services: SolverServices, effort: number): Standing {
    const attempt = this.attempts[goal.kind].get(goal.term) ?? begin(slicer, goal, services);
    this.attempts[goal.kind].set(goal.term, attempt);
    return attempt instanceof ProofAttempt ? attempt.advance(services, effort) : attempt;
  }
}

function begin(slicer: Slicer, goal: Goal, services: SolverServices): ProofAttempt | Proof {
  const proof = proveBare(slicer.bare(goal), services);
  const core = proof ? undefined : slicer.core(goal);
  return proof ?? (core && proveCore(core, services)) ?? new ProofAttempt(slicer, goal);
}

const relationsPerPatience = 6;

/** Its questions are small, but a method that was split has many relations to ask them about. */
function proveBare(bare: System | undefined, services: SolverServices): Proof | undefined {
  if (!bare) return undefined;
  const patience = Math.ceil(bare.relations.length / relationsPerPatience);
  const narrow = focused(bare);
  return proveCore(narrow, services, patience) ?? (narrow === bare ? undefined : proveCore(bare, services, patience));
}

const provers = new WeakMap<Program, Prover>();

export function proverFor(program: Program, checkTime: () => void): Prover {
  const prover = provers.get(program) ?? new Prover(slicerFor(program, checkTime));
  provers.set(program, prover);
  return prover;
}

function slicerFor(program: Program, checkTime: () => void): Slicer | TooLarge {
  try {
    return new Slicer(encode(program, checkTime));
  } catch (thrown) {
    if (thrown instanceof TooLarge) return thrown;
    throw thrown;
  }
}

/**
 * Whether no play of an open library fails at this assertion, at any bounds. True only after the re-check.
 * Effort 0 asks only ordinary queries, and few. From 1 on Spacer is asked too.
 */
export function proveAssertion(program: Program, assertion: Term, services: SolverServices, effort: number): boolean {
  return (
    proverFor(program, services.checkTime).attempt({ kind: 'fails', term: assertion }, services, effort).kind ===
    'proved'
  );
}
