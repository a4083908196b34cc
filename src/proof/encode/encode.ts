import type { Program } from '../../core/program.js';
import type { Term } from '../../core/term.js';
import { initialConfiguration } from '../../machine/build.js';
import { type Configuration, type Control, read } from '../../machine/configuration.js';
import type { Closure, Value } from '../../machine/value.js';
import { Titles } from '../explain/titles.js';
import { across, type Clause, idle, initialStore, TooLarge, type Variable } from './clause.js';
import { disclose, packLoosely, share } from './disclosure.js';
import { drive } from './drive.js';
import { noteMisfits } from './misfits.js';
import { opponentArgument } from './moves.js';
import { heldClosures } from './objects.js';
import { DeadEnd, Run } from './run.js';
import { sharedRegion } from './shape.js';
import { runProcedure } from './summary.js';
import { adopt, Policy, PolicyChanged, type Procedure, Survey } from './survey.js';
import { nth } from './unpack.js';

/** Clauses whose least model covers every play of the library, at any bounds. */
export interface Encoding {
  readonly clauses: readonly Clause[];
  readonly variables: readonly Variable[];
  /** The clauses cover a play only up to its first leak. These are the terms that may leak, each with words for it. */
  readonly leaks: ReadonlyMap<Term, string>;
}

type Evaluate = (control: Control) => Value;

/** Something to run along all its paths: the start, a method that O can call, or a procedure. */
interface Task {
  readonly key: string;
  readonly procedure?: Procedure;
  perform(run: Run, evaluate: Evaluate): void;
}

/** Past these a task is split. */
const comfortable = { paths: 40, rules: 200_000 };
const most = { paths: 4000, rules: 20_000_000, madeTasks: 600 };

/** With `keepsSteps`, each clause says what the machine did on its path. Throws `TooLarge`. */
export function encode(program: Program, checkTime: () => void, keepsSteps = false): Encoding {
  return new Encoder(initialConfiguration(program), checkTime, keepsSteps).encode();
}

class Encoder {
  private readonly policy = new Policy();
  private survey: Survey;
  private clauses: Clause[] = [];
  private rules = 0;

  constructor(
    private readonly start: Configuration,
    private readonly checkTime: () => void,
    private readonly keepsSteps: boolean,
  ) {
    this.survey = new Survey(this.policy, start.build, new Titles(start.build.program));
  }

  encode(): Encoding {
    for (;;) {
      const { build, titles, variables, leaks } = this.survey;
      this.clauses = [];
      this.survey.grew = false;
      if (!this.round()) this.survey = new Survey(this.policy, build, titles);
      else if (!this.survey.grew) return { clauses: this.clauses, variables, leaks };
    }
  }

  /** False if the policy changed. The round still goes on, so that many changes cost one restart. */
  private round(): boolean {
    const decisions = this.policy.size;
    for (const task of this.tasks()) {
      try {
        this.explore(task);
      } catch (thrown) {
        if (!(thrown instanceof PolicyChanged)) throw thrown;
        if (this.policy.size === decisions) throw new Error('the encoder did not follow its own policy');
      }
    }
    return this.policy.size === decisions;
  }

  private *tasks(): Generator<Task> {
    const { publics, program } = this.start.build;
    const { kinds, procedures } = this.survey;
    const checkSize = (): void => {
      if (kinds.size + procedures.size > most.madeTasks + program.library.source.text.length / 20)
        throw new TooLarge('its closures take too many shapes');
    };
    yield { key: 'start', perform: begin };
    for (const method of publics)
      yield { key: method.label, perform: (run, evaluate) => question(run, () => method, evaluate) };
    for (const kind of kinds.values()) {
      checkSize();
      for (const at of kind.layout.shapes.keys()) {
        const perform: Task['perform'] = (run, evaluate) =>
          question(run, () => nth(heldClosures(run, kind), at), evaluate);
        yield { key: `${at} of ${kind.key}`, perform };
      }
    }
    for (const procedure of procedures.values()) {
      checkSize();
      yield { key: procedure.key, procedure, perform: (run, evaluate) => runProcedure(run, procedure, evaluate) };
    }
  }

  private explore({ key, procedure, perform }: Task): void {
    const isSplit = this.policy.split.has(key);
    const rulesBefore = this.rules;
    const tick = (): void => {
      if (++this.rules % 4096 === 0) this.checkTime();
      if (this.rules > most.rules) throw new TooLarge('it has too many paths');
      if (!isSplit && this.rules - rulesBefore > comfortable.rules) adopt(this.policy.split, key);
    };
    const output = { clauses: this.clauses, keepsSteps: this.keepsSteps };
    let script: readonly number[] | undefined = [];
    for (let paths = 1; script; paths++) {
      if (!isSplit && paths > comfortable.paths) adopt(this.policy.split, key);
      if (paths > most.paths) throw new TooLarge('a method has too many paths');
      const run: Run = new Run(this.survey, this.start, script, output, procedure);
      try {
        perform(run, (control) => drive(run, control, { isSplit, tick }));
      } catch (thrown) {
        if (!(thrown instanceof DeadEnd)) throw thrown;
      }
      script = run.nextScript();
    }
  }
}

/** The library build: O has control with the initial store. */
function begin(run: Run): void {
  const start = run.at;
  const { references } = start.build;
  run.store = initialStore;
  for (const cell of references) {
    const { layout, integers } = packLoosely(run, [[cell.label, read(start, cell)]]);
    run.survey.slotAlternative(cell, layout, integers[0]?.constant);
  }
  for (const cell of references)
    if (run.survey.policy.shared.has(cell)) share(run, sharedRegion(cell.content), read(start, cell));
  run.conclude({ predicate: idle, locals: [], stores: [run.store] });
}

/** From OQ to PA. */
function question(run: Run, pick: () => Closure, evaluate: Evaluate): void {
  const before = run.store;
  run.given({ predicate: idle, locals: [], stores: [before] });
  const method = pick();
  const { lambda } = method;
  const result = evaluate({ kind: 'enter', method, argument: opponentArgument(run, lambda) });
  run.term = lambda;
  disclose(run, result);
  noteMisfits(run, result, lambda.type.result);
  run.conclude({ predicate: idle, locals: [], stores: [run.store] });
  const earlier = run.freshStore();
  run.given({ predicate: across, locals: [], stores: [earlier, before] });
  run.conclude({ predicate: across, locals: [], stores: [earlier, run.store] });
}
