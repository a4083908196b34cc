import { compare, constant, type Formula, symbol } from '../../arithmetic/integer.js';
import type { Model } from '../../arithmetic/model.js';
import { inputNames } from '../../arithmetic/symbols.js';
import { unbounded } from '../../core/bounds.js';
import { startOfPlay } from '../../machine/build.js';
import type { Configuration } from '../../machine/configuration.js';
import { checkIn, invariantsDue, startCheck } from '../../machine/invariants.js';
import type { Outcome, Transition } from '../../machine/outcome.js';
import { follow, formulasOf, pathTo } from '../../machine/path.js';
import { run, step } from '../../machine/step.js';
import { satisfy } from '../../solver/satisfy.js';
import type { Solver } from '../../solver/solver.js';
import { describeStop } from './outcome.js';

// A linked run has no line for an invariant, and a trace need not. So the invariants are checked afterwards, along the play.

export interface Broken {
  readonly configuration: Configuration;
  readonly model: Model;
}

export interface PlayValues {
  readonly model: Model;
  /** The same, if the play must keep to just these numbers. */
  readonly given?: Model;
  /** In place of that, if it must keep to only some. */
  readonly pins?: readonly Formula[];
  /** Begins a check, where the trace settles its values. */
  start?(at: Configuration, invariant: number, isAtEnd: boolean): Transition;
}

export interface InvariantFindings {
  readonly broken?: Broken;
  /** Why an invariant may be broken though none was seen to be. */
  readonly doubt?: string;
}

/**
 * Of the invariants that a play breaks, the one that it breaks last, where it first does. A counterexample for one
 * invariant may break others on its way. The library's reply to a last move of O's counts as played.
 */
export function brokenInvariant(
  end: Configuration,
  values: PlayValues,
  solver: Solver,
  checkTime: () => void,
): InvariantFindings {
  const checker = new InvariantChecker(end, values, solver, checkTime);
  const start = startOfPlay(end);
  checker.checkAt(start);
  for (const { configuration } of follow(start, pathTo(end))) checker.checkAt(configuration);
  const reply = end.build.program.client || checkIn(end) ? undefined : step(end, unbounded);
  if (reply?.kind === 'next') checker.checkAt(reply.configuration);
  return checker;
}

/** For one invariant at one place. */
const mostBranches = 2000;
const stepsBetweenLooks = 10_000;

class InvariantChecker implements InvariantFindings {
  broken: Broken | undefined;
  doubt: string | undefined;
  private readonly found = new Set<number>();

  constructor(
    private readonly end: Configuration,
    private readonly values: PlayValues,
    private readonly solver: Solver,
    private readonly checkTime: () => void,
  ) {}

  checkAt(at: Configuration): void {
    for (const invariant of invariantsDue(at).reverse()) {
      if (this.found.has(invariant)) continue;
      const check = this.values.start?.(at, invariant, at.steps >= this.end.steps) ?? startCheck(at, invariant);
      const broken = this.explore(at, check.configuration);
      if (broken) this.found.add(invariant);
      this.broken = broken ?? this.broken;
    }
  }

  private explore(from: Configuration, start: Configuration): Broken | undefined {
    const { model, given } = this.values;
    const pins = given
      ? inputNames(from.symbols).map((name) => compare('==', symbol(name), constant(given.get(name) ?? 0n)))
      : (this.values.pins ?? []);
    const waiting = [start];
    for (let left = mostBranches, next = waiting.pop(); next; next = waiting.pop()) {
      this.checkTime();
      const [at, outcome] = run(next, unbounded, stepsBetweenLooks);
      if (outcome.kind === 'next') waiting.push(outcome.configuration);
      if (outcome.kind === 'next' || outcome.kind === 'finished' || outcome.kind === 'excluded') continue;
      const answer = satisfy(this.solver, [...pins, ...formulasOf(at)], model);
      if (answer.status === 'unsat') continue;
      if (outcome.kind === 'fails' && answer.status === 'sat') return { configuration: at, model: answer.model };
      if (outcome.kind === 'branch' && left-- > 0) waiting.push(outcome.yes.configuration, outcome.no.configuration);
      else this.doubt ??= this.whyUndecided(outcome);
    }
    return undefined;
  }

  private whyUndecided(outcome: Outcome): string {
    if (outcome.kind === 'stuck' || outcome.kind === 'limit')
      return `an invariant ${describeStop(outcome, this.end.build.program)}`;
    return outcome.kind === 'fails' ? 'the solver could not decide an invariant' : 'an invariant has too many paths';
  }
}
