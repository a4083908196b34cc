// Addresses: whose they are, their ether and their code.

import { addressesForKind, createdAddress, ownAddress } from '../addresses.js';
import { canSend, etherForcedAside, readBalance, readCodeSize, whichContract } from '../data/effects.js';
import type { SolidityType } from '../types.js';
import { address, boolean, uint256 } from '../types.js';
import type { Code } from './code.js';
import {
  all,
  branch,
  first,
  foreign,
  given,
  int,
  named,
  no,
  not,
  numberIn,
  op,
  read,
  some,
  within,
  yes,
} from './code.js';
import { storedZero } from './layout.js';
import type { Lowering, Unit } from './lowering.js';
import type { Place } from './places.js';
import { itemPlace } from './places.js';
import { ensure, noBytes, revertWith } from './reverts.js';
import type { Scope } from './scope.js';
import { existenceGlobal, isUnrestricted, livePlace, ownPlace, statePlace } from './state.js';

/** There is less than this much in the world. */
const mostEther = (1n << 128n) - 1n;
const amounts = [0n, mostEther] as const;
const mostCode = 24_576n;

export function onlyAddress(kind: number): Code {
  return int(kind === 0 ? ownAddress : createdAddress(kind, 1n));
}

export function isOfKind(kind: number, account: Code, isSingle = kind === 0): Code {
  if (isSingle) return op(account, '==', onlyAddress(kind));
  return within(account, [createdAddress(kind, 1n), createdAddress(kind, addressesForKind - 1n)]);
}

/** For an address that O calls from. */
export function takeAsSender({ builder, lowering: { contracts } }: Scope, account: Code): void {
  const isOutside =
    contracts.length === 1
      ? op(account, '!=', int(ownAddress))
      : some([op(account, '<', int(ownAddress)), op(account, '>', int(createdAddress(contracts.length, 0n)))]);
  builder.run(given(all([op(account, '>', no), isOutside])));
  builder.run(foreign(canSend, account));
}

export function isKnownToBeOs({ lowering, context }: Scope, account: Code): boolean {
  // Where no code reads the sender, a 0 stands in its place.
  return account === context.sender && account !== no && !lowering.has('calls itself');
}

/** Builds a case for each kind of contract of P's that may be at this address, and one for O. */
export function byOwner(scope: Scope, account: Code, ours: (unit: Unit, self: Code) => Code, theirs: () => Code): Code {
  const { builder, lowering, context, unit } = scope;
  if (account === context.self) return builder.bind(ours(unit, account));
  const from = ([first, ...rest]: readonly Unit[]): Code =>
    first
      ? builder.choose(
          isOfKind(first.kind, account, lowering.isSingle(first.kind)),
          () => ours(first, contractAt(scope, first.kind, account)),
          () => from(rest),
          { sides: [first.kind === 0 ? 'this contract' : `a ${first.contract.name}`, 'another address'] },
        )
      : theirs();
  return builder.bind(from(isKnownToBeOs(scope, account) ? [] : lowering.units(unit.isChecking)));
}

/** The same address, but a number and no symbol, so that the contract's variables are at a plain key. */
export function contractAt({ builder, lowering }: Scope, kind: number, account: Code): Code {
  if (lowering.isSingle(kind)) return onlyAddress(kind);
  return builder.bind(first(foreign(whichContract(kind), account, read(named(existenceGlobal(lowering, kind))))));
}

export function etherPlace(lowering: Lowering, kind: number, self: Code): Place {
  return statePlace(lowering, 'ether', { role: 'ether', name: 'address(this).balance', type: uint256, kind }, self);
}

function etherOf({ builder, lowering }: Scope, kind: number, self: Code): Code {
  lowering.use('ether');
  const known = builder.bind(etherPlace(lowering, kind, self).read, amounts);
  if (lowering.isSingle(kind)) return known;
  return builder.bind(op(known, '+', builder.bind(foreign(etherForcedAside), amounts)), amounts);
}

export function receiveEther({ builder, lowering }: Scope, kind: number, self: Code, amount: Code): void {
  if (!lowering.has('ether') || numberIn(amount) === 0n) return;
  const place = etherPlace(lowering, kind, self);
  const after = builder.bind(op(builder.bind(place.read, amounts), '+', amount));
  builder.run(given(op(after, '<=', int(mostEther))));
  builder.run(place.write(after));
}

/** For ether that O gives. */
export const amountType = { ...uint256, bits: 128 };

function isAmount(amount: Code): Code {
  return within(amount, amounts);
}

/** The first thing that a call does. With too little ether it fails, and has no data. */
export function spendEther(scope: Scope, amount: Code): void {
  const { builder, lowering, unit, context } = scope;
  if (numberIn(amount) === 0n) return;
  const place = etherPlace(lowering, unit.kind, context.self);
  const before = etherOf(scope, unit.kind, context.self);
  builder.run(ensure(op(amount, '<=', before), revertWith(noBytes), { sides: ['enough ether', 'too little ether'] }));
  builder.run(place.write(op(before, '-', amount)));
}

export function balanceOf(scope: Scope, account: Code): Code {
  const ours = ({ kind }: Unit, self: Code): Code => etherOf(scope, kind, self);
  return byOwner(scope, account, ours, () => balanceOfOs(scope, account));
}

// What the code reads of O's accounts is O's to choose. It is remembered for as long as O cannot change it.

const byAccount: SolidityType = { kind: 'mapping', key: address, item: boolean, location: 'storage' };
const memories = { balances: "O's balances, plus 1", bare: 'accounts with no code', sizes: 'sizes of code' } as const;

function remembered(lowering: Lowering, memory: keyof typeof memories, account: Code): Place {
  return itemPlace(ownPlace(lowering, memories[memory], byAccount), account);
}

function balanceOfOs({ builder, lowering }: Scope, account: Code): Code {
  lowering.use("O's balances");
  const place = remembered(lowering, 'balances', account);
  const known = builder.bind(place.read);
  const balance = builder.bind(foreign(readBalance, account));
  builder.run(given(all([isAmount(balance), some([not(known), op(known, '==', op(balance, '+', yes))])])));
  builder.run(place.write(op(balance, '+', yes)));
  return balance;
}

export function payO(scope: Scope, account: Code, amount: Code): void {
  const { builder, lowering } = scope;
  if (!lowering.has("O's balances") || numberIn(amount) === 0n) return;
  const after = builder.bind(op(balanceOfOs(scope, account), '+', amount));
  builder.run(given(isAmount(after)));
  builder.run(remembered(lowering, 'balances', account).write(op(after, '+', yes)));
}

/** For where O gets control. Code, once it is there, stays. */
export function forgetAccounts(scope: Scope): void {
  const { builder, lowering } = scope;
  const kept = [lowering.has("O's balances") && memories.balances, lowering.has("O's code") && memories.bare];
  for (const name of kept.filter((each) => each !== false))
    builder.when(isUnrestricted(scope), () =>
      builder.run(ownPlace(lowering, name, byAccount).write(storedZero(byAccount))),
    );
}

export function codeSizeOf(scope: Scope, account: Code): Code {
  const { lowering } = scope;
  const ours = ({ kind, contract }: Unit, self: Code): Code => {
    const size = (lowering.project.compilation.artifacts[contract.id]?.runtime.object.length ?? 2) / 2;
    return op(livePlace(lowering, kind, self).read, '*', int(size));
  };
  return byOwner(scope, account, ours, () => codeSizeOfOs(scope, account));
}

function codeSizeOfOs(scope: Scope, account: Code): Code {
  const { builder, lowering } = scope;
  lowering.use("O's code");
  const bare = remembered(lowering, 'bare', account);
  const sizes = remembered(lowering, 'sizes', account);
  const known = builder.bind(sizes.read);
  const choose = (): Code => {
    const size = builder.bind(foreign(readCodeSize, account));
    const mayHaveCode = all([couldHaveCode(scope, account), not(bare.read)]);
    builder.run(given(all([within(size, [0n, mostCode]), some([mayHaveCode, not(size)])])));
    builder.run(branch(not(size), bare.write(yes), sizes.write(size), { sides: ['has no code', 'has code'] }));
    return size;
  };
  return builder.bind(builder.choose(op(known, '>', no), () => known, choose));
}

/** Whether a call to an address of O's is a move. Where no code reads a size, having none is like answering with nothing. */
export function answersCalls(scope: Scope, account: Code): Code {
  return scope.lowering.has("O's code") ? op(codeSizeOfOs(scope, account), '>', no) : couldHaveCode(scope, account);
}

function couldHaveCode(scope: Scope, account: Code): Code {
  const origin = originWithNoCode(scope.lowering);
  return all([isKnownToBeOs(scope, account) ? yes : op(account, '!=', no), origin ? op(account, '!=', origin) : yes]);
}

export function circumstancePlace(lowering: Lowering, name: string): Place {
  const type = name === 'origin' || name === 'coinbase' ? address : uint256;
  const spelled = `${name === 'origin' || name === 'gasprice' ? 'tx' : 'block'}.${name}`;
  return statePlace(lowering, spelled, { role: 'circumstance', name: spelled, type, kind: 0 }, no);
}

/** Reads `tx.origin`, if the code does and the chain is one from before Prague. */
export function originWithNoCode(lowering: Lowering): Code | undefined {
  const mayHaveCode = ['prague', 'osaka'].includes(lowering.project.compilation.evmVersion);
  return lowering.has('circumstance origin') && !mayHaveCode ? circumstancePlace(lowering, 'origin').read : undefined;
}

export function isKnownToHaveCode(lowering: Lowering, account: Code): Code {
  return lowering.has("O's code") ? op(remembered(lowering, 'sizes', account).read, '>', no) : no;
}
