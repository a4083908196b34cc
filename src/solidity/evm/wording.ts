import { nameOfAccount, ownAddress } from '../addresses.js';
import type { Hex } from '../play/contract-play.js';

/** Ends a run at the first thing that the EVM does otherwise than the play. Its message is the sentence for the user. */
export class Disagreement extends Error {}

export function showAddress(address: bigint): string {
  return address === ownAddress ? 'the contract' : (nameOfAccount(address) ?? `0x${address.toString(16)}`);
}

const mostDigits = 8 + 2 * 64;

export function showData(data: Hex): string {
  if (data === '') return 'no data';
  return data.length > mostDigits ? `0x${data.slice(0, mostDigits)}… (${data.length / 2} bytes)` : `0x${data}`;
}
