import { unbounded } from '../../core/bounds.js';
import { toArray } from '../../core/chain.js';
import { textOf } from '../../core/source.js';
import type { Configuration, Move } from '../../machine/configuration.js';
import { drawsOf } from '../../machine/foreign.js';
import { checkIn } from '../../machine/invariants.js';
import { step } from '../../machine/step.js';
import type { Value } from '../../machine/value.js';
import { ownAddress } from '../addresses.js';
import { hexOf } from '../data/bytes.js';
import { readBalance, readCodeSize } from '../data/effects.js';
import type { Callee, ContractModel, Entry } from '../model.js';
import { Carried, carriedBy, meaningOf, modelOfProgram } from '../models.js';
import type { SolidityType } from '../types.js';
import type {
  Answer,
  ContractFailure,
  ContractMove,
  ContractPlay,
  Hex,
  OpponentCall,
  Payment,
  PlayerCall,
  Reading,
  Transaction,
} from './contract-play.js';
import { contractStates } from './contract-states.js';
import { hexOfBytes, hexOfEncoding, numberOfValue, typedValue } from './plain-values.js';

/** The play that ends at a configuration with numbers alone. */
export function playOfRun(end: Configuration): ContractPlay {
  const model = modelOfProgram(end.build.program);
  const moves = toArray(end.trace);
  const check = checkIn(end);
  const last = check?.step ?? Number.POSITIVE_INFINITY;
  const plainMoves: ContractMove[] = [];
  let depth = 0;
  for (const [at, move] of moves.entries()) {
    const readings = readingsBetween(end, move.step, moves[at + 1]?.step ?? last);
    const meaning = meaningOf(move, model);
    if (move.kind !== 'call') plainMoves.push({ ...answerOf(move, model), readings });
    else if ('form' in meaning)
      plainMoves.push({ ...opponentCall(meaning, carriedBy(move, model), depth === 0), readings });
    else plainMoves.push({ ...playerCall(meaning, carriedBy(move, model)), readings });
    depth += move.kind === 'call' ? 1 : -1;
  }
  const definitions = model.contracts.map(({ id }) => id);
  return { definitions, moves: plainMoves, failure: failureAt(end, model), contracts: contractStates(end) };
}

function readingsBetween(end: Configuration, from: number, to: number): Reading[] {
  return drawsOf(end).flatMap(({ term, step, inputs: [account], value }): Reading[] => {
    const operation = term.kind === 'unary' && step >= from && step < to ? term.foreign : undefined;
    if (operation !== readBalance && operation !== readCodeSize) return [];
    return [
      { kind: operation === readBalance ? 'balance' : 'code', address: numberOfValue(account), value: value.constant },
    ];
  });
}

function argumentsCarried(carried: Carried): (readonly [Value, SolidityType])[] {
  return carried.all('argument').map(([{ type }, value]) => [value, type]);
}

function hexOfSelector(selector: bigint | undefined): Hex {
  return selector === undefined ? '' : hexOf(4n, selector);
}

function opponentCall(entry: Entry, carried: Carried, isOutermost: boolean): Omit<OpponentCall, 'readings'> {
  const given = argumentsCarried(carried);
  // Where no code looks at the calldata of a fallback, one byte does: it is no selector, and is not empty.
  const raw = carried.get('data') ? hexOfBytes(carried.get('data')) : 'ff';
  const encoded = hexOfSelector(entry.selector) + hexOfEncoding(given) + hexOfBytes(carried.get('extra'));
  return {
    player: 'O',
    kind: 'call',
    name: entry.name,
    sender: numberOfValue(carried.get('sender')),
    target: numberOfValue(carried.get('target'), ownAddress),
    ether: numberOfValue(carried.get('ether')),
    arguments: given.map((each) => typedValue(...each)),
    data: entry.form === 'fallback' ? raw : encoded,
    forced: forcedIn(carried),
    transaction: isOutermost && numberOfValue(carried.get('continues')) === 0n ? transactionIn(carried) : undefined,
  };
}

function forcedIn({ forced }: Carried): Payment[] {
  return forced
    .map(([amount, to]) => ({ to: to.constant, amount: amount.constant }))
    .filter(({ amount }) => amount > 0n);
}

function transactionIn(carried: Carried): Transaction {
  const { origin, ...block } = Object.fromEntries(
    carried.all('circumstance').map(([{ name }, value]) => [name, numberOfValue(value)]),
  );
  return { origin, block };
}

function playerCall({ mode, selector }: Callee, carried: Carried): Omit<PlayerCall, 'readings'> {
  const chosen = carried.get('selector');
  const head = hexOfSelector(chosen ? numberOfValue(chosen) : selector);
  return {
    player: 'P',
    kind: 'call',
    mode,
    sender: numberOfValue(carried.get('sender'), ownAddress),
    target: numberOfValue(carried.get('target')),
    ether: numberOfValue(carried.get('ether')),
    data: head + hexOfEncoding(argumentsCarried(carried)) + hexOfBytes(carried.get('data')),
  };
}

function answerOf(move: Move, model: ContractModel): Omit<Answer, 'readings'> {
  const { player } = move;
  if (move.kind !== 'ret') return { player, kind: 'revert', data: hexOfBytes(move.value), forced: [] };
  const carried = carriedBy(move, model);
  const answer = { player, kind: 'ret', forced: forcedIn(carried) } as const;
  if (numberOfValue(carried.get('malformed')) !== 0n) return { ...answer, data: '' };
  if (carried.get('data')) return { ...answer, data: hexOfBytes(carried.get('data')) };
  const results = argumentsCarried(carried);
  return { ...answer, data: hexOfEncoding(results), values: results.map((each) => typedValue(...each)) };
}

function failureAt(end: Configuration, model: ContractModel): ContractFailure | undefined {
  const outcome = end.control.kind === 'opponent' ? undefined : step(end, unbounded);
  if (outcome?.kind !== 'fails') return undefined;
  const check = checkIn(end);
  const invariant = check && end.build.invariants[check.choice.invariant];
  if (!check || !invariant) {
    const span = end.build.program.origins.span(outcome.term);
    return { kind: 'assert', src: model.asserts.get(span) ?? '', text: textOf(span) };
  }
  const { form, name, selector, fields } = meaningOf(invariant, model) as Entry;
  const carried = new Carried(fields, check.argument);
  const circumstances = {
    forced: forcedIn(carried),
    transaction: transactionIn(carried),
    readings: readingsBetween(end, check.step, Number.POSITIVE_INFINITY),
  };
  return form === 'view invariant'
    ? { kind: 'view', name, data: hexOfSelector(selector), ...circumstances }
    : { kind: 'expression', text: name, ...circumstances };
}
