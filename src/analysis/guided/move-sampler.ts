import { constant, decided, type Formula } from '../../arithmetic/integer.js';
import { holdsIn, type Model, substituteFormula, valueIn } from '../../arithmetic/model.js';
import { inputNames } from '../../arithmetic/symbols.js';
import { unbounded } from '../../core/bounds.js';
import { lengthOf, toArray } from '../../core/chain.js';
import type { Term } from '../../core/term.js';
import { type Configuration, isEnabled } from '../../machine/configuration.js';
import { checksAt } from '../../machine/invariants.js';
import { answers, type Opening, symbolicMoves } from '../../machine/opponent.js';
import { formulasOf } from '../../machine/path.js';
import { IllegalMove } from '../../machine/symval.js';
import type { Closure } from '../../machine/value.js';
import type { Goal } from '../../proof/encode/clause.js';
import { satisfy } from '../../solver/satisfy.js';
import { noSolver, type Solver, unknown } from '../../solver/solver.js';
import { confirm, type Witness } from '../report/counterexample.js';
import type { AnalysisServices } from '../services.js';
import { type Readings, readingsOf, someDisclosed } from './readings.js';
import { type ConcolicState, type Gaps, runTrial, settled, type Trial } from './trial.js';

/** A position where O is to move. */
export interface SampledTurn {
  readonly state: ConcolicState;
  readonly readings: Readings;
  ahead?: { readonly children: readonly SampledTurn[]; readonly gaps: Gaps };
}

/** A move of O's whose new symbols have no values yet. */
export interface UnvaluedMove {
  readonly from: ConcolicState;
  readonly configuration: Configuration;
  readonly symbols: readonly string[];
}

/** Thrown from any depth when the goal has been met, or the work is spent. */
export class SearchOver {
  constructor(readonly witness?: Witness) {}
}

export interface SamplerScope {
  readonly publics: readonly Closure[];
  readonly addresses: readonly number[];
}

const most = { aliasings: 6, trials: 10, constraints: 400 };
const stepsPerUnit = 50;
/** A trial that meets a limit has had huge numbers or values, so its few steps were slow. */
const unitsPerLimit = 200;
/** A query that reaches Z3 costs as much as this many trials. */
const unitsPerQuery = 100;

/** The moves ahead of each position, each tried with a few telling values. It watches every trial for the goal. */
export class MoveSampler {
  spent = 0;
  /** For each side of each branch: how often it was wanted and not got. */
  private readonly misses = [new Map<Term, number>(), new Map<Term, number>()] as const;
  private readonly taken = [new Set<Term>(), new Set<Term>()] as const;

  constructor(
    private readonly scope: SamplerScope,
    private readonly goal: Goal,
    private readonly services: AnalysisServices,
    private budget: number,
  ) {}

  /** Allows more work than was first given. */
  grant(units: number): void {
    this.budget += units;
  }

  nodeAt(state: ConcolicState): SampledTurn {
    const { addresses } = this.scope;
    return { state: addresses.reduce(settled, state), readings: readingsOf(state, addresses) };
  }

  ahead(node: SampledTurn): NonNullable<SampledTurn['ahead']> {
    if (!node.ahead) {
      const gaps: Gaps = new Map();
      const ends = this.movesFrom(node.state).flatMap((move) => this.replies(move, gaps));
      node.ahead = { children: ends.map((state) => this.nodeAt(state)), gaps };
    }
    return node.ahead;
  }

  movesFrom(from: ConcolicState): UnvaluedMove[] {
    const openings = [
      ...answers(from.configuration),
      ...this.scope.publics.filter((method) => isEnabled(method, from.configuration)),
      ...someDisclosed(from.configuration),
    ];
    const before = from.configuration.symbols;
    this.spend(from.configuration.known.shared.size ** 2 / 10);
    const checks = checksAt(from.configuration).map(({ configuration }) => configuration);
    return [...openings.flatMap((opening) => someMoves(from.configuration, opening)), ...checks].map(
      (configuration) => {
        const symbols = inputNames(configuration.symbols, before);
        return { from, configuration, symbols };
      },
    );
  }

  /** `values` may change the symbols of earlier moves too. A symbol of this move that it leaves out is 0. */
  trial({ from, configuration, symbols }: UnvaluedMove, values: Model, gaps: Gaps, units = this.budget / 16): Trial {
    const model = symbols.reduce((all, name) => all.set(name, 0n), from.model).merge(values);
    const trial = runTrial({ configuration, model }, units * stepsPerUnit, gaps);
    const { outcome, end } = trial;
    const isGoal = outcome.kind === this.goal.kind && 'term' in outcome && outcome.term === this.goal.term;
    const witness = isGoal && confirm(end.configuration, this.goal.term, new Map(end.model));
    if (witness) throw new SearchOver(withoutAssumptions(witness));
    this.spend((outcome.kind === 'limit' ? unitsPerLimit : 1) + trial.steps / stepsPerUnit);
    return trial;
  }

  private spend(units: number): void {
    this.spent += units;
    this.services.checkTime();
    if (this.spent > this.budget) throw new SearchOver();
  }

  /** Starts from zeros. Each trial then suggests values for the other side of its branches, and for their edges. */
  private replies(move: UnvaluedMove, gaps: Gaps): ConcolicState[] {
    const ends: ConcolicState[] = [];
    const tried = new Set<string>();
    const waiting: Model[] = [new Map()];
    for (const values of waiting) {
      const key = move.symbols.map((name) => values.get(name) ?? 0n).join() + (values.size > move.symbols.length);
      if (tried.has(key) || tried.size >= most.trials) continue;
      tried.add(key);
      const trial = this.trial(move, values, gaps);
      if (trial.outcome.kind === 'opponent') ends.push(trial.end);
      waiting.push(...this.flips(move, trial));
      if (values.size <= move.symbols.length) waiting.push(...edges(move, trial));
    }
    return ends;
  }

  private flips(move: UnvaluedMove, { forks, end }: Trial): Model[] {
    for (const [{ term }, side] of forks) this.taken[side ? 1 : 0].add(term);
    return forks.flatMap(([{ term, yes, no }, side]) => {
      const { configuration } = side ? no : yes;
      const local = localFormulas(move, configuration);
      const easy = solve(noSolver, local, valuesOf(move, end));
      if (easy) return [easy];
      // Z3 is asked less and less often about a side that it has not been able to reach.
      const misses = this.misses[side ? 0 : 1];
      const count = (misses.get(term) ?? 0) + 1;
      misses.set(term, count);
      if ((count & (count - 1)) !== 0) return [];
      const found = this.ask(local, valuesOf(move, end));
      if (found) misses.delete(term);
      const isNews = !this.taken[side ? 0 : 1].has(term) && lengthOf(configuration.pc) <= most.constraints;
      return found ?? (isNews ? this.ask(formulasOf(configuration), new Map(end.model)) : undefined) ?? [];
    });
  }

  private ask(formulas: readonly Formula[], hint: Model): Model | undefined {
    const check: Solver['check'] = (asked) => {
      this.spend(unitsPerQuery + asked.length);
      return this.services.solver.check(asked);
    };
    return solve({ check }, formulas, hint);
  }
}

/** The values that were fixed on the way are no part of the play, so such a play is given with numbers alone. */
function withoutAssumptions(witness: Witness): Witness {
  const isAssuming = toArray(witness.configuration.pc).some(({ origin }) => origin.kind === 'assumption');
  return isAssuming ? { configuration: witness.run.configuration, model: new Map(), run: witness.run } : witness;
}

function someMoves(from: Configuration, opening: Opening): Configuration[] {
  try {
    return symbolicMoves(from, opening, unbounded)
      .slice(0, most.aliasings)
      .map(({ configuration }) => configuration);
  } catch (thrown) {
    if (thrown instanceof IllegalMove) return [];
    throw thrown;
  }
}

function solve(solver: Solver, formulas: readonly Formula[], hint: Model): Model | undefined {
  const answer = formulas.some((formula) => decided(formula) === false) ? unknown : satisfy(solver, formulas, hint);
  return answer.status === 'sat' ? answer.model : undefined;
}

function valuesOf({ symbols }: UnvaluedMove, { model }: ConcolicState): Map<string, bigint> {
  return new Map(symbols.map((name) => [name, model.get(name) ?? 0n]));
}

/** The constraints since the move, with the symbols of earlier moves fixed at their values. */
function localFormulas({ from }: UnvaluedMove, { pc }: Configuration): Formula[] {
  const fixed = (name: string) => (from.model.has(name) ? constant(from.model.get(name) ?? 0n) : undefined);
  return toArray(pc, lengthOf(from.configuration.pc)).map(({ formula }) => substituteFormula(formula, fixed));
}

/** Values that keep to the same path, with one symbol at the edge of a constraint, or one step from 0. */
function edges(move: UnvaluedMove, { end }: Trial): Model[] {
  const values = valuesOf(move, end);
  if (lengthOf(end.configuration.pc) - lengthOf(move.from.configuration.pc) > most.trials) return [];
  const formulas = localFormulas(move, end.configuration);
  return move.symbols
    .flatMap((name) => {
      const candidates = [...formulas.flatMap((formula) => edgesOf(formula, name, values)), 1n, -1n];
      return candidates.map((value) => new Map(values).set(name, value));
    })
    .filter((candidate) => formulas.every((formula) => holdsIn(candidate, formula)));
}

function edgesOf(formula: Formula, name: string, values: Model): bigint[] {
  if (formula.kind !== 'relation') return formula.parts.flatMap((part) => edgesOf(part, name, values));
  const coefficient = formula.difference.summands.find(({ atom }) => atom.key === name)?.coefficient;
  if (!coefficient) return [];
  const slack = valueIn(values, formula.difference) + (formula.operator === '<' ? 1n : 0n);
  return [(values.get(name) ?? 0n) - slack / coefficient];
}
