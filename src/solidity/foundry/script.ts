import { lastPrecompile, lonePrecompile } from '../addresses.js';
import type { Sightings } from '../evm/protocol.js';
import type { Circumstances, Payment, Reading, Transaction } from '../play/contract-play.js';
import { type Call, type Callback, callbacksIn, callsIn, isIdle } from './call-tree.js';
import type { Cast } from './cast.js';
import { setBlockField } from './cheat-codes.js';
import type { Literals } from './literals.js';
import { block, type Lines } from './text.js';

export interface ScriptSetting {
  readonly cast: Cast;
  readonly literals: Literals;
  readonly tree: readonly Call[];
  readonly ending: Circumstances | undefined;
  /** The index of the first move that is a step to be ordered. */
  readonly stepsFrom: number;
  readonly hasRandao: boolean;
  readonly slotsReadOnStipend: Sightings['slotsReadOnStipend'];
  readonly giftName: string;
  /** The statements that make a call, given an expression for it. The constructor has none. */
  make(call: Call, expression: string | undefined): Lines;
}

/** Writes O's moves as statements, and what O does in each of P's calls as a function. */
export class Script {
  readonly steps: (string | Lines)[] = [];
  /** The accounts that get the attacker's code. */
  private readonly attackers = new Set<bigint>();
  /** The accounts that at some time have no code. Theirs is set at each move where it matters. */
  private readonly changing: ReadonlySet<bigint>;
  /** The callbacks in which O does something, and those before them in the same call, which have to be counted. */
  readonly scripted: readonly Callback[];
  private readonly bodies = new Map<Callback, Lines>();

  constructor(private readonly setting: ScriptSetting) {
    const { tree, ending, stepsFrom } = setting;
    const calls = callsIn(tree);
    const callbacks = callbacksIn(tree);
    const readings = [...calls, ...callbacks, ...(ending ? [ending] : [])].flatMap((each) => each.readings);
    this.changing = new Set(
      readings.filter(({ kind, value }) => kind === 'code' && !value).map(({ address }) => address),
    );
    for (const each of callbacks) if (each.move.data !== '' || !isIdle(each)) this.attackers.add(each.move.target);
    // In another order, P may call an account that the play only names.
    if (stepsFrom < Infinity) for (const account of calls.flatMap(accountsOf)) this.attackers.add(account);
    for (const own of [0n, ...setting.cast.contracts]) this.attackers.delete(own);
    const counted = calls.flatMap((call) =>
      call.callbacks.slice(0, call.callbacks.findLastIndex((each) => !isIdle(each)) + 1),
    );
    this.scripted = callbacks.filter((each) => counted.includes(each) && this.attackers.has(each.move.target));
  }

  giveCode(): Lines {
    const steady = [...this.attackers].filter((account) => !this.changing.has(account));
    return steady.map((account) => `vm.etch(${this.setting.cast.address(account)}, attacker.code);`);
  }

  /** All that O does just before an outermost call, or before an invariant is checked. */
  lead(
    { transaction, forced }: { readonly transaction?: Transaction; readonly forced: readonly Payment[] },
    isStep = false,
  ): Lines {
    const { cast, hasRandao } = this.setting;
    const { origin, block: fields = {} } = transaction ?? {};
    return [
      ...(origin === undefined ? [] : [`origin = ${cast.address(origin)};`]),
      ...Object.entries(fields).map(([field, value]) =>
        setBlockField(field, field === 'coinbase' ? cast.address(value) : `${value}`, hasRandao),
      ),
      ...this.force(forced, isStep),
    ];
  }

  /** Makes O's accounts as P reads them. `next` is the callback that comes after. */
  arrange(readings: readonly Reading[], next?: Callback): Lines {
    const called: Reading[] = next ? [{ kind: 'code', address: next.move.target, value: 1n }] : [];
    const all = [...readings, ...called.filter(({ address }) => this.changing.has(address))];
    const first = all.filter(
      ({ kind, address }, index) =>
        all.findIndex((other) => other.kind === kind && other.address === address) === index,
    );
    return first.flatMap((reading) => this.arrangeOne(reading));
  }

  /** `mayWrite` is false under `staticcall`, `transfer` and `send`. */
  call(call: Call, mayWrite = true): Lines {
    const { cast, literals, stepsFrom } = this.setting;
    const { move, index, readings, callbacks } = call;
    const expression =
      index === 0
        ? undefined
        : `call(${cast.address(move.sender)}, ${cast.address(move.target)}, ${wei(move.ether)}, ${literals.calldata(move)})`;
    const making =
      expression && index >= stepsFrom && mayWrite
        ? [`step(${this.steps.push(expression)}); // ${move.name}`]
        : this.setting.make(call, expression);
    callbacks.forEach((callback, at) => {
      const isStep = index >= stepsFrom;
      if (this.scripted.includes(callback))
        this.bodies.set(callback, this.body(callback, callbacks.slice(at + 1), mayWrite, isStep));
    });
    const needsGas = callbacks.some(({ move, calls }) => move.mode === 'stipend' && calls.length > 0);
    return [
      ...this.arrange(readings, callbacks[0]),
      ...this.await(callbacks),
      ...(needsGas ? this.unmetered(making) : making),
    ];
  }

  /** For a call in which P's code runs on 2,300 gas. Even unmetered, that does not pay for the first look at a slot. */
  unmetered(lines: Lines): Lines {
    const { cast, slotsReadOnStipend } = this.setting;
    const warming = [...slotsReadOnStipend].flatMap(([contract, slots]) =>
      [...slots].map((slot) => `vm.load(${cast.address(contract)}, bytes32(uint256(${slot}))); // Warms the slot.`),
    );
    return [...warming, 'vm.pauseGasMetering();', ...lines, 'vm.resumeGasMetering();'];
  }

  /** To be asked once all calls are written. The first picks among the others. */
  callbackFunctions(): Lines[] {
    const { cast } = this.setting;
    const functions = this.scripted.map((callback, index) => [
      `/// ${this.describe(callback)}`,
      ...block(
        `function callback${index + 1}() internal returns (bool, bytes memory)`,
        this.bodies.get(callback) ?? [],
      ),
    ]);
    const cases = this.scripted.map(
      ({ move }, index) =>
        `if (expected == ${index + 1} && account == ${cast.address(move.target)}) return callback${index + 1}();`,
    );
    const choice = block(
      `function callback(address${cases.length > 0 ? ' account' : ''}) public returns (bool, bytes memory)`,
      [...(cases.length > 0 ? ['uint256 expected = noted("callback");'] : []), ...cases, 'return (true, "");'],
    );
    return [...functions, ['/// Whether an account that is called succeeds, and with what data.', ...choice]];
  }

  private body(callback: Callback, later: readonly Callback[], couldWrite: boolean, isStep: boolean): Lines {
    const { move, calls, answer } = callback;
    const mayWrite = couldWrite && move.mode === 'call';
    const isRefused = answer?.kind === 'revert';
    // A revert takes the payment back after the balance is set.
    const readings = callback.readings.map((reading) =>
      isRefused && reading.kind === 'balance' && reading.address === move.target
        ? { ...reading, value: reading.value + move.ether }
        : reading,
    );
    const awaiting = this.await(later);
    const [first] = calls;
    return [
      // The next call to an account must not be taken for this one again.
      ...((first ? this.await(first.callbacks) : awaiting).length === 0 ? ['awaitCallback(0);'] : []),
      ...calls.flatMap((call) => [...this.force(call.move.forced, isStep, true), ...this.call(call, mayWrite)]),
      ...this.force(answer?.forced ?? [], isStep, true),
      ...this.arrange(readings, later[0]),
      ...awaiting,
      `return (${!isRefused}, ${answer ? this.setting.literals.answer(answer) : '""'});`,
    ];
  }

  private await(callbacks: readonly Callback[]): Lines {
    const next = callbacks.find((callback) => this.scripted.includes(callback));
    return next ? [`awaitCallback(${this.scripted.indexOf(next) + 1});`] : [];
  }

  private arrangeOne({ kind, address, value }: Reading): Lines {
    if (kind === 'code' && (address === 0n || (this.attackers.has(address) && !this.changing.has(address)))) return [];
    const account = this.setting.cast.address(address);
    if (kind === 'balance') return [`vm.deal(${account}, ${wei(value)});`];
    const code = value === 0n ? '""' : this.attackers.has(address) ? 'attacker.code' : `new bytes(${value})`;
    return [`vm.etch(${account}, ${code});`];
  }

  /** No revert undoes `vm.deal`, so inside a call the ether really is sent. */
  private force(payments: readonly Payment[], isStep: boolean, isInCall = false): Lines {
    return payments.flatMap(({ to, amount }) => {
      if (amount === 0n) return [];
      const target = this.setting.cast.address(to);
      const lines = isInCall
        ? [`vm.deal(address(this), ${wei(amount)});`, `new ${this.setting.giftName}{value: ${wei(amount)}}(${target});`]
        : [`vm.deal(${target}, ${target}.balance + ${wei(amount)});`];
      return isStep ? [`step(${this.steps.push(lines)}); // forced ether`] : lines;
    });
  }

  private describe({ move: { sender, target, ether, data } }: Callback): string {
    const { cast } = this.setting;
    const what = data === '' ? `pays ${cast.name(target)} ${ether} wei` : `calls ${cast.name(target)}`;
    return `When ${cast.name(sender)} ${what}.`;
  }
}

export function wei(amount: bigint): string {
  return amount === 0n ? '0' : `${amount} wei`;
}

function accountsOf({ move }: Call): bigint[] {
  const given = move.arguments.flatMap((each) =>
    each.kind === 'address' || each.kind === 'contract' ? [each.value] : [],
  );
  return [move.sender, ...given].filter((account) => account > lastPrecompile && account !== lonePrecompile);
}
