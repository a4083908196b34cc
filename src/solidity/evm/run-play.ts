import { isDeepStrictEqual } from 'node:util';
import { defaultSender, ownAddress } from '../addresses.js';
import type {
  Answer,
  ContractFailure,
  ContractMove,
  ContractPlay,
  ContractState,
  OpponentCall,
  Payment,
  Transaction,
} from '../play/contract-play.js';
import { Accounts } from './accounts.js';
import { AssertWatch } from './assert-watch.js';
import type { Binaries } from './binaries.js';
import { type Call, Chain, type Outcome, type Outside } from './chain.js';
import type { Reply } from './protocol.js';
import { compareStorage } from './storage.js';
import { Disagreement, showAddress, showData } from './wording.js';
import { wordOf } from './words.js';

/** Runs a play on the compiler's bytecode. Says how the EVM differs from it, or nothing if they agree. */
export async function runPlay(play: ContractPlay, binaries: Binaries): Promise<Reply> {
  const run = new StandIn(play, binaries);
  const { failure } = play;
  const disagreement =
    (await run.disagreement()) ??
    (failure?.kind === 'reentrancy'
      ? await compareWithOrder(run.chain, new StandIn({ ...play, ...failure.closest }, binaries))
      : undefined);
  return { disagreement, sightings: await run.chain.sightings() };
}

async function compareWithOrder(reentered: Chain, plain: StandIn): Promise<string | undefined> {
  const disagreement = await plain.disagreement();
  if (disagreement) return `with the calls made one after another, ${disagreement}`;
  const isSame = isDeepStrictEqual(await stateOf(reentered), await stateOf(plain.chain));
  return isSame ? 'on the EVM the calls leave the same state when they are made one after another' : undefined;
}

async function stateOf(chain: Chain): Promise<Map<string, bigint>> {
  const state = new Map<string, bigint>();
  for (const address of (await chain.contracts()).keys()) {
    state.set(`${address}`, await chain.etherAt(address));
    for (const [slot, word] of await chain.storageAt(address)) if (word !== 0n) state.set(`${address} ${slot}`, word);
  }
  return state;
}

/** Ends a run inside open calls, once all that the play says has happened. */
class Agreement extends Error {}

/** Plays O's moves, and holds P to its own. */
class StandIn implements Outside {
  chain!: Chain;
  private readonly accounts = new Accounts();
  private played = 0;
  private block: Transaction['block'] = {};

  constructor(
    private readonly play: ContractPlay,
    private readonly binaries: Binaries,
  ) {}

  async disagreement(): Promise<string | undefined> {
    try {
      await this.run();
      return undefined;
    } catch (thrown) {
      if (thrown instanceof Agreement) return undefined;
      if (thrown instanceof Disagreement) return thrown.message;
      throw thrown;
    }
  }

  private async run(): Promise<void> {
    const { binaries, play } = this;
    const watch = play.failure?.kind === 'assert' ? new AssertWatch(play.failure.src, binaries) : undefined;
    this.chain = await Chain.start({ binaries, definitions: play.definitions, outside: this, watch });
    await this.makeCalls(true);
    if (this.next) throw new Disagreement(`on the EVM no call is open at move ${this.played + 1}`);
    await this.checkEnd(play.failure);
  }

  async answer(call: Call): Promise<Outcome> {
    const hasCode = this.codeSizeOf(call.target) > 0n;
    if (call.ether > 0n) this.accounts.beforePayment(call.target);
    if (!hasCode && !this.isCalledNext(call.target)) return { kind: 'ret', data: '' };
    this.expectCall(call);
    const calledAt = this.played;
    await this.makeCalls(false);
    const { kind, data = '', forced } = this.takeAnswer();
    if (!hasCode && (this.played > calledAt + 1 || kind === 'revert' || data !== ''))
      throw new Disagreement(`on the EVM ${showAddress(call.target)} has no code to answer with`);
    await this.takeControl(forced);
    this.stopUnlessMore();
    return { kind, data };
  }

  balanceOf(account: bigint, held: bigint): bigint {
    return this.accounts.balanceOf(account, held);
  }

  codeSizeOf(account: bigint): bigint {
    return this.accounts.codeSizeOf(account, this.isCalledNext(account));
  }

  assertFailed(): void {
    if (!this.next) throw new Agreement();
  }

  private get next(): ContractMove | undefined {
    return this.play.moves[this.played];
  }

  private advance(): void {
    this.accounts.afterMove(this.next?.readings ?? []);
    this.played++;
  }

  private isCalledNext(account: bigint): boolean {
    return this.next?.player === 'P' && this.next.kind === 'call' && this.next.target === account;
  }

  /** Inside an open call, a play with no failure claims nothing past its last move. */
  private stopUnlessMore(): void {
    if (!this.next && !this.play.failure) throw new Agreement();
  }

  private async makeCalls(isOutermost: boolean): Promise<void> {
    for (let move = this.next; move?.player === 'O' && move.kind === 'call'; move = this.next) {
      if (isOutermost && (move.transaction || this.played === 0))
        this.startTransaction(move.transaction ?? { block: {} }, move.sender);
      this.expectAnswer(move, await this.makeCall(move));
    }
  }

  private async makeCall(move: OpponentCall): Promise<Outcome> {
    const isFirst = this.played === 0;
    this.advance();
    await this.takeControl(move.forced);
    if (move.sender === 0n || (await this.chain.isOwn(move.sender)))
      throw new Disagreement(`on the EVM nobody can call from ${showAddress(move.sender)}`);
    if (!isFirst && !(await this.chain.isOwn(move.target)))
      throw new Disagreement(`on the EVM there is no contract for the call of ${move.name}`);
    if (move.ether > 0n) this.needToWrite();
    this.stopUnlessMore();
    return isFirst ? this.chain.deploy(move) : this.chain.call(move);
  }

  private startTransaction({ origin, block }: Transaction, sender: bigint): void {
    for (const name of ['timestamp', 'number']) {
      if ((block[name] ?? Infinity) < (this.block[name] ?? 0n))
        throw new Disagreement(`on the EVM block.${name} cannot go back`);
    }
    this.block = { ...this.block, ...block };
    this.chain.startTransaction({ origin: origin ?? sender, block: this.block });
    this.accounts.codeless = this.chain.common.gteHardfork('prague') ? undefined : origin;
  }

  private async takeControl(forced: readonly Payment[]): Promise<void> {
    if (this.chain.mayWrite) this.accounts.letBalancesChange();
    for (const { to, amount } of forced) {
      if (amount > 0n) this.needToWrite();
      await this.chain.addEther(to, amount);
    }
  }

  private needToWrite(): void {
    if (!this.chain.mayWrite)
      throw new Disagreement('on the EVM no ether can be sent under staticcall, transfer or send');
  }

  private takeAnswer(): Answer {
    this.stopUnlessMore();
    const move = this.next;
    if (move?.player !== 'O' || move.kind === 'call') throw this.differs('the contract waits for an answer');
    this.advance();
    return move;
  }

  private expectCall(call: Call): void {
    const move = this.next;
    const isSame =
      move?.player === 'P' &&
      move.kind === 'call' &&
      (['sender', 'target', 'ether', 'data'] as const).every((part) => move[part] === call[part]);
    if (!isSame) throw this.differs(`the contract ${showCall(call)}`);
    this.advance();
  }

  private expectAnswer({ name }: OpponentCall, outcome: Outcome): void {
    const move = this.next;
    if (move?.player !== 'P' || move.kind !== outcome.kind || (move.data ?? outcome.data) !== outcome.data)
      throw this.differs(`${name} ${showOutcome(outcome)}`);
    this.advance();
  }

  private differs(happening: string): Disagreement {
    const { next: move, play } = this;
    if (move)
      return new Disagreement(
        `on the EVM ${happening}, but in the play ${move.player === 'P' ? 'it' : 'O'} ${move.kind === 'call' ? showCall(move) : showOutcome(move)}`,
      );
    return new Disagreement(
      `on the EVM ${happening}${play.failure?.kind === 'assert' ? ', and the assert is not seen to fail' : ''}`,
    );
  }

  private async checkEnd(failure: ContractFailure | undefined): Promise<void> {
    if (failure?.kind === 'assert') throw new Disagreement('on the EVM the assert is not seen to fail');
    if (failure && failure.kind !== 'reentrancy') {
      this.startTransaction(failure.transaction, defaultSender);
      this.accounts.afterMove(failure.readings);
      await this.takeControl(failure.forced);
    }
    await this.compareContracts(this.play.contracts);
    if (failure?.kind !== 'view') return;
    const { kind, data } = await this.chain.call(
      { sender: defaultSender, target: ownAddress, ether: 0n, data: failure.data },
      true,
    );
    if (kind === 'ret' && data !== wordOf(0n)) throw new Disagreement(`on the EVM ${failure.name} returns true`);
  }

  private async compareContracts(expected: readonly ContractState[]): Promise<void> {
    const found = await this.chain.contracts();
    if (found.size !== expected.length)
      throw new Disagreement(`the EVM ends with ${found.size} contracts, and not ${expected.length}`);
    for (const { address, definition, ether, ...state } of expected) {
      const binary = found.get(address);
      if (binary?.definition !== definition)
        throw new Disagreement(`the EVM ends with no such contract at 0x${address.toString(16)}`);
      const held = await this.chain.etherAt(address);
      if (held !== (ether ?? held))
        throw new Disagreement(`on the EVM ${binary.name} ends with ${held} wei, and not ${ether}`);
      compareStorage(binary.name, state, binary.storageLayout, await this.chain.storageAt(address));
    }
  }
}

function showCall({ target, ether, data }: Call): string {
  return `calls ${showAddress(target)} with ${ether} wei and ${showData(data)}`;
}

function showOutcome({ kind, data = '' }: Pick<Answer, 'kind' | 'data'>): string {
  return `${kind === 'ret' ? 'returns' : 'reverts with'} ${showData(data)}`;
}
