// The addresses of a play. Each one's name follows from its number, so no table of names has to go with a play.

/** The deployed contract's. */
export const ownAddress = 0xc0de_0000_0000_0000_0000_0000_0000_0000_0000_0000n;

/** Each kind of contract that P creates has this many addresses, in a row after `ownAddress`. */
export const addressesForKind = 0x1_0000n;

/** `kind` counts the contracts that the code can create, and `number` those of that kind. Both count from 1. */
export function createdAddress(kind: number, number: bigint): bigint {
  return ownAddress + BigInt(kind) * addressesForKind + number;
}

/** The kind of contract that has this address, or will have it. Undefined for an address of O's. */
export function kindAt(account: bigint, kinds: number): number | undefined {
  const kind = (account - ownAddress) / addressesForKind;
  const isCreated = kind >= 1n && kind < kinds && account !== createdAddress(Number(kind), 0n);
  return account === ownAddress || isCreated ? Number(kind) : undefined;
}

/** The addresses from 1 up to this one are precompiles, and so is `lonePrecompile`. */
export const lastPrecompile = 0x11n;
export const lonePrecompile = 0x100n;

/** The least addresses that a sender can have, so a counterexample with small numbers has these. */
export const accounts: readonly string[] = [
  'alice',
  'bob',
  'carol',
  'dave',
  'erin',
  'frank',
  'grace',
  'heidi',
  'ivan',
  'judy',
  'mallory',
  'olivia',
];

export const defaultSender = lastPrecompile + 1n;

/** Any other name is spelled out in the address itself, after this byte. */
const spelledMark = 0xacn;
const longestName = 19;

/** Undefined for a word that is too long, or is no name. */
export function accountNamed(name: string): bigint | undefined {
  if (accounts.includes(name)) return defaultSender + BigInt(accounts.indexOf(name));
  if (!/^[A-Za-z_][\w]*$/.test(name) || name.length > longestName) return undefined;
  return (spelledMark << 152n) | BigInt(`0x${Buffer.from(name).toString('hex')}`);
}

export function nameOfAccount(address: bigint): string | undefined {
  const name = Buffer.from(
    address
      .toString(16)
      .slice(2)
      .replace(/^(00)+/, ''),
    'hex',
  ).toString('latin1');
  return accounts[Number(address - defaultSender)] ?? (accountNamed(name) === address ? name : undefined);
}
