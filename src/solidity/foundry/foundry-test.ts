import { refuse } from '../../core/diagnostic.js';
import { defaultSender, ownAddress } from '../addresses.js';
import { runOnEvm } from '../evm/confirm.js';
import type { Sightings } from '../evm/protocol.js';
import type { Circumstances, ContractFailure, ContractPlay, OpponentCall, Reentrancy } from '../play/contract-play.js';
import type { Compilation } from '../project/compilation.js';
import { Spans } from '../project/spans.js';
import { type Call, callsIn, callTree } from './call-tree.js';
import { Cast } from './cast.js';
import { declareCheatCodes } from './cheat-codes.js';
import { Harness } from './harness.js';
import { Literals } from './literals.js';
import { compareOrders, orderFunctions } from './orders.js';
import { PanicWatch } from './panic-watch.js';
import { Script, wei } from './script.js';
import { namesIn, Subject } from './subject.js';
import {
  type Needs,
  type OwnNames,
  type Parts,
  supportContracts,
  supportFunctions,
  supportVariables,
  usedParts,
} from './support.js';
import { block, type Lines, oneLine, paragraphs, quoted } from './text.js';

/**
 * A Foundry test that makes O's moves of a play. It fails if they lead to the play's failure, and for no other reason:
 * on a fixed contract any call may revert, and P's calls may be others. Throws an `InputError` if no test can say that.
 */
export function foundryTest(play: ContractPlay, compilation: Compilation): string {
  const subject = new Subject(compilation, play.definitions);
  const { sightings, disagreement } = runOnEvm(play, compilation);
  if (!sightings) return cannotWrite(subject, `${disagreement}`);
  return new TestWriter(play, subject, sightings).file();
}

function cannotWrite({ compilation, deployed }: Subject, reason: string): never {
  const span = new Spans(compilation).of(deployed.nameLocation ?? deployed.src);
  return refuse('client', span, `No Foundry test can be written: ${reason}.`);
}

const beforeParis = ['constantinople', 'petersburg', 'istanbul', 'berlin', 'london'];
const beforePrague = [...beforeParis, 'paris', 'shanghai', 'cancun'];

class TestWriter {
  private readonly failure: ContractFailure | undefined;
  private readonly ending: Circumstances | undefined;
  private readonly names: OwnNames;
  private readonly tree: readonly Call[];
  private readonly construction: OpponentCall;
  private readonly cast: Cast;
  private readonly literals: Literals;
  private readonly script: Script;
  private readonly harness: Harness | undefined;
  private readonly watch: PanicWatch | undefined;
  /** The innermost call that is open when an assert fails. */
  private readonly failing: Call | undefined;
  /** Whether the constructor is given nothing and does nothing to O, so that no fix would make it revert. */
  private readonly isPlainlyDeployed: boolean;
  private readonly hasOrigin: boolean;

  constructor(
    play: ContractPlay,
    private readonly subject: Subject,
    private readonly sightings: Sightings,
  ) {
    const { failure, moves, contracts } = play;
    const { evmVersion } = subject.compilation;
    this.failure = failure;
    this.ending = failure && 'transaction' in failure ? failure : undefined;
    this.names = ownNames(subject);
    this.tree = callTree(moves, beforePrague.includes(evmVersion));
    const [first = cannotWrite(subject, 'the play has no move')] = this.tree;
    const construction = first.move;
    this.construction = construction;
    this.cast = new Cast(subject, sightings.creations);
    this.literals = new Literals(subject, this.cast);
    if (!subject.canImport(subject.deployed))
      cannotWrite(subject, 'the file does not import this contract by its name');
    this.failing = failure?.kind === 'assert' ? callsIn(this.tree).findLast(({ isOpen }) => isOpen) : undefined;
    this.isPlainlyDeployed =
      construction.data === '' &&
      construction.ether === 0n &&
      construction.forced.length === 0 &&
      moves[1]?.kind === 'ret';
    const transactions = [...this.tree.map(({ move }) => move.transaction), this.ending?.transaction];
    this.hasOrigin = transactions.some((transaction) => transaction?.origin !== undefined);
    const { cast, literals, tree, ending, names } = this;
    this.script = new Script({
      cast,
      literals,
      tree,
      ending,
      stepsFrom: failure?.kind === 'reentrancy' ? failure.from : Infinity,
      hasRandao: !beforeParis.includes(evmVersion),
      slotsReadOnStipend: sightings.slotsReadOnStipend,
      giftName: names.gift,
      make: (call, expression) => this.make(call, expression),
    });
    if (this.failing) {
      const isOutermost = this.failing === tree.at(-1);
      const { script, message } = this;
      this.watch = new PanicWatch({ subject, cast, script, message, isOutermost, spyName: names.spy }, sightings.panic);
    }
    if (failure?.kind !== 'expression') return;
    const { immutables } = sightings;
    const storage = contracts[0]?.storage ?? new Map();
    const expression = failure.text;
    this.harness = new Harness({ subject, cast, name: names.harness, expression, construction, immutables, storage });
  }

  file(): string {
    const code = paragraphs([...this.contracts(), this.harness?.contract() ?? []]).join('\n');
    const imported = [...namesIn(code)].filter((name) => this.subject.exports(name) && name !== 'vm').sort();
    const lines = paragraphs([
      ['// SPDX-License-Identifier: UNLICENSED', `pragma solidity ^0.8.${this.literals.hasEncodeCall ? 13 : 0};`],
      [`import {${imported.join(', ')}} from ${quoted(this.subject.compilation.importPath)};`],
      declareCheatCodes(code, this.names.vm),
      [code],
    ]);
    return `${lines.join('\n')}\n`;
  }

  /** The test's contract, and those that it needs. */
  private contracts(): Lines[] {
    const own = this.functions();
    const needs = this.needs();
    const [variables, functions, contracts] = [
      supportVariables(needs),
      supportFunctions(needs),
      supportContracts(needs),
    ];
    const used = usedParts(own.flat(), { ...variables, ...functions, ...contracts });
    const among = (parts: Parts): Lines[] =>
      Object.entries(parts).flatMap(([name, part]) => (used.has(name) ? [part] : []));
    const isPredicted = !this.isPlainlyDeployed || this.sightings.creations.size > 0;
    const declarations = this.cast.declarations(isPredicted ? this.construction.sender : undefined);
    const body = paragraphs([[...declarations, ...among(variables).flat()], ...own, ...among(functions)]);
    return [[...this.heading(), ...block(`contract ${this.names.test}`, body)], ...among(contracts)];
  }

  private needs(): Needs {
    const { scripted } = this.script;
    return {
      names: this.names,
      prank: this.prank('sender'),
      sendsEther: callsIn(this.tree).some(({ move }) => move.ether > 0n),
      awaitsCallbacks: scripted.length > 0,
      comparesOrders: this.failure?.kind === 'reentrancy',
      isAttackerOnStipend: scripted.some(({ move }) => move.mode === 'stipend'),
    };
  }

  private heading(): Lines {
    const { failure } = this;
    if (!failure) return ['/// Written by holi. Nothing fails in this play.'];
    if (failure.kind !== 'reentrancy')
      return [`/// Written by holi. It fails while these calls break ${plain(claimOf(failure))}.`];
    const order = callTree(failure.closest.moves, false).filter(({ index }) => index >= failure.from);
    return [
      '/// Written by holi. It fails while these calls, made inside each other, leave a state that no plain order of them leaves.',
      `/// The closest order was: ${order.map(({ move }) => `${move.name} from ${this.cast.name(move.sender)}`).join(', ')}.`,
    ];
  }

  private functions(): Lines[] {
    const { script, failure, cast } = this;
    const test = this.testFunctions();
    const hasOrders = failure?.kind === 'reentrancy';
    const contracts = cast.contracts.map((address) => cast.address(address));
    return [
      ...test,
      ...(script.scripted.length > 0 || hasOrders ? script.callbackFunctions() : []),
      ...(hasOrders ? orderFunctions(script.steps, contracts) : []),
      ...this.literals.lists,
    ];
  }

  /** Forge runs a test as one transaction. Where transient storage would show that, each gets a call of its own. */
  private testFunctions(): Lines[] {
    const { failure, script } = this;
    const opening = [
      ...(failure?.kind === 'reentrancy' ? ['vm.record();'] : []),
      ...(this.harness?.sums.length ? ['vm.startMappingRecording();'] : []),
      ...script.giveCode(),
    ];
    const transactions = this.transactions();
    const head = `function test_${failure ? testNames[failure.kind] : 'play'}() external`;
    const hasTransient = this.subject.mentions(/\b(transient|tstore)\b/);
    if (transactions.length < 2 || !hasTransient) {
      // A project may have forge run each call as a transaction, which has its own storage, fees and cold accounts.
      const isFragile = hasTransient || this.needsOneTransaction;
      const setting = isFragile ? ['/// forge-config: default.isolate = false'] : [];
      return [[...setting, ...block(head, [...opening, ...transactions.flat()])]];
    }
    const calls = transactions.map((_, index) => `this.transaction${index + 1}();`);
    return [
      ['/// forge-config: default.isolate = true', ...block(head, [...opening, ...calls])],
      ...transactions.map((lines, index) => block(`function transaction${index + 1}() external`, lines)),
    ];
  }

  private get needsOneTransaction(): boolean {
    return this.needs().isAttackerOnStipend || this.subject.mentions(/\.(gasprice|basefee)\b/);
  }

  private transactions(): Lines[] {
    const { failure, script, ending } = this;
    const from = failure?.kind === 'reentrancy' ? failure.from : Infinity;
    const transactions: string[][] = [];
    for (const call of this.tree.filter(({ index }) => index <= from)) {
      if (call.move.transaction || call.index === 0) transactions.push([]);
      transactions.at(-1)?.push(...script.lead(call.move), ...(call.index < from ? script.call(call) : []));
    }
    if (ending) transactions.push([...script.lead(ending), ...script.arrange(ending.readings)]);
    transactions.at(-1)?.push(...this.verdict());
    return transactions;
  }

  private verdict(): Lines {
    const { failure, cast } = this;
    if (!failure) return [];
    if (failure.kind === 'assert') return this.watch?.verdict() ?? [];
    const own = cast.address(ownAddress);
    const guard = this.isPlainlyDeployed
      ? []
      : [`if (${own}.code.length == 0) return; // The constructor has refused.`];
    if (failure.kind === 'reentrancy') return [...guard, ...compareOrders(this.reentered(failure), this.message)];
    const view =
      failure.kind === 'view'
        ? `${cast.name(ownAddress)}.${failure.name}`
        : `${this.names.harness}(payable(${own})).${this.harness?.view}`;
    return [...guard, this.prank(cast.address(defaultSender)), `require(${view}(), ${this.message});`];
  }

  private reentered({ from }: Reentrancy): Lines {
    return this.tree
      .filter(({ index }) => index >= from)
      .flatMap((call) => [...(call.index > from ? this.script.lead(call.move, true) : []), ...this.script.call(call)]);
  }

  private get message(): string {
    const { failure } = this;
    if (failure?.kind !== 'reentrancy') return quoted(failure ? `${claimOf(failure)} fails` : '');
    return quoted(`re-entrancy changes ${failure.differing.join(', ')}`);
  }

  private prank(sender: string): string {
    return `vm.prank(${sender}${this.hasOrigin ? ', origin' : ''});`;
  }

  private make(call: Call, expression: string | undefined): Lines {
    const { watch } = this;
    if (!watch || call !== this.failing) return expression ? [`${expression};`] : this.deploy(undefined);
    return watch.around(expression ? [watch.judge(expression)] : this.deploy(watch.judge('reason')));
  }

  private deploy(onRevert: string | undefined): Lines {
    const { cast, harness, construction, subject } = this;
    if (!this.literals.canWrite(construction.arguments))
      cannotWrite(subject, 'the constructor takes a function, or a type that its file does not import by name');
    const sender = cast.address(construction.sender);
    const { ether } = construction;
    const values = harness?.takesDummy ? 'true' : this.literals.all(construction.arguments);
    const creation = `new ${harness ? this.names.harness : subject.deployed.name}${ether > 0n ? `{value: ${wei(ether)}}` : ''}(${values})`;
    if (this.isPlainlyDeployed) return [this.prank(sender), `${cast.name(ownAddress)} = ${creation};`];
    return [
      ...(ether > 0n ? [`vm.deal(${sender}, ${sender}.balance + ${wei(ether)});`] : []),
      this.prank(sender),
      ...(onRevert
        ? block(`try ${creation} {} catch (bytes memory reason)`, [onRevert])
        : [`try ${creation} {} catch {}`]),
    ];
  }
}

const testNames = { assert: 'assertion', view: 'invariant', expression: 'invariant', reentrancy: 'reentrancy' };

function ownNames(subject: Subject): OwnNames {
  const { name } = subject.deployed;
  return {
    test: subject.unused(`${name}Test`),
    harness: subject.unused(`${name}Harness`),
    vm: subject.unused('Vm'),
    attacker: subject.unused('Attacker'),
    gift: subject.unused('Gift'),
    spy: subject.unused('Spy'),
  };
}

function claimOf(failure: Exclude<ContractFailure, Reentrancy>): string {
  return failure.kind === 'view' ? `${failure.name}()` : oneLine(failure.text);
}

/** In a doc comment, `@` would start a tag. */
function plain(text: string): string {
  return `\`${text.replaceAll('@', '(at)')}\``;
}
