import { termsRunBy } from '../core/named-code.js';
import type { ProofWording } from '../core/program.js';
import { type Declaration, isUnsupported } from '../core/term.js';
import { createdAddress, kindAt } from './addresses.js';

/** How the facts of a proof speak of a contract. */
export function proofWording(
  callsO: boolean,
  contracts: readonly { readonly name: string }[],
  declarations: readonly Declaration[],
): ProofWording {
  return {
    between: 'between transactions',
    always: callsO ? 'between transactions and in every callback' : 'between transactions',
    proviso: declarations.some(isViewPastScope) ? ' (while in scope)' : '',
    isInternal: (name) =>
      /\b(tmp|fst|snd|condition|result)\b|O's balances|has code|inside a call|count of kind/.test(name),
    isReserve: (name) => name.endsWith('address(this).balance'),
    wordFor: (number) => nameOfContract(number, contracts) ?? nameOfLimit(number),
  };
}

/** The clauses end where a view leaves the scope, and a proof may stand all the same. But on the EVM the view runs on. */
function isViewPastScope(declaration: Declaration): boolean {
  if (declaration.kind !== 'method' || !(declaration.isView || declaration.invariant)) return false;
  return termsRunBy(declaration.lambda).some(isUnsupported);
}

function nameOfContract(number: bigint, contracts: readonly { readonly name: string }[]): string | undefined {
  const kind = kindAt(number, contracts.length);
  if (kind === undefined) return undefined;
  return kind === 0 ? 'address(this)' : `${contracts[kind]?.name}#${number - createdAddress(kind, 0n)}`;
}

function nameOfLimit(number: bigint): string | undefined {
  const bits = number.toString(2);
  return /^(1{8})+$/.test(bits) ? `type(uint${bits.length}).max` : undefined;
}
