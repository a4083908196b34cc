// What the lowering leaves behind, so that the machine's moves, cells and variables can be read as Solidity's.

import type { ContractDefinition, VariableDeclaration } from 'solidity-ast';
import type { Span } from '../core/source.js';
import type { Binder } from '../core/term.js';
import type { Holding } from './lower/code.js';
import type { Compilation } from './project/compilation.js';
import type { Added } from './project/flags/members.js';
import type { Spans } from './project/spans.js';
import type { Types } from './read-type.js';
import type { Syntax } from './syntax.js';
import type { SolidityType } from './types.js';

/** What the user asked to have lowered. */
export interface Project {
  readonly compilation: Compilation;
  readonly contract: ContractDefinition;
  readonly added: Added;
  readonly syntax: Syntax;
  readonly types: Types;
  readonly spans: Spans;
}

export interface ContractModel extends Project, Meanings {
  /** The deployed contract, and then those that it can create. A contract's place here is its `kind`. */
  readonly contracts: readonly ContractDefinition[];
  readonly holdings: ReadonlyMap<Binder, Holding>;
  /** Whether it has a `transfer` or a `send`, to anyone. */
  readonly hasStipend: boolean;
}

/** Each but the last is by the name of a global of the program. */
export interface Meanings {
  readonly entries: ReadonlyMap<string, Entry>;
  readonly callees: ReadonlyMap<string, Callee>;
  readonly cells: ReadonlyMap<string, StateCell>;
  /** The compiler's `src` for each `assert`, by the span of its terms. */
  readonly asserts: ReadonlyMap<Span, string>;
}

/** One part of the tuple that a move carries. It is in the wire form. */
export interface Field {
  readonly role: Role;
  readonly name: string;
  readonly type: SolidityType;
  /** For `forced` and `forcedOn`. */
  readonly kind?: number;
  /** Whether O's symbolic moves have 0 here, because any other number only makes the call revert. */
  readonly isNeedless?: boolean;
}

export type Role =
  /** An argument, or in an answer a result. */
  | 'argument'
  | 'sender'
  | 'target'
  | 'ether'
  /** Only where it is not known from the text, as for a function value. */
  | 'selector'
  /** All the calldata, or all that is returned. */
  | 'data'
  /** Calldata after the arguments. */
  | 'extra'
  /** Ether that O forces on a kind of contract just before its move, and which one gets it if there may be several. */
  | 'forced'
  | 'forcedOn'
  /** `tx.origin` or a member of `block`, by its `name`. Only an outermost call's counts. */
  | 'circumstance'
  /** Whether an outermost call is part of the transaction before it. */
  | 'continues'
  /** Whether O answers with data that does not decode. */
  | 'malformed';

/** A way in for O, or an invariant. */
export interface Entry {
  readonly form: 'constructor' | 'function' | 'receive' | 'fallback' | 'view invariant' | 'expression invariant';
  /** For an `--invariant`, its text. */
  readonly name: string;
  readonly kind: number;
  readonly selector?: bigint;
  readonly fields: readonly Field[];
  readonly results: readonly Field[];
}

export type CallMode = 'call' | 'static' | 'stipend';

/** A call that P makes to an address of O's. */
export interface Callee {
  /** A function's name, or `call`, `staticcall`, `transfer` or `send`. */
  readonly name: string;
  readonly mode: CallMode;
  readonly selector?: bigint;
  readonly fields: readonly Field[];
  readonly results: readonly Field[];
}

export interface StateCell {
  /** Where there may be several contracts of its kind, it holds a map from each one's address. */
  readonly isByAddress?: boolean;
  /** `slot` is storage that assembly reaches. `own` is the lowering's bookkeeping, which no user has heard of. */
  readonly role: 'variable' | 'slot' | 'ether' | 'circumstance' | 'own';
  readonly name: string;
  /** It is held in the stored form. */
  readonly type: SolidityType;
  readonly kind: number;
  /** Left out for an immutable, and for what is not in the contract's state. */
  readonly store?: 'storage' | 'transient';
  readonly declaration?: VariableDeclaration;
  readonly slot?: bigint;
}
