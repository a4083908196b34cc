import { createCustomCommon, Mainnet } from '@ethereumjs/common';
import { createEVM, EVM, EVMError, type EVMOpts, type EVMResult, type ExecResult, Message } from '@ethereumjs/evm';
import { Account, Address } from '@ethereumjs/util';
import { createdAddress, ownAddress } from '../addresses.js';
import type { Hex, Transaction } from '../play/contract-play.js';
import type { Bytecode } from '../project/compilation.js';
import type { AssertWatch } from './assert-watch.js';
import { type Binaries, type Binary, binaryOf, libraryAddress, linked, linksOf } from './binaries.js';
import { type Frame, panicIn } from './frames.js';
import type { Creation, Panic, Sightings } from './protocol.js';
import { Disagreement } from './wording.js';
import { bytesOf, hexOf, numberOf, wordOf } from './words.js';

export interface Call {
  readonly sender: bigint;
  readonly target: bigint;
  readonly ether: bigint;
  readonly data: Hex;
}

export interface Outcome {
  readonly kind: 'ret' | 'revert';
  readonly data: Hex;
}

/** Stands for every account that is not P's. */
export interface Outside {
  answer(call: Call): Promise<Outcome>;
  /** `held` is what the payments so far have left there. */
  balanceOf(account: bigint, held: bigint): bigint;
  codeSizeOf(account: bigint): bigint;
  /** The assert that is watched has failed. */
  assertFailed(): void;
}

type RunState = NonNullable<ExecResult['runState']>;
type Instruction = (state: RunState, usual: () => void | Promise<void>) => void | Promise<void>;

/** Each call starts with this much, and costs its caller nothing. It is only there to bound the memory. */
const gasForCall = 1n << 32n;
const stipend = 2300n;

const opcodes = {
  balance: 0x31,
  origin: 0x32,
  codeSize: 0x3b,
  load: 0x54,
  store: 0x55,
  jump: 0x56,
  jumpIf: 0x57,
  create: 0xf0,
  call: 0xf1,
  create2: 0xf5,
  revert: 0xfd,
};

/** The instructions that read the block, with their names in Solidity. */
const blockOpcodes: readonly (readonly [number, ...string[]])[] = [
  [0x3a, 'gasprice'],
  [0x41, 'coinbase'],
  [0x42, 'timestamp'],
  [0x43, 'number'],
  [0x44, 'prevrandao', 'difficulty'],
  [0x45, 'gaslimit'],
  [0x46, 'chainid'],
  [0x48, 'basefee'],
  [0x4a, 'blobbasefee'],
];

export interface ChainSetting {
  readonly binaries: Binaries;
  /** As in a play. */
  readonly definitions: readonly number[];
  readonly outside: Outside;
  readonly watch: AssertWatch | undefined;
}

/** The EVM, under the rules of the game: contracts get the addresses of a play, O is not code, and gas is free. */
export class Chain extends EVM {
  private readonly frames: Frame[] = [];
  /** What was last created at each address. A revert may have undone it since. */
  private readonly binaryAt = new Map<bigint, Binary>();
  private readonly slotsWritten = new Map<bigint, Set<bigint>>();
  private readonly creations = new Map<bigint, Creation>();
  private readonly slotsReadOnStipend = new Map<bigint, Set<bigint>>();
  private panic: Panic | undefined;
  private transaction: Required<Transaction> = { origin: 0n, block: {} };
  /** Where the creation that is starting goes. */
  private nextAddress = 0n;

  static async start(setting: ChainSetting): Promise<Chain> {
    const common = createCustomCommon({}, Mainnet, { hardfork: setting.binaries.evmVersion });
    // `createEVM` fills in the options that are left out, in place.
    const options: EVMOpts = { common, allowUnlimitedContractSize: true, allowUnlimitedInitCodeSize: true };
    await createEVM(options);
    return new Chain(options, setting);
  }

  private constructor(
    options: EVMOpts,
    private readonly setting: ChainSetting,
  ) {
    super(options);
    this._tx = { gasPrice: 0n, origin: addressOf(0n) };
    this.readFromPlay();
    this.limitStipend();
    if (setting.watch) this.watchAssert(setting.watch);
  }

  /** False under `staticcall`, `transfer` and `send`. */
  get mayWrite(): boolean {
    const frame = this.frames.at(-1);
    return !frame?.message.isStatic && !frame?.isOnStipend;
  }

  startTransaction(transaction: Required<Transaction>): void {
    this.transaction = transaction;
    this.transientStorage.clear();
  }

  /** Deploys the play's contract, after the libraries that it needs. */
  async deploy(call: Call): Promise<Outcome> {
    const binary = binaryOf(this.setting.binaries, this.setting.definitions[0]);
    await this.deployLibrariesOf(binary);
    return this.create(binary, { ...call, target: ownAddress });
  }

  call(call: Call, isStatic = this.frames.at(-1)?.message.isStatic ?? false): Promise<Outcome> {
    return this.send(call, { to: addressOf(call.target), isStatic });
  }

  /** Runs no code. */
  async addEther(address: bigint, amount: bigint): Promise<void> {
    const account = await this.accountAt(address);
    account.balance += amount;
    await this.stateManager.putAccount(addressOf(address), account);
  }

  async etherAt(address: bigint): Promise<bigint> {
    return (await this.accountAt(address)).balance;
  }

  /** Whether a contract of P's, or a library, is there. It is from the start of its constructor. */
  async isOwn(address: bigint): Promise<boolean> {
    return this.binaryAt.has(address) && (await this.accountAt(address)).nonce > 0n;
  }

  /** P's contracts, by address. */
  async contracts(): Promise<Map<bigint, Binary>> {
    const found = new Map<bigint, Binary>();
    for (const [address, binary] of this.binaryAt) {
      if (address !== libraryAddress(binary) && (await this.isOwn(address))) found.set(address, binary);
    }
    return found;
  }

  /** Each slot that was ever written, with what it holds now. */
  async storageAt(address: bigint): Promise<Map<bigint, bigint>> {
    const words = new Map<bigint, bigint>();
    for (const slot of this.slotsWritten.get(address) ?? []) {
      words.set(slot, numberOf(await this.stateManager.getStorage(addressOf(address), bytesOf(wordOf(slot)))));
    }
    return words;
  }

  async sightings(): Promise<Sightings> {
    const code = hexOf(await this.stateManager.getCode(addressOf(ownAddress)));
    const references = Object.entries(this.binaryAt.get(ownAddress)?.runtime.immutableReferences ?? {});
    const immutables = references.flatMap(([id, places]) =>
      places.map(({ start }) => [Number(id), code.slice(2 * start, 2 * start + 64)] as const),
    );
    const { creations, slotsReadOnStipend, panic } = this;
    return { creations, immutables: new Map(immutables), slotsReadOnStipend, panic };
  }

  private async accountAt(address: bigint): Promise<Account> {
    return (await this.stateManager.getAccount(addressOf(address))) ?? new Account();
  }

  private async deployLibrariesOf({ creation }: Binary): Promise<void> {
    for (const [library] of linksOf(creation, this.setting.binaries)) {
      const target = libraryAddress(library);
      if (this.binaryAt.has(target)) continue;
      await this.create(library, { sender: 0n, target, ether: 0n, data: '' });
      await this.deployLibrariesOf(library);
    }
  }

  private create(binary: Binary, call: Call): Promise<Outcome> {
    this.nextAddress = call.target;
    this.binaryAt.set(call.target, binary);
    return this.send({ ...call, data: linked(binary.creation, this.setting.binaries) + call.data }, {});
  }

  private async send({ sender, ether, data }: Call, how: { to?: Address; isStatic?: boolean }): Promise<Outcome> {
    await this.addEther(sender, ether);
    const message = new Message({
      ...how,
      caller: addressOf(sender),
      value: ether,
      data: bytesOf(data),
      gasLimit: gasForCall,
      // At depth 0 the EVM would end the transaction with the call.
      depth: this.frames.length + 1,
      createdAddresses: new Set(),
    });
    const { exceptionError, returnValue } = (await this.runCall({ message })).execResult;
    if (exceptionError) return { kind: 'revert', data: hexOf(returnValue) };
    return { kind: 'ret', data: how.to ? hexOf(returnValue) : '' };
  }

  protected override async _generateAddress(): Promise<Address> {
    return addressOf(this.nextAddress);
  }

  protected override async _executeCreate(message: Message): Promise<EVMResult> {
    // Gas is free, and so is storing the code.
    message.gasLimit = gasForCall;
    const result = this.frames.length === 0 ? await super._executeCreate(message) : await this.createForPlayer(message);
    result.execResult.executionGasUsed = 0n;
    return result;
  }

  private async createForPlayer(message: Message): Promise<EVMResult> {
    const { binary, kind } = this.createdBy(hexOf(message.data));
    let number = 1n;
    while (await this.isOwn(createdAddress(kind, number))) number++;
    this.nextAddress = createdAddress(kind, number);
    this.binaryAt.set(this.nextAddress, binary);
    await this.noteCreation(message, binary);
    if (message.salt) await this.useSalt(message);
    return super._executeCreate(message);
  }

  private async noteCreation({ caller, salt, data }: Message, binary: Binary): Promise<void> {
    const creator = numberOf(caller.bytes);
    // The nonce has already been counted up.
    const nonce = (await this.accountAt(creator)).nonce - 1n;
    const salted = salt && { salt: hexOf(salt), arguments: hexOf(data).slice(binary.creation.object.length) };
    this.creations.delete(this.nextAddress);
    this.creations.set(this.nextAddress, { creator, nonce, salted });
  }

  /** A salt serves once. The address that it really gives is marked as taken, and a second creation collides there. */
  private async useSalt(message: Message): Promise<void> {
    message.code = message.data;
    const real = await super._generateAddress(message);
    if (await this.stateManager.getAccount(real)) this.nextAddress = numberOf(real.bytes);
    else await this.stateManager.putAccount(real, new Account(1n));
  }

  private createdBy(code: Hex): { binary: Binary; kind: number } {
    const { binaries, definitions } = this.setting;
    for (const [kind, definition] of definitions.entries()) {
      const binary = binaryOf(binaries, definition);
      if (kind > 0 && code.startsWith(linked(binary.creation, binaries))) return { binary, kind };
    }
    throw new Disagreement('the EVM creates a contract of a kind that the play does not have');
  }

  protected override async _loadCode(message: Message): Promise<void> {
    const target = numberOf(message.codeAddress.bytes);
    if (this.getPrecompile(message.codeAddress) || (await this.isOwn(target))) return super._loadCode(message);
    if (message.delegatecall) throw new Disagreement('the EVM meets a delegatecall to an unknown account');
    const call = { sender: numberOf(message.caller.bytes), target, ether: message.value, data: hexOf(message.data) };
    // O's stand-in takes the place of a precompile.
    message.isCompiled = true;
    message.code = async () => {
      const { kind, data } = await this.inFrame(message, undefined, () => this.setting.outside.answer(call));
      const exceptionError = kind === 'revert' ? new EVMError(EVMError.errorMessages.REVERT) : undefined;
      return { executionGasUsed: 0n, returnValue: bytesOf(data), exceptionError };
    };
  }

  protected override async runInterpreter(message: Message & { isCreate?: boolean }): Promise<ExecResult> {
    const binary = this.binaryAt.get(
      numberOf((message.isCreate && message.to ? message.to : message.codeAddress).bytes),
    );
    // With no refund to start from, undoing a write of an earlier call would count as an error.
    const withGas = Object.create(message, { gasLimit: { value: gasForCall }, gasRefund: { value: gasForCall } });
    const code = message.isCreate ? binary?.creation : binary?.runtime;
    const result = await this.inFrame(message, code, () => super.runInterpreter(withGas));
    if (result.exceptionError?.error === EVMError.errorMessages.OUT_OF_GAS)
      throw new Disagreement('the EVM runs out of gas');
    return { ...result, executionGasUsed: 0n };
  }

  private async inFrame<Result>(
    message: Message,
    code: Bytecode | undefined,
    run: () => Promise<Result>,
  ): Promise<Result> {
    const isOnStipend = message.gasLimit === stipend || (this.frames.at(-1)?.isOnStipend ?? false);
    this.frames.push({ message, isOnStipend, code });
    const result = await run();
    this.frames.pop();
    return result;
  }

  /** Does nothing for an instruction that the fork lacks. */
  private replace(opcode: number, instruction: Instruction): void {
    const entry = this._opcodeMap[opcode];
    if (entry?.opcodeInfo.code !== opcode) return;
    const opHandler = (state: RunState): void | Promise<void> =>
      instruction(state, () => entry.opHandler(state, this.common));
    this._opcodeMap[opcode] = { ...entry, opHandler };
  }

  private readFromPlay(): void {
    const { outside } = this.setting;
    for (const [opcode, ...names] of blockOpcodes) {
      const given = (): bigint | undefined =>
        names.map((name) => this.transaction.block[name]).find((value) => value !== undefined);
      this.replace(opcode, ({ stack }) => stack.push(given() ?? 0n));
    }
    this.replace(opcodes.origin, ({ stack }) => stack.push(this.transaction.origin));
    this.readAccount(opcodes.balance, async (account) => outside.balanceOf(account, await this.etherAt(account)));
    this.readAccount(opcodes.codeSize, async (account) => outside.codeSizeOf(account));
  }

  private readAccount(opcode: number, read: (account: bigint) => Promise<bigint>): void {
    this.replace(opcode, async ({ stack }, usual) => {
      const account = BigInt.asUintN(160, stack.peek()[0] ?? 0n);
      if (await this.isOwn(account)) return usual();
      stack.pop();
      stack.push(await read(account));
    });
  }

  /** Whatever came before, 2,300 gas does not pay for a write, a payment or a creation. */
  private limitStipend(): void {
    const costly: Instruction = (_, usual) => {
      if (this.frames.at(-1)?.isOnStipend) throw new EVMError(EVMError.errorMessages.STATIC_STATE_CHANGE);
      return usual();
    };
    this.replace(opcodes.create, costly);
    this.replace(opcodes.create2, costly);
    this.replace(opcodes.call, (state, usual) => (state.stack.peek(3)[2] === 0n ? usual() : costly(state, usual)));
    this.replace(opcodes.store, (state, usual) => {
      noteSlot(this.slotsWritten, state);
      return costly(state, usual);
    });
    this.replace(opcodes.load, (state, usual) => {
      if (this.frames.at(-1)?.isOnStipend) noteSlot(this.slotsReadOnStipend, state);
      return usual();
    });
  }

  private watchAssert(watch: AssertWatch): void {
    const notePlace = ({ programCounter }: RunState): string | undefined => {
      const frame = this.frames.at(-1);
      // The counter is already past the instruction.
      if (frame?.code) frame.lastPlace = watch.placeOf(frame.code, programCounter - 1) ?? frame.lastPlace;
      return frame?.lastPlace;
    };
    for (const opcode of [opcodes.jump, opcodes.jumpIf]) {
      this.replace(opcode, (state, usual) => {
        notePlace(state);
        return usual();
      });
    }
    this.replace(opcodes.revert, (state, usual) => {
      const [offset, length] = state.stack.peek(2).map(Number);
      const data = length ? hexOf(state.memory.read(offset ?? 0, length)) : '';
      if (watch.isFailure(notePlace(state), data)) {
        this.panic = panicIn(this.frames, this.binaryAt);
        this.setting.outside.assertFailed();
      }
      return usual();
    });
  }
}

/** Adds the slot that the next instruction reads or writes. */
function noteSlot(slots: Map<bigint, Set<bigint>>, { interpreter, stack }: RunState): void {
  const address = numberOf(interpreter.getAddress().bytes);
  slots.set(address, (slots.get(address) ?? new Set<bigint>()).add(stack.peek()[0] ?? 0n));
}

function addressOf(value: bigint): Address {
  return new Address(bytesOf(value.toString(16).padStart(40, '0')));
}
