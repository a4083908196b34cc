import type { ContractDefinition, Expression, InlineAssembly, Statement } from 'solidity-ast';
import type { Span } from '../../core/source.js';
import type { Callee, Entry, Meanings, Project, StateCell } from '../model.js';
import type { Hex } from '../play/contract-play.js';
import type { Code, Global, Method } from './code.js';
import type { Operand } from './operand.js';
import type { Scope } from './scope.js';

/**
 * Something that the code does, and that other code must then provide for. A contract that never reads a balance
 * needs no cell for its ether, and O gets no choice of forcing any. See `lowerContract`.
 */
export type Feature =
  | `msg.${'sender' | 'value' | 'sig' | 'data'}`
  | `circumstance ${string}`
  /** It reads its own balance, or sends ether. */
  | 'ether'
  | "O's balances"
  | "O's code"
  | 'calls O'
  | 'calls itself'
  /** It has a `try` or a low-level call. */
  | 'catches'
  | 'revert data'
  /** Assembly reads the data of a call that its block did not make. */
  | 'return data'
  | 'restricted calls'
  | 'stipend'
  /** It makes an address of a number that may be a precompile's. */
  | 'precompiles'
  | 'decodes addresses'
  | `transient ${string}`
  /** A function calls itself. */
  | `recursive ${number}`
  | `slot ${string}`
  | `dirty ${string}`
  | `creates ${number}`
  | `several of ${number}`
  | `pointer to ${number}`;

/** A contract whose code is being lowered. Inherited code is lowered for each, as its virtual calls differ. */
export interface Unit {
  readonly contract: ContractDefinition;
  /** 0 for the deployed contract. See `ContractModel.contracts`. */
  readonly kind: number;
  /** Whether this copy of the code runs for an invariant, during which O makes no move. */
  readonly isChecking: boolean;
}

/** The functions that modules all over the lowering need, and that need them all. */
export interface Lowerers {
  evaluate(scope: Scope, node: Expression): Operand;
  execute(scope: Scope, node: Statement): Code;
  /** See `blockGivingSlot`. */
  slotGivenBy(scope: Scope, node: InlineAssembly): Operand;
}

/** One pass over a contract: the globals made so far, and the features met. */
export class Lowering implements Meanings {
  readonly entries = new Map<string, Entry>();
  readonly callees = new Map<string, Callee>();
  readonly cells = new Map<string, StateCell>();
  readonly asserts = new Map<Span, string>();
  /** The data of the hashes that were worked out from the text. */
  readonly hashed = new Set<Hex>();
  readonly used = new Set<Feature>();
  readonly contracts: ContractDefinition[];
  private readonly byKey = new Map<string, Global>();
  private readonly names = { cells: new Set<string>(), others: new Set<string>() };
  private readonly waiting: (() => void)[] = [];

  constructor(
    readonly project: Project,
    /** What the passes before this one met. */
    private readonly known: ReadonlySet<Feature>,
    readonly lowerers: Lowerers,
  ) {
    const created = this.all('creates').map((id) => project.syntax.get(Number(id), 'ContractDefinition'));
    this.contracts = [project.contract, ...created];
  }

  get globals(): Global[] {
    return [...this.byKey.values()];
  }

  use(feature: Feature): void {
    this.used.add(feature);
  }

  has(feature: Feature): boolean {
    return this.known.has(feature);
  }

  /** Whether the contract may go on after a call of its own code has failed. */
  get catchesItself(): boolean {
    return this.has('catches') && this.has('calls itself');
  }

  /** What follows these words in the known features. */
  all(words: 'circumstance' | 'transient' | 'slot' | 'creates' | 'pointer to'): string[] {
    return [...this.known].flatMap((feature) => (feature.startsWith(words) ? feature.slice(words.length + 1) : []));
  }

  /** Whether there is never more than one contract of a kind. Its variables then need no maps, and proofs are easier. */
  isSingle(kind: number): boolean {
    return !this.has(`several of ${this.contracts[kind]?.id ?? -1}`);
  }

  /** For each `new` that is lowered. `runsOnce` says whether a play passes it at most once. */
  kindOfCreated(contract: ContractDefinition, runsOnce: boolean): number {
    if (!runsOnce || this.used.has(`creates ${contract.id}`)) this.use(`several of ${contract.id}`);
    this.use(`creates ${contract.id}`);
    if (!this.contracts.includes(contract)) this.contracts.push(contract);
    return this.contracts.indexOf(contract);
  }

  units(isChecking = false): Unit[] {
    return this.contracts.map((contract, kind) => ({ contract, kind, isChecking }));
  }

  span({ src }: { readonly src: string }): Span {
    return this.project.spans.of(src);
  }

  /** The one global with this key. `make` is given a name that no other has. */
  global(key: string, wish: string, make: (name: string) => Global): Global {
    const made = this.byKey.get(key);
    if (made) return made;
    // A variable and its getter have one name.
    const names = this.names[key.startsWith('cell ') ? 'cells' : 'others'];
    let name = wish;
    for (let number = 2; names.has(name); number++) name = `${wish}'${number}`;
    names.add(name);
    const global = make(name);
    this.byKey.set(key, global);
    return global;
  }

  /** Its code is built later, so that methods can call each other. */
  method(key: string, wish: string, details: Omit<Method, 'kind' | 'name'>, build: () => Code): Global {
    return this.global(key, wish, (name) => {
      const method: Method = { kind: 'method', name, ...details };
      this.waiting.push(() => {
        method.lambda = build();
      });
      return method;
    });
  }

  buildMethods(): void {
    for (let build = this.waiting.shift(); build; build = this.waiting.shift()) build();
  }
}
