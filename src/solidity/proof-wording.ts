import type { ProofWording } from '../core/program.js';
import { ownAddress } from './addresses.js';

/** How the facts of a proof speak of a contract. */
export function proofWording(callsO: boolean): ProofWording {
  return {
    between: 'between transactions',
    always: callsO ? 'between transactions and in every callback' : 'between transactions',
    isInternal: (name) => /\b(tmp|fst|snd|condition|result)\b|O's balances/.test(name),
    wordFor,
  };
}

function wordFor(number: bigint): string | undefined {
  if (number === ownAddress) return 'address(this)';
  const bits = number.toString(2);
  return /^(1{8})+$/.test(bits) ? `type(uint${bits.length}).max` : undefined;
}
