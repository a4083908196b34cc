import { addressesForKind, nameOfAccount, ownAddress } from '../addresses.js';
import type { Creation } from '../evm/protocol.js';
import type { Hex } from '../play/contract-play.js';
import type { Subject } from './subject.js';
import { addressLiteral, bytesLiteral, type Lines } from './text.js';

/** Solidity's words, and the names that a test gives to things of its own. */
const takenNames = new RegExp(
  `^(?:(?:u?int|bytes|u?fixed|callback|list|transaction)[\\dx]*|${`
    _ abi abstract addmod address after alias anonymous apply as assembly assert auto block blockhash bool break byte
    calldata case catch constant constructor continue contract copyof days default define delete do ecrecover else emit
    enum error ether event external fallback false final finney for function gasleft gwei hex hours if immutable
    implements import in indexed inline interface internal is keccak256 let library macro mapping match memory minutes
    modifier msg mulmod mutable new now null of override partial payable pragma private promise public pure receive
    reference relocatable require return returns revert sealed seconds selfdestruct sizeof static storage string struct
    super supports switch szabo this throw true try tx type typedef typeof unchecked unicode using var view virtual weeks
    wei while years
    NOTES account answer attacker awaitCallback call calls data expected isPanic items made note noted number ok origin
    reason reentered retryCreations someOrderLeaves start state stateOf step vm watch`
    .trim()
    .replace(/\s+/g, '|')})$`,
);

/** The accounts and the contracts of a test, by name. */
export class Cast {
  private readonly names = new Map<bigint, string>();
  private readonly accounts: bigint[] = [];

  constructor(
    private readonly subject: Subject,
    private readonly creations: ReadonlyMap<bigint, Creation>,
  ) {
    for (const address of this.contracts) {
      const name = subject.contractAt(address).name.replace(/^[A-Z]+(?![a-z])|^./, (start) => start.toLowerCase());
      const number = (address - ownAddress) % addressesForKind;
      this.give(address, number > 1n ? `${name}${number}` : name);
    }
  }

  /** P's. */
  get contracts(): bigint[] {
    return [ownAddress, ...this.creations.keys()];
  }

  /** The variable that holds a contract of P's, if the test can name its type. */
  instance(address: bigint): string | undefined {
    const isTyped = this.contracts.includes(address) && this.subject.canImport(this.subject.contractAt(address));
    return isTyped ? this.names.get(address) : undefined;
  }

  /** For a comment. */
  name(address: bigint): string {
    return this.names.get(address) ?? nameOfAccount(address) ?? `0x${address.toString(16)}`;
  }

  /** An expression of the type `address`. */
  address(address: bigint): string {
    if (this.instance(address)) return `address(${this.name(address)})`;
    const name = nameOfAccount(address);
    if (name !== undefined && !this.names.has(address)) {
      this.give(address, name);
      this.accounts.push(address);
    }
    return this.names.get(address) ?? addressLiteral(address);
  }

  bytes(data: Hex): string {
    return bytesLiteral(data, new Map(this.contracts.map((address) => [address, this.address(address)])));
  }

  /** The same, for code that runs in the deployed contract. */
  bytesInside(data: Hex): string {
    const known = new Map([[ownAddress, 'address(this)']]);
    for (const [address, creation] of this.creations) known.set(address, this.predict(address, creation, known));
    return bytesLiteral(data, known);
  }

  /** Of the accounts that have been used so far, and of the contracts. With no `deployer`, its own is set later. */
  declarations(deployer: bigint | undefined): Lines {
    const own = deployer === undefined ? undefined : `vm.computeCreateAddress(${this.address(deployer)}, 0)`;
    const known = new Map(this.contracts.map((address) => [address, this.address(address)]));
    return [
      ...this.accounts
        .toSorted((a, b) => (a < b ? -1 : 1))
        .map((address) => `address constant ${this.name(address)} = ${addressLiteral(address)};`),
      this.declare(ownAddress, own),
      ...[...this.creations].map(([address, creation]) =>
        this.declare(address, this.predict(address, creation, known)),
      ),
    ];
  }

  private declare(address: bigint, value: string | undefined): string {
    const type = this.instance(address) ? this.subject.contractAt(address).name : 'address';
    return `${type} ${this.name(address)}${value ? ` = ${type}(${value})` : ''};`;
  }

  private predict(address: bigint, { creator, nonce, salted }: Creation, known: ReadonlyMap<bigint, string>): string {
    if (!salted) return `vm.computeCreateAddress(${known.get(creator)}, ${nonce})`;
    const contract = this.subject.contractAt(address);
    const code = this.subject.canImport(contract)
      ? `type(${contract.name}).creationCode`
      : `vm.getCode("${contract.name}")`;
    const hash = `keccak256(abi.encodePacked(${code}, ${bytesLiteral(salted.arguments, known)}))`;
    return `vm.computeCreate2Address(bytes32(${bytesLiteral(salted.salt, known)}), ${hash}, ${known.get(creator)})`;
  }

  private give(address: bigint, name: string): void {
    const isTaken = takenNames.test(name) || this.subject.exports(name) || [...this.names.values()].includes(name);
    if (isTaken) this.give(address, `${name}_`);
    else this.names.set(address, name);
  }
}
