import type { Smt, Solver } from '../solver/solver.js';
import type { Goal } from './clause.js';
import { Inference } from './infer.js';
import { recheck, trim } from './recheck.js';
import type { Slicer } from './slice.js';
import { askSpacer } from './spacer.js';
import { conjoin, forgetful, type Invariant, type System } from './system.js';
import { describeInvariant } from './wording.js';

export interface Tools {
  readonly solver: Solver;
  readonly smt: Smt;
  checkTime(): void;
}

export interface Proof {
  readonly kind: 'proved';
  readonly system: System;
  readonly invariant: Invariant;
}

/** `open` may yet be proved with more effort, and `hopeless` cannot be. */
export type Standing = Proof | { readonly kind: 'open' } | { readonly kind: 'hopeless'; readonly reason: string };

const open: Standing = { kind: 'open' };
const refuted: Standing = {
  kind: 'hopeless',
  reason: 'no failure was found, but the clauses allow one: it lies deeper, or comes from what they approximate',
};
const nothing: Invariant = new Map();

/** At effort 1. */
const budget = { questions: 400, spacerWork: 40_000 };

interface Guess {
  readonly system: System;
  /** The least effort at which to try it. */
  readonly from: number;
  start(): Inference;
  inference?: Inference;
  found?: Invariant;
}

/** The search for a proof of one goal: cheap guesses first, then Spacer with what they have established. */
export class Attempt {
  private readonly system: System;
  private readonly guesses: readonly Guess[];
  private standing: Standing = open;
  private level = 0;

  constructor(slicer: Slicer, goal: Goal) {
    const [system, narrow] = [slicer.slice(goal), slicer.slice(goal, 0)];
    const guess = (whole: System, part: System, from: number, byCases: boolean): Guess => ({
      system: whole,
      from,
      start: () => new Inference(part, byCases),
    });
    const plainGuesses = (whole: System): Guess[] =>
      [...new Set([forgetful(whole), whole])].map((part) => guess(whole, part, 0, false));
    const isNarrower = widthOf(narrow) < widthOf(system);
    this.system = system;
    this.guesses = [
      ...(isNarrower ? plainGuesses(narrow) : []),
      ...plainGuesses(system),
      ...[...new Set([forgetful(system), system])].map((part) => guess(system, part, 1, true)),
    ];
  }

  advance(tools: Tools, effort: number): Standing {
    for (; this.standing === open && this.level <= effort; this.level++) this.standing = this.tryLevel(tools);
    return this.standing;
  }

  private tryLevel(tools: Tools): Standing {
    const trivial = this.level === 0 && checked(tools.solver, this.system, nothing);
    if (trivial) return trivial;
    const guessing = (byCases: boolean): Proof | undefined => {
      for (const guess of this.guesses) {
        const proof = guess.from > 0 === byCases && guess.from <= this.level && this.tryGuess(guess, tools);
        if (proof) return proof;
      }
      return undefined;
    };
    return guessing(false) ?? this.trySpacer(tools, false) ?? guessing(true) ?? this.trySpacer(tools, true) ?? open;
  }

  private tryGuess(guess: Guess, { solver, checkTime }: Tools): Proof | undefined {
    if (guess.found) return undefined;
    guess.inference ??= guess.start();
    guess.found = guess.inference.advance(solver, budget.questions * 4 ** (this.level - 1), checkTime);
    return guess.found && checked(solver, guess.system, guess.found);
  }

  private trySpacer({ smt, solver }: Tools, guided: boolean): Standing | undefined {
    if (this.level < (guided ? 2 : 1)) return undefined;
    const usable = this.guesses.filter(
      ({ system, from, found }) => system === this.system && found && (guided || from === 0),
    );
    const known = usable.at(-1)?.found ?? nothing;
    const answer = askSpacer(smt, this.system, { work: budget.spacerWork * 4 ** (this.level - 1), known, guided });
    if (answer === 'unknown') return undefined;
    return answer === 'refuted' ? refuted : checked(solver, this.system, conjoin(known, answer));
  }
}

function widthOf({ relations }: System): number {
  return new Set(relations.flatMap(({ parameters }) => parameters.flatMap(({ variable }) => variable ?? []))).size;
}

function checked(solver: Solver, system: System, invariant: Invariant): Proof | undefined {
  return recheck(solver, system, invariant) ? { kind: 'proved', system, invariant } : undefined;
}

/** The facts that the proof rests on, in words. What is shown has passed the re-check by itself. */
export function explain({ system, invariant }: Proof, solver: Solver): string[] {
  const needed = trim(solver, system, invariant);
  return describeInvariant(recheck(solver, system, needed) ? needed : invariant);
}
