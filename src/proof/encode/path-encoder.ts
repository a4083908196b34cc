import { Set as PersistentSet } from 'immutable';
import { decided, type Formula, formulaKey, type Integer, negate } from '../../arithmetic/integer.js';
import { append, type Chain, lengthOf } from '../../core/chain.js';
import type { Lambda, Term, Unary } from '../../core/term.js';
import type { Configuration, Saved } from '../../machine/configuration.js';
import { assume } from '../../machine/step.js';
import type { Cell, Value } from '../../machine/value.js';
import {
  type Clause,
  type Fact,
  type Goal,
  type Store,
  type StoreVariable,
  storeAt,
  TooLarge,
  unknownOf,
  updated,
  valueAt,
} from './clause.js';
import type { Inventory, ObjectKind, OwnCell, Procedure } from './inventory.js';
import type { Snapshot } from './reverts.js';
import type { Layout, Region } from './shape.js';
import type { PathStep, StepEvent } from './step.js';

/** An object that the code being run can reach. */
export interface Instance {
  readonly kind: ObjectKind;
  readonly cells: readonly Cell[];
  /** The older object whose cells it uses too. */
  readonly parent: Instance | undefined;
  /** The variables that keep their values for as long as the object lives. */
  readonly fixed: StoreVariable[];
  /** Its fields, unless it is the object that the store follows. */
  own: Store | undefined;
}

export interface Loose {
  readonly kind: 'loose';
  readonly region: Region;
  readonly identity: Integer;
}

export interface Member extends OwnCell {
  readonly kind: 'member';
  readonly instance: Instance;
}

/** Where the contents of a cell made at run time are kept. */
export type Home =
  /** In the machine's store, because only this path can reach the cell. */
  { readonly kind: 'exact'; readonly site: Unary } | Member | Loose;

/** Where the paths of an encoding put their clauses. */
export interface Output {
  readonly clauses: Clause[];
  readonly keepsSteps: boolean;
}

/** Thrown where a path has no way on. */
export class DeadEnd extends Error {}

const deadEnd = new DeadEnd();
const mostNested = 100;

/**
 * One path through a method or a procedure, and the clauses that it gives. Where there is a choice it follows its
 * script and then takes first options, so the other paths are run from the start with other scripts.
 */
export class PathEncoder {
  store: Store;
  readonly homes = new Map<number, Home>();
  /** Where each cell that is or was exact lies in the machine's store. */
  readonly addresses = new Map<number, number>();
  /** By id: see methods.ts. */
  readonly methodIdentities = new Map<number, Integer>();
  readonly instances: Instance[] = [];
  /** What the clauses knew at the start of each open `try`. */
  readonly snapshots = new Map<Saved, Snapshot>();
  /** The closures that O is known to hold. */
  readonly disclosed = new Set<number>();
  /** The closures that are in the pool of their lambda. */
  readonly pooled = new Set<number>();
  /** The path's size when the outermost open call of each lambda began. */
  readonly sizeAtCall = new Map<Lambda, number>();
  /** The keys and items that have been read, by the text of each map. */
  readonly itemsRead = new Map<string, (readonly [keys: readonly Integer[], item: Integer])[]>();
  /** The loose cells used since other code could last write to them. No two are the same cell. */
  opened: { readonly cell: Loose; content: Value }[] = [];
  writes: PersistentSet<StoreVariable>;
  /** The code that the path has come to. */
  term: Term | undefined;
  /** Whether the path is the check of an invariant. */
  isCheck = false;
  /** Whether the path has ended in a revert that leaves nothing behind. */
  isVoid = false;
  private premises: Chain<Fact>;
  private steps: Chain<PathStep>;
  private readonly assumed = new Set<string>();
  private readonly choices: { readonly taken: number; readonly options: number }[] = [];
  private names = 0;
  private nesting = 0;

  constructor(
    readonly inventory: Inventory,
    public at: Configuration,
    private readonly script: readonly number[],
    private readonly output: Output,
    readonly procedure?: Procedure,
  ) {
    this.store = this.freshStore();
    this.writes = PersistentSet(procedure?.before);
  }

  /** How many premises and constraints it has. */
  get size(): number {
    return lengthOf(this.premises) + lengthOf(this.at.pc);
  }

  choose<Option>(options: readonly Option[]): Option {
    const taken = options.length > 1 ? (this.script[this.choices.length] ?? 0) : 0;
    if (options.length > 1) this.choices.push({ taken, options: options.length });
    const option = options[taken];
    if (option === undefined) this.abandon();
    return option;
  }

  /** The script of the path after this one, if there is one. */
  nextScript(): number[] | undefined {
    const last = this.choices.findLastIndex(({ taken, options }) => taken + 1 < options);
    return last < 0 ? undefined : this.choices.slice(0, last + 1).map(({ taken }, at) => taken + Number(at === last));
  }

  abandon(): never {
    throw deadEnd;
  }

  /** False only where that is plain without a solver. */
  allows(formula: Formula): boolean {
    return decided(formula) ?? !this.assumed.has(formulaKey(negate(formula)));
  }

  assume(formula: Formula): void {
    if (!this.allows(formula)) this.abandon();
    if (decided(formula) === undefined) this.enter(assume(this.at, formula), formula);
  }

  /** Moves to a configuration whose path condition has gained `formula`. */
  enter(configuration: Configuration, formula: Formula): void {
    this.at = configuration;
    this.assumed.add(formulaKey(formula));
  }

  given(fact: Fact): void {
    this.premises = append(this.premises, fact);
  }

  conclude(head: Fact | Goal, { pc }: Configuration = this.at): void {
    // Up to the script's last choice, an earlier path has given the same clauses.
    if (this.choices.length < this.script.length) return;
    const { premises, writes } = this;
    this.output.clauses.push({ premises, constraints: pc, head, writes, steps: this.stepsWith({ kind: 'end' }) });
  }

  /** Concludes with one more premise, which later clauses of the path do not get. */
  concludeGiven(premise: Fact, head: Fact): void {
    const { premises } = this;
    this.given(premise);
    this.conclude(head);
    this.premises = premises;
  }

  record(event: StepEvent): void {
    this.steps = this.stepsWith(event);
  }

  private stepsWith(event: StepEvent): Chain<PathStep> {
    if (!this.output.keepsSteps) return undefined;
    const homes = [...this.homes];
    const exact = new Set(homes.flatMap(([id, home]) => (home.kind === 'exact' ? [id] : [])));
    const identities = new Map(homes.flatMap(([id, home]) => (home.kind === 'loose' ? [[id, home.identity]] : [])));
    for (const [id, identity] of this.methodIdentities) identities.set(id, identity);
    return append(this.steps, { ...event, at: this.at, premises: lengthOf(this.premises), exact, identities });
  }

  /** Packing or sharing one value may lead to the next in a chain. This keeps that within JavaScript's stack. */
  nested<Result>(work: () => Result): Result {
    if (++this.nesting > mostNested) throw new TooLarge('closures or cells are nested too deeply');
    const result = work();
    this.nesting--;
    return result;
  }

  freshIntegers({ fields }: Layout): Integer[] {
    return fields.map(({ arity }) => this.freshInteger(arity));
  }

  freshInteger(arity = 0): Integer {
    return unknownOf(`v${this.names++}`, arity);
  }

  freshStore(): Store {
    return storeAt(this.names++);
  }

  freshId(): number {
    this.at = { ...this.at, made: this.at.made + 1 };
    return this.at.made;
  }

  read(variable: StoreVariable): Integer {
    this.use([variable], []);
    return valueAt(this.store, variable);
  }

  write(variables: readonly StoreVariable[], values: readonly Integer[]): void {
    this.use(variables, variables);
    this.store = assigned(this.store, variables, values);
  }

  writeIn(regions: Iterable<string>): void {
    if (this.procedure) this.inventory.include(this.procedure.effects.writesIn, regions);
  }

  use(used: Iterable<StoreVariable>, written: Iterable<StoreVariable>): void {
    this.writes = this.writes.union(written);
    if (!this.procedure) return;
    this.inventory.include(this.procedure.effects.uses, used);
    this.inventory.include(this.procedure.effects.writes, written);
  }
}

export function assigned(store: Store, variables: readonly StoreVariable[], values: readonly Integer[]): Store {
  return updated(store, variables, (variable) => values[variables.indexOf(variable)] ?? valueAt(store, variable));
}
