import { Set as PersistentSet } from 'immutable';
import type { Program } from '../../core/program.js';
import type { Term } from '../../core/term.js';
import { initialConfiguration } from '../../machine/build.js';
import type { Invariant } from '../../machine/configuration.js';
import { type Build, type Configuration, read } from '../../machine/configuration.js';
import type { Closure } from '../../machine/value.js';
import { Titles } from '../explain/titles.js';
import { across, type Clause, idle, initialStore, type StoreVariable, settled, TooLarge } from './clause.js';
import { disclose, packLoosely, share } from './disclosure.js';
import { drive } from './drive.js';
import { Inventory, Policy, PolicyChanged, type Procedure, widenAndRestart } from './inventory.js';
import { noteMisfits, supplyFitting } from './misfits.js';
import { opponentArgument } from './moves.js';
import { heldClosures } from './objects.js';
import { assigned, DeadEnd, PathEncoder } from './path-encoder.js';
import { undoStore } from './reverts.js';
import { sharedRegion } from './shape.js';
import { type Evaluate, runProcedure } from './summary.js';
import { nth } from './unpack.js';

/** Clauses whose least model covers every play of the library, at any bounds. */
export interface Encoding {
  readonly clauses: readonly Clause[];
  readonly variables: readonly StoreVariable[];
  /** The clauses cover a play only up to its first leak. These are the terms that may leak, each with words for it. */
  readonly leaks: ReadonlyMap<Term, string>;
  /** The assertions of the library's invariants. */
  readonly invariants: readonly Term[];
  /** Only the first call of a play writes these. A slice needs its clauses, whatever else they write. */
  readonly startMarks: readonly StoreVariable[];
  readonly titles: Titles;
}

/** Something to run along all its paths: the start, a method that O can call, or a procedure. */
interface EncodingTask {
  readonly key: string;
  readonly procedure?: Procedure;
  perform(path: PathEncoder, evaluate: Evaluate): void;
}

/** Past these a task is split. */
const comfortable = { paths: 40, voids: 400, rules: 200_000 };
const most = { paths: 4000, rules: 20_000_000, madeTasks: 600 };

/** With `keepsSteps`, each clause says what the machine did on its path. Throws `TooLarge`. */
export function encode(program: Program, checkTime: () => void, keepsSteps = false): Encoding {
  return new Encoder(initialConfiguration(program), checkTime, keepsSteps).encode();
}

class Encoder {
  private readonly policy = new Policy();
  private inventory: Inventory;
  private clauses: Clause[] = [];
  private rules = 0;

  constructor(
    private readonly start: Configuration,
    private readonly checkTime: () => void,
    private readonly keepsSteps: boolean,
  ) {
    this.inventory = new Inventory(this.policy, start.build, new Titles(start.build.program));
  }

  encode(): Encoding {
    for (;;) {
      const { build, titles, variables, leaks } = this.inventory;
      this.clauses = [];
      this.inventory.grew = false;
      if (!this.round(() => true) || (this.inventory.grew && !this.catchUp()))
        this.inventory = new Inventory(this.policy, build, titles);
      else if (!this.inventory.grew)
        return {
          clauses: this.clauses,
          variables,
          leaks,
          titles,
          startMarks: this.startMarks(),
          invariants: build.invariants.map(({ assertion }) => assertion),
        };
    }
  }

  private startMarks(): StoreVariable[] {
    const { build } = this.start;
    const first = firstMethod(build);
    const cell = first && build.switches.get(first);
    const slot = cell && this.inventory.slots.get(cell);
    return [...(slot?.alternatives.values() ?? [])].flatMap(({ fields }) => fields);
  }

  /**
   * A round gets only one procedure further along each path. A contract has long chains of them, and few of its methods
   * use any, so those are run again by themselves. False if the policy changed.
   */
  private catchUp(): boolean {
    if ((this.start.build.program.library.weight ?? 1) === 1) return true;
    const isStale = (task: string): boolean => this.inventory.staleness.isStale(task);
    while ([...this.tasks()].some(({ key }) => isStale(key))) if (!this.round(isStale)) return false;
    return true;
  }

  /** False if the policy changed. The round still goes on, so that many changes cost one restart. */
  private round(isDue: (task: string) => boolean): boolean {
    const decisions = this.policy.size;
    for (const task of this.tasks()) {
      try {
        if (isDue(task.key)) this.explore(task);
      } catch (thrown) {
        if (!(thrown instanceof PolicyChanged)) throw thrown;
        if (this.policy.size === decisions) throw new Error('the encoder did not follow its own policy');
      }
    }
    return this.policy.size === decisions;
  }

  private *tasks(): Generator<EncodingTask> {
    const { publics, invariants, program } = this.start.build;
    const { kinds, procedures } = this.inventory;
    const checkSize = (): void => {
      if (kinds.size + procedures.size > most.madeTasks + program.library.source.text.length / 20)
        throw new TooLarge('its closures take too many shapes');
    };
    const first = firstMethod(this.start.build);
    yield { key: 'start', perform: first ? (path, evaluate) => beginWith(path, first, evaluate) : begin };
    for (const method of publics.filter((each) => each !== first))
      yield { key: method.label, perform: (path, evaluate) => question(path, () => method, evaluate) };
    for (const [at, invariant] of invariants.entries())
      yield { key: `invariant ${at}`, perform: (path, evaluate) => check(path, invariant, evaluate) };
    for (const kind of kinds.values()) {
      checkSize();
      for (const at of kind.layout.shapes.keys()) {
        const perform: EncodingTask['perform'] = (path, evaluate) =>
          question(path, () => nth(heldClosures(path, kind), at), evaluate);
        yield { key: `${at} of ${kind.key}`, perform };
      }
    }
    for (const procedure of procedures.values()) {
      checkSize();
      yield { key: procedure.key, procedure, perform: (path, evaluate) => runProcedure(path, procedure, evaluate) };
    }
  }

  private explore({ key, procedure, perform }: EncodingTask): void {
    const isSplit = this.policy.split.has(key);
    this.inventory.staleness.begin(key);
    const rulesBefore = this.rules;
    const tick = (): void => {
      if (++this.rules % 4096 === 0) this.checkTime();
      if (this.rules > most.rules) throw new TooLarge('it has too many paths');
      if (!isSplit && this.rules - rulesBefore > comfortable.rules) widenAndRestart(this.policy.split, key);
    };
    const output = { clauses: this.clauses, keepsSteps: this.keepsSteps };
    let script: readonly number[] | undefined = [];
    // A path that reverts and leaves nothing behind gives no clause that a proof needs.
    for (let paths = 1, voids = 0; script; paths++) {
      if (!isSplit && (paths - voids > comfortable.paths || voids > comfortable.voids))
        widenAndRestart(this.policy.split, key);
      if (paths > most.paths) throw new TooLarge('a method has too many paths');
      const path: PathEncoder = new PathEncoder(this.inventory, this.start, script, output, procedure);
      try {
        perform(path, (control) => drive(path, control, { isSplit, tick }));
      } catch (thrown) {
        if (!(thrown instanceof DeadEnd)) throw thrown;
      }
      script = path.nextScript();
      if (path.isVoid) voids++;
    }
  }
}

/** The library build: O has control with the initial store. */
function begin(path: PathEncoder): void {
  setInitialStore(path);
  concludeStart(path);
}

function firstMethod({ program, globals }: Build): Closure | undefined {
  const first = program.library.declarations.find((each) => each.kind === 'method' && each.isFirst);
  return first && (globals.get(first) as Closure);
}

/** Where every play starts with one call, the store before it need be in no invariant. */
function beginWith(path: PathEncoder, method: Closure, evaluate: Evaluate): void {
  setInitialStore(path);
  const outcome = evaluate({ kind: 'enter', method, argument: opponentArgument(path, method.lambda) });
  path.isVoid = outcome.kind === 'raised';
  if (!path.isVoid) concludeStart(path);
}

function concludeStart(path: PathEncoder): void {
  path.conclude({ predicate: idle, locals: [], stores: [path.store] });
  if (needsSettled(path.at.build)) path.conclude({ predicate: settled, locals: [], stores: [path.store] });
}

function setInitialStore(path: PathEncoder): void {
  const start = path.at;
  const { references } = start.build;
  path.store = initialStore;
  for (const cell of references) {
    const { layout, integers } = packLoosely(path, [[cell.label, read(start, cell), cell.content]]);
    const { fields } = path.inventory.slotAlternative(
      cell,
      layout,
      integers.map((integer) => integer.constant),
    );
    path.store = assigned(path.store, fields, integers);
  }
  for (const cell of references)
    if (path.inventory.policy.shared.has(cell)) share(path, sharedRegion(cell.content), read(start, cell));
}

function needsSettled({ invariants }: Build): boolean {
  return invariants.some(({ isAlways }) => !isAlways);
}

/** From OQ to PA. */
function question(path: PathEncoder, pick: () => Closure, evaluate: Evaluate): void {
  const before = path.store;
  path.given({ predicate: idle, locals: [], stores: [before] });
  const method = pick();
  const { lambda } = method;
  const outcome = evaluate({ kind: 'enter', method, argument: opponentArgument(path, lambda) });
  path.term = lambda;
  if (outcome.kind === 'value') {
    disclose(path, outcome.value);
    noteMisfits(path, outcome.value, lambda.type.result);
  } else if (outcome.how === 'revert') {
    path.writes = PersistentSet(undoStore(path, before));
    path.isVoid = path.writes.isEmpty();
  }
  path.conclude({ predicate: idle, locals: [], stores: [path.store] });
  if (needsSettled(path.at.build))
    path.concludeGiven(
      { predicate: settled, locals: [], stores: [before] },
      { predicate: settled, locals: [], stores: [path.store] },
    );
  const earlier = path.freshStore();
  path.given({ predicate: across, locals: [], stores: [earlier, before] });
  path.conclude({ predicate: across, locals: [], stores: [earlier, path.store] });
}

function check(path: PathEncoder, { method, assertion, isAlways }: Invariant, evaluate: Evaluate): void {
  path.isCheck = true;
  for (const predicate of isAlways ? [idle] : [idle, settled])
    path.given({ predicate, locals: [], stores: [path.store] });
  const outcome = evaluate({ kind: 'enter', method, argument: supplyFitting(path, method.lambda.type.parameter) });
  if (outcome.kind === 'raised') path.conclude({ kind: 'fails', term: assertion });
}
