// A play of a contract with numbers alone, as plain data: what the EVM is to run, and a Foundry test is to repeat.

import type { StorageLayout } from '../project/compilation.js';

/** In hex, without `0x`. */
export type Hex = string;

export interface ContractPlay {
  /** The ids of the deployed contract's definition, and then of those it can create: `kind` in `createdAddress` is an index here. */
  readonly definitions: readonly number[];
  /** The first is the call of the constructor. */
  readonly moves: readonly ContractMove[];
  /** What fails after the last move, if anything does. */
  readonly failure?: ContractFailure;
  /**
   * Each contract of P's that exists at the end, with what its storage holds there. The deployed one comes first.
   * The end is after the `Circumstances` of a failure. Not looked at if the play ends inside a call.
   */
  readonly contracts: readonly ContractState[];
}

export type ContractMove = OpponentCall | PlayerCall | Answer;

interface MoveBase {
  /** What the code reads of O's accounts between this move and the next, in order. */
  readonly readings: readonly Reading[];
}

export interface OpponentCall extends MoveBase {
  readonly player: 'O';
  readonly kind: 'call';
  readonly sender: bigint;
  readonly target: bigint;
  readonly ether: bigint;
  /** A function's name, or `constructor`, `receive` or `fallback`. */
  readonly name: string;
  readonly arguments: readonly TypedValue[];
  /** The whole calldata. For the constructor, its encoded arguments. */
  readonly data: Hex;
  /** Ether that reaches P's contracts just before the call. */
  readonly forced: readonly Payment[];
  /** Only for an outermost call. Left out, the call is part of the transaction before it. */
  readonly transaction?: Transaction;
}

export interface PlayerCall extends MoveBase {
  readonly player: 'P';
  readonly kind: 'call';
  readonly sender: bigint;
  readonly target: bigint;
  readonly ether: bigint;
  readonly data: Hex;
  /** `stipend` is for `transfer` and `send`. */
  readonly mode: 'call' | 'static' | 'stipend';
}

export interface Answer extends MoveBase {
  readonly player: 'O' | 'P';
  readonly kind: 'ret' | 'revert';
  /** What is returned, or the revert's data. Undefined for an answer of O's that no code looks at. */
  readonly data: Hex | undefined;
  /** The same as values, where a function's type says what they are. */
  readonly values?: readonly TypedValue[];
  /** Ether that O forces on P's contracts just before it answers. */
  readonly forced: readonly Payment[];
}

export interface Payment {
  readonly to: bigint;
  readonly amount: bigint;
}

/** Only what the contract reads is given. */
export interface Transaction {
  readonly origin?: bigint;
  /** By their names in Solidity, such as `timestamp`, `number`, `coinbase`, `prevrandao` or `gasprice`. */
  readonly block: Readonly<Record<string, bigint>>;
}

export interface Reading {
  /** `code` is the length of the account's code. */
  readonly kind: 'balance' | 'code';
  readonly address: bigint;
  readonly value: bigint;
}

export type ContractFailure =
  /** An `assert`, by its `src` in the compiler's tree. It fails in the call that the last move leaves running. */
  | { readonly kind: 'assert'; readonly src: string; readonly text: string }
  /** After the last move, this view of the deployed contract returns false or reverts. */
  | ({ readonly kind: 'view'; readonly name: string; readonly data: Hex } & Circumstances)
  /** After the last move, this `--invariant` is false of the state in `contracts`. */
  | ({ readonly kind: 'expression'; readonly text: string } & Circumstances)
  | Reentrancy;

/** The play's last calls are re-entered, and leave a state that no order of the same calls, one after another, leaves. */
export interface Reentrancy {
  readonly kind: 'reentrancy';
  /** The index of the outermost call at which they start. The ether forced before it is not a step to be ordered. */
  readonly from: number;
  /** A whole play too: the same moves up to `from`, and then the order that ends closest. */
  readonly closest: Pick<ContractPlay, 'moves' | 'contracts'>;
  /** The variables that the two leave different, as the report names them. */
  readonly differing: readonly string[];
}

/** What O does between its last call and the check of an invariant. */
export interface Circumstances extends MoveBase {
  readonly forced: readonly Payment[];
  readonly transaction: Transaction;
}

export interface ContractState {
  readonly address: bigint;
  /** The id of its definition. */
  readonly definition: number;
  /** Undefined if the code does not keep track of it. */
  readonly ether: bigint | undefined;
  /** By the id of each variable's declaration. Constants, immutables and transient variables are left out. */
  readonly storage: ReadonlyMap<number, StoredValue>;
  /** The same for the constant slots that assembly uses, by their `astId` in a layout of their own. */
  readonly slots?: { readonly layout: StorageLayout; readonly storage: ReadonlyMap<number, StoredValue> };
}

/** A value type is its number: negative for a signed one, and for `bytesN` that of its N bytes. */
export type StoredValue =
  | { readonly kind: 'number'; readonly value: bigint }
  | { readonly kind: 'bytes'; readonly data: Hex }
  | { readonly kind: 'struct'; readonly members: readonly StoredValue[] }
  /** An index or a key that is not listed holds zeros. */
  | {
      readonly kind: 'array';
      readonly length: bigint;
      readonly items: readonly (readonly [index: bigint, item: StoredValue])[];
    }
  /** Each key is given as the bytes that are hashed with the slot. */
  | { readonly kind: 'mapping'; readonly items: readonly (readonly [key: Hex, item: StoredValue])[] }
  /** A function value, whose number on the machine is not the EVM's. */
  | { readonly kind: 'opaque' };

/** `type` is as Solidity source spells it outside the contract, such as `uint8`, `address payable`, `Bank.Kind` or `uint256[]`. */
export type TypedValue = { readonly type: string } & (
  | {
      readonly kind: 'integer' | 'bool' | 'address' | 'contract' | 'enum' | 'fixedBytes' | 'function';
      readonly value: bigint;
    }
  /** A user's value type. */
  | { readonly kind: 'wrapped'; readonly inner: TypedValue }
  | { readonly kind: 'bytes' | 'string'; readonly data: Hex }
  | { readonly kind: 'array' | 'fixedArray' | 'struct'; readonly items: readonly TypedValue[] }
);
