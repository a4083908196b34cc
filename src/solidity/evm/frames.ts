import type { Message } from '@ethereumjs/evm';
import type { Bytecode } from '../project/compilation.js';
import type { Binary } from './binaries.js';
import type { Panic } from './protocol.js';
import { hexOf, numberOf } from './words.js';

/** What a call, and all that it calls, may do. */
export interface Frame {
  readonly message: Message & { isCreate?: boolean };
  readonly isOnStipend: boolean;
  /** Undefined in a call to O. */
  readonly code?: Bytecode;
  /** The `src` of the user's code that jumped last. */
  lastPlace?: string;
}

/** `frames` are those that are open when an assert fails, the outermost first. */
export function panicIn(frames: readonly Frame[], binaryAt: ReadonlyMap<bigint, Binary>): Panic {
  const at = frames.findLastIndex(({ message }) => !message.isCreate && !message.delegatecall);
  const frame = frames[at];
  const isInner = frame && frames[at - 1]?.code;
  const last = frames.at(-1);
  const library = last?.message.delegatecall ? binaryAt.get(targetOf(last)) : undefined;
  return {
    isInCreation: frames.slice(at + 1).some(({ message }) => message.isCreate),
    innerCall: isInner && { target: targetOf(frame), selector: selectorOf(frame), isOnStipend: frame.isOnStipend },
    libraryCall: library && last && { definition: library.definition, selector: selectorOf(last) },
  };
}

function targetOf({ message }: Frame): bigint {
  return numberOf(message.codeAddress.bytes);
}

function selectorOf({ message }: Frame): string {
  return hexOf(message.data.subarray(0, 4));
}
