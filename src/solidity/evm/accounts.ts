import type { Reading } from '../play/contract-play.js';
import { Disagreement, showAddress } from './wording.js';

/** What P's code sees of O's accounts. The play says what, and this refuses what no chain could show. */
export class Accounts {
  /** The readings between the last move and the next. Each one of a balance serves once. */
  private readings: Reading[] = [];
  /** What O has added to each balance that was read since O could last write. */
  private readonly adjustments = new Map<bigint, bigint>();
  private readonly codeSizes = new Map<bigint, bigint>();
  /** Before Prague, the transaction's origin. */
  codeless: bigint | undefined;

  afterMove(readings: readonly Reading[]): void {
    this.readings = [...readings];
  }

  letBalancesChange(): void {
    this.adjustments.clear();
  }

  /** The machine reads a balance in order to add to it, and the bytecode does not. */
  beforePayment(account: bigint): void {
    const own = this.readings.filter(({ kind, address }) => kind === 'balance' && address === account);
    const firstAfter = own.findIndex(({ value }) => value !== own[0]?.value);
    const spent = firstAfter < 0 ? own : own.slice(0, firstAfter);
    this.readings = this.readings.filter((reading) => !spent.includes(reading));
  }

  balanceOf(account: bigint, held: bigint): bigint {
    const index = this.readings.findIndex(({ kind, address }) => kind === 'balance' && address === account);
    const read = index < 0 ? undefined : this.readings.splice(index, 1)[0]?.value;
    const adjustment = this.adjustments.get(account) ?? (read ?? held) - held;
    this.adjustments.set(account, adjustment);
    const balance = held + adjustment;
    if (balance < 0n || balance !== (read ?? balance))
      throw new Disagreement(`on the EVM ${showAddress(account)} has ${balance} wei, and not ${read}`);
    return balance;
  }

  /** `isCalledNext` says whether the next move is a call to the account, which then has code unless the play says not. */
  codeSizeOf(account: bigint, isCalledNext: boolean): bigint {
    const read = this.readings.find(({ kind, address }) => kind === 'code' && address === account)?.value;
    if (account === 0n || account === this.codeless) {
      if (read) throw new Disagreement(`on the EVM ${showAddress(account)} can have no code`);
      return 0n;
    }
    const size = read ?? (this.codeSizes.get(account) || (isCalledNext ? 1n : 0n));
    this.codeSizes.set(account, size);
    return size;
  }
}
