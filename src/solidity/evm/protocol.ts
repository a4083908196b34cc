import type { MessagePort } from 'node:worker_threads';
import type { ContractPlay } from '../play/contract-play.js';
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
}
