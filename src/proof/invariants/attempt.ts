import type { SolverServices } from '../../solver/services.js';
import { Interrupted, type Solver } from '../../solver/solver.js';
import type { Goal } from '../encode/clause.js';
import { describeInvariant } from '../explain/wording.js';
import { withFormsMerged } from '../horn/merge-forms.js';
import { focused, forgetful } from '../horn/project.js';
import type { Slicer } from '../horn/slice.js';
import { conjoin, type Invariant, isOfContract, type System } from '../horn/system.js';
import { Inference } from './infer.js';
import { recheck, trim } from './recheck.js';
import { askSpacer } from './spacer.js';

export interface Proof {
  readonly kind: 'proved';
  readonly system: System;
  readonly invariant: Invariant;
}

/** `open` may yet be proved with more effort, and `hopeless` cannot be. */
export type Standing = Proof | Obstacle;

export interface Obstacle {
  readonly kind: 'open' | 'hopeless';
  readonly reason?: string;
  /** A client may be able to do more than O can, so a search of the game shows nothing either. */
  readonly mayLeak?: boolean;
}

const open: Standing = { kind: 'open' };
const refuted: Standing = {
  kind: 'hopeless',
  reason: 'no failure was found, but the clauses allow one: it lies deeper, or comes from what they approximate',
};
const nothing: Invariant = new Map();

/** At effort 0. */
const budget = { questions: 60, spacerWork: 10_000 };

const mostToGuessAhead = 12;

/** One run of the inference, on the goal's system or on one that allows more. */
interface Guess {
  readonly system: System;
  readonly byCases: boolean;
  readonly isLean?: boolean;
  inference?: Inference;
  found?: Invariant;
}

/** The search for a proof of one goal: cheap guesses first, then Spacer with what they have established. */
export class ProofAttempt {
  private system: System;
  private guesses: Guess[];
  private standing: Standing = open;
  private level = 0;
  /** How many keys of each map the system follows. */
  private copies = 1;

  constructor(
    private readonly slicer: Slicer,
    private readonly goal: Goal,
  ) {
    this.system = slicer.slice(goal, false);
    this.guesses = guessesFor(this.system);
  }

  advance(services: SolverServices, effort: number): Standing {
    while (this.standing === open && this.level <= effort) {
      services.checkTime();
      const standing = this.tryLevel(services);
      if (standing === refuted && this.widen()) continue;
      this.standing = standing;
      this.level++;
    }
    return this.standing;
  }

  /** The exact slice if that has more to go on, and else the same with two followed keys. */
  private wider(): System | undefined {
    if (this.copies > 1) return undefined;
    const exact = this.slicer.slice(this.goal, true);
    if (exact.variables.length > this.system.variables.length) return exact;
    return hasItems(exact) ? this.slicer.slice(this.goal, true, 2) : undefined;
  }

  private widen(): boolean {
    const wider = this.wider();
    if (!wider) return false;
    if (wider.variables.length === this.system.variables.length) this.copies = 2;
    this.system = wider;
    this.guesses = guessesFor(wider);
    return true;
  }

  /** Spacer may be slow to refute a slice, so wider ones that are small enough get cheap guesses before that. */
  private guessesAhead(): Guess[] {
    const exact = this.slicer.slice(this.goal, true);
    if (exact.variables.length > mostToGuessAhead) return [];
    const isWider = exact.variables.length > this.system.variables.length;
    if (!hasItems(exact)) return isWider ? [{ system: forgetful(exact), byCases: false }] : [];
    const pairs = exact.relatesItems && this.copies === 1 ? [this.slicer.slice(this.goal, false, 2)] : [];
    return [...pairs, ...(isWider ? [exact] : [])].flatMap(guessesFor);
  }

  private tryLevel(services: SolverServices): Standing {
    if (this.level === 1) this.guesses.push(...this.guessesAhead());
    let proof = this.level === 0 ? checked(services.solver, this.system, nothing) : undefined;
    for (const guess of this.guesses) proof ??= this.tryGuess(guess, services);
    return proof ?? this.trySpacer(services) ?? open;
  }

  private tryGuess(guess: Guess, services: SolverServices): Proof | undefined {
    const found = !guess.found && this.infer(guess, services, false);
    return found ? checked(services.solver, guess.system, found) : undefined;
  }

  /** For a contract, all but the lean guesses cost so much that they wait one level. */
  private get delay(): number {
    return Number(isOfContract(this.system));
  }

  private infer(guess: Guess, services: SolverServices, isWantedAnyway: boolean): Invariant | undefined {
    const level = guess.isLean ? this.level + 1 : this.level - Number(guess.byCases) - this.delay;
    if (level < 0) return undefined;
    guess.inference ??= new Inference(guess.system, guess.byCases, guess.isLean);
    guess.found ??= guess.inference.advance(services, budget.questions * 4 ** level, isWantedAnyway);
    return guess.found;
  }

  /** Spacer diverges on different things when it is guided and knows the invariant by cases, so the two take turns. */
  private trySpacer(services: SolverServices): Standing | undefined {
    if (this.level <= this.delay) return undefined;
    const guided = this.level % 2 === 0;
    const guess = this.guesses.find(
      ({ system, byCases, isLean }) => system === this.system && byCases === guided && !isLean,
    );
    const known = (guess && this.infer(guess, services, true)) ?? nothing;
    const work = budget.spacerWork * 4 ** this.level;
    const answer = askSpacer(services.smt, this.system, { work, known, guided });
    if (answer === 'unknown') return undefined;
    return answer === 'refuted' ? refuted : checked(services.solver, this.system, conjoin(known, answer));
  }
}

/** A short try at a system that is much smaller than the goal's own. Failing there says nothing about the goal. */
export function proveCore(core: System, services: SolverServices, patience = 1): Proof | undefined {
  const guesses: Guess[] = isOfContract(core) ? leanGuessesFor(core) : guessesFor(core);
  for (const { system, byCases, isLean } of guesses) {
    const found = new Inference(system, byCases, isLean).advance(services, 4 * patience * budget.questions, false);
    const proof = found && checked(services.solver, system, found);
    if (proof) return proof;
  }
  return undefined;
}

function hasItems({ relations }: System): boolean {
  return relations.some(({ parameters }) => parameters.some(({ keys }) => keys));
}

function leanGuessesFor(system: System): Guess[] {
  return [false, true].map((byCases) => ({ system, byCases, isLean: true }));
}

function guessesFor(system: System): Guess[] {
  const wholes = new Set([withFormsMerged(system) ?? [], focused(system), system].flat());
  const systems = [...wholes].flatMap((whole) => [...new Set([forgetful(whole), whole])]);
  const guesses = [false, true].flatMap((byCases) => systems.map((each) => ({ system: each, byCases })));
  return isOfContract(system) ? [...leanGuessesFor(system), ...guesses] : guesses;
}

function checked(solver: Solver, system: System, invariant: Invariant): Proof | undefined {
  return recheck(solver, system, invariant) ? { kind: 'proved', system, invariant } : undefined;
}

/** The facts that the proof rests on, in words. What is shown has passed the re-check by itself. */
export function explain({ system, invariant }: Proof, solver: Solver): string[] {
  try {
    const needed = trim(solver, system, invariant);
    return describeInvariant(recheck(solver, system, needed) ? needed : invariant);
  } catch (thrown) {
    // The proof stands even if there is no time to shorten it.
    if (thrown instanceof Interrupted) return describeInvariant(invariant);
    throw thrown;
  }
}
