import { outOfScope } from '../data/effects.js';
import { branch, type Code, type ForkNote, foreign, int, noValue, tuple, unary } from './code.js';

// Every revert carries its data, as bytes.

export function bytesCode(hex: string): Code {
  return tuple([int(hex.length / 2), int(BigInt(`0x0${hex}`))]);
}

export const noBytes = bytesCode('');

export function revertWith(data: Code): Code {
  return unary('revert', data);
}

export const panicSelector = 0x4e487b71n;
export const errorSelector = 0x08c379a0n;

export const panicCodes = {
  assertion: 0x01,
  overflow: 0x11,
  divisionByZero: 0x12,
  badEnum: 0x21,
  emptyPop: 0x31,
  badIndex: 0x32,
  tooMuchMemory: 0x41,
  zeroFunction: 0x51,
} as const;

export function panic(reason: keyof typeof panicCodes): Code {
  return revertWith(tuple([int(36), int((panicSelector << 256n) + BigInt(panicCodes[reason]))]));
}

/** Goes on where the condition holds, and otherwise does `failure`. */
export function ensure(condition: Code, failure: Code, fork?: ForkNote): Code {
  return branch(condition, noValue, failure, fork);
}

/** Ends the path, and makes the verdicts that it could affect unknown. No value comes of it. */
export function giveUp(construct: string): Code {
  return { kind: 'let', bound: foreign(outOfScope(construct)), body: revertWith(noBytes) };
}
