import { chainOf, toArray } from '../../core/chain.js';
import { addTo } from '../../core/table.js';
import type { Configuration, Move } from '../../machine/configuration.js';
import { kindAt, ownAddress } from '../addresses.js';
import { partsOfTuple } from '../data/tuples.js';
import type { ContractMove, ContractPlay, OpponentCall, Payment } from '../play/contract-play.js';
import { numberOfValue } from '../play/plain-values.js';
import { playOfRun } from '../play/play-of-run.js';
import { asideId } from './asides.js';

/** A re-entered play with numbers alone, and its closest order, for the EVM and for Foundry. */
export function playOfReentry(
  played: Configuration,
  ordered: Configuration,
  differing: readonly string[],
): ContractPlay {
  const play = playOfRun(played);
  const from = outermostCalls(play.moves).at(-1) as number;
  const { transaction } = play.moves[from] as OpponentCall;
  const { moves, forcedBefore, forcedLast } = withoutAsides(toArray(ordered.trace), play.definitions.length);
  const order = playOfRun({ ...ordered, trace: chainOf(moves) });
  const starts = new Set(outermostCalls(order.moves).filter((at) => at >= from));
  const restated = order.moves.map((move, at) =>
    starts.has(at)
      ? { ...move, forced: forcedBefore.get(at) ?? [], transaction: at === from ? transaction : undefined }
      : move,
  );
  // No move follows that could carry it, and it can change nothing else.
  const contracts = order.contracts.map((contract) => {
    const late = forcedLast.filter(({ to }) => to === contract.address).reduce((sum, { amount }) => sum + amount, 0n);
    return contract.ether === undefined ? contract : { ...contract, ether: contract.ether - late };
  });
  return { ...play, failure: { kind: 'reentrancy', from, closest: { moves: restated, contracts }, differing } };
}

function outermostCalls(moves: readonly ContractMove[]): number[] {
  let depth = 0;
  return moves.flatMap(({ kind }, at) => {
    depth += kind === 'call' ? 1 : -1;
    return kind === 'call' && depth === 1 ? [at] : [];
  });
}

interface Folded {
  readonly moves: Move[];
  /** By the index of the move that follows. */
  readonly forcedBefore: Map<number, Payment[]>;
  readonly forcedLast: readonly Payment[];
}

function withoutAsides(all: readonly Move[], kinds: number): Folded {
  const moves: Move[] = [];
  const forcedBefore = new Map<number, Payment[]>();
  for (const move of all) {
    if (move.method.id !== asideId) moves.push(move);
    else if (move.kind === 'call' && move.method.label === 'force') {
      const [amount = 0n, to = 0n] = partsOfTuple(move.value, 2).map((part) => numberOfValue(part));
      if (amount > 0n) addTo(forcedBefore, moves.length, { to: kindAt(to, kinds) ? to : ownAddress, amount });
    }
  }
  return { moves, forcedBefore, forcedLast: forcedBefore.get(moves.length) ?? [] };
}
