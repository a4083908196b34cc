import type { MessagePort } from 'node:worker_threads';
import type { ContractPlay, Hex } from '../play/contract-play.js';
import type { Binaries } from './binaries.js';

/** What the EVM's thread starts with. */
export interface Line {
  readonly port: MessagePort;
  /** One word, which is `busy` from when a request is sent until its reply is, or the thread has died. */
  readonly signal: Int32Array;
}

export const Signal = { idle: 0, busy: 1, dead: 2 } as const;

export interface Request {
  readonly play: ContractPlay;
  readonly binaries: Binaries;
}

export interface Reply {
  readonly disagreement: string | undefined;
  /** Left out if the EVM could not run. */
  readonly sightings?: Sightings;
}

/** What the EVM saw that a play does not say, and that a test on another chain needs. */
export interface Sightings {
  /** By the address in the play. A creator comes before what it creates. */
  readonly creations: ReadonlyMap<bigint, Creation>;
  /** The deployed contract's, as words, by the id of each declaration. */
  readonly immutables: ReadonlyMap<number, Hex>;
  /** By contract. */
  readonly slotsReadOnStipend: ReadonlyMap<bigint, ReadonlySet<bigint>>;
  readonly panic?: Panic;
}

export interface Creation {
  readonly creator: bigint;
  readonly nonce: bigint;
  /** Only with a salt. */
  readonly salted?: { readonly salt: Hex; readonly arguments: Hex };
}

/** Where the assert failed. */
export interface Panic {
  readonly isInCreation: boolean;
  /** The nearest call around it, if P made that, and so could hide its revert from O. */
  readonly innerCall?: { readonly target: bigint; readonly selector: Hex; readonly isOnStipend: boolean };
  /** If it is in a linked library. */
  readonly libraryCall?: { readonly definition: number; readonly selector: Hex };
}
