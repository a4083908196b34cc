import { compare, type Formula, symbol, zero } from '../../arithmetic/integer.js';
import type { Model } from '../../arithmetic/model.js';
import { type Chain, lengthOf, toArray } from '../../core/chain.js';
import type { Configuration, Constraint } from '../../machine/configuration.js';
import { formulasOf } from '../../machine/path.js';
import { emptyModel, satisfy } from '../../solver/satisfy.js';
import { type Answer, Interrupted, noSolver, unknown } from '../../solver/solver.js';
import { type Runner, unlessStopped } from './engines.js';

const secondsToAnswer = 20;

/** Stands for the empty path condition, which is no object and so cannot be a key. */
const top = {};

/**
 * The satisfiability of each path condition. Answers belong to conditions and not to the screen, so a late answer
 * for a configuration that the user has left changes nothing.
 */
export class SatCache {
  private readonly known = new WeakMap<object, Answer>([[top, { status: 'sat', model: emptyModel }]]);
  private readonly asked = new WeakMap<object, Promise<Answer>>();
  private readonly conflicts = new WeakMap<object, readonly Constraint[] | undefined>();
  private isWarm = false;
  /** Why there is no solver, if it could not start for the last question. */
  solverFault: string | undefined;

  constructor(
    private readonly engine: Runner,
    private readonly changed: () => void,
    private readonly crashed: (thrown: unknown) => void,
  ) {}

  /** Never waits. Undefined means "checking": `changed` is called when the answer comes. */
  peek(configuration: Configuration): Answer | undefined {
    const key = configuration.pc ?? top;
    if (!this.known.has(key) && !this.asked.has(key)) this.of(configuration).catch(this.crashed);
    return this.known.get(key);
  }

  /** When the signal comes first the answer is unknown, for this caller only: the solver goes on. */
  of(configuration: Configuration, signal?: AbortSignal): Promise<Answer> {
    const key = configuration.pc ?? top;
    const known = this.known.get(key);
    const answer = known ? Promise.resolve(known) : (this.asked.get(key) ?? this.ask(configuration, key));
    this.asked.set(key, answer);
    return signal && !this.known.has(key) ? unlessStopped(answer, signal, unknown) : answer;
  }

  /** Whether `formula` may hold in a configuration. */
  async allows(configuration: Configuration, formula: Formula, signal: AbortSignal): Promise<boolean> {
    const [before, hint] = this.nearest(configuration.pc);
    const formulas = [...formulasOf(configuration), formula];
    const quick = satisfy(noSolver, formulas, hint, formulas.slice(lengthOf(before)));
    const answer =
      quick.status === 'unknown' ? await unlessStopped(this.solve(formulas, hint), signal, unknown) : quick;
    return answer.status !== 'unsat';
  }

  /** Makes `model` the one that is shown all along the path to `end`, as a trace or a counterexample gave it. */
  prefer(end: Configuration, model: Model): void {
    const answer: Answer = { status: 'sat', model };
    for (let link = end.pc; link; link = link.before) this.known.set(link, answer);
    this.known.set(top, answer);
  }

  /** The few constraints that make an unsatisfiable condition so. Never waits: undefined until they are found. */
  conflict(configuration: Configuration): readonly Constraint[] | undefined {
    const { pc } = configuration;
    if (!pc || this.conflicts.has(pc)) return pc && this.conflicts.get(pc);
    this.conflicts.set(pc, undefined);
    const constraints = toArray(pc);
    this.engine
      .run('conflict', { formulas: formulasOf(configuration) }, { seconds: secondsToAnswer })
      .then((positions) => {
        this.conflicts.set(
          pc,
          constraints.filter((_, at) => positions.includes(at)),
        );
        this.changed();
      })
      .catch((thrown: unknown) => thrown instanceof Interrupted || this.crashed(thrown));
    return undefined;
  }

  /** A model near the last one settles most conditions at once, with no thread and no Z3. */
  private async ask(configuration: Configuration, key: object): Promise<Answer> {
    const [before, hint] = this.nearest(configuration.pc);
    const formulas = formulasOf(configuration);
    const quick = satisfy(noSolver, formulas, hint, formulas.slice(lengthOf(before)));
    if (quick.status !== 'unknown') {
      this.known.set(key, quick);
      this.warmUp();
      return quick;
    }
    const answer = await this.solve(formulas, hint);
    if (!this.known.has(key)) this.known.set(key, answer);
    this.changed();
    return this.known.get(key) ?? answer;
  }

  /** Z3 takes half a second to load. The first branch is the time for that, before a key has to wait for it. */
  private warmUp(): void {
    if (this.isWarm) return;
    this.isWarm = true;
    const x = symbol('x1');
    this.solve([compare('<', x, zero), compare('>', x, zero)], emptyModel).catch(this.crashed);
  }

  /** The longest start of a condition that has a model, and that model. */
  private nearest(pc: Chain<Constraint>): [Chain<Constraint>, Model] {
    for (let link = pc; ; link = link.before) {
      const answer = this.known.get(link ?? top);
      if (answer?.status === 'sat') return [link, answer.model];
      if (!link) return [link, emptyModel];
    }
  }

  private async solve(formulas: readonly Formula[], hint: Model): Promise<Answer> {
    try {
      const answer = await this.engine.run('satisfy', { formulas, hint, small: true }, { seconds: secondsToAnswer });
      this.solverFault = answer.status === 'unknown' ? answer.fault : undefined;
      return answer;
    } catch (thrown) {
      if (thrown instanceof Interrupted) return unknown;
      throw thrown;
    }
  }
}
