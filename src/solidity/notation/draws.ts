// What the code reads that no move carries: the balances and code sizes of O's accounts, and what stands in for a hash.

import type { Integer } from '../../arithmetic/integer.js';
import { type Style, showInteger } from '../../arithmetic/show.js';
import { toArray } from '../../core/chain.js';
import type { NumberOf, WrittenDraw } from '../../front-end/dialect.js';
import type { Configuration } from '../../machine/configuration.js';
import { drawsOf, type PlacedDraw } from '../../machine/foreign.js';
import { nameOfAccount } from '../addresses.js';
import { readBalance, readCodeSize } from '../data/effects.js';
import { ecrecover, keccak256 } from '../data/hashes.js';
import type { ContractModel } from '../model.js';
import { carriedBy, modelOfProgram } from '../models.js';
import { address, uint256 } from '../types.js';
import { integerIn } from './outline.js';
import { type Phrases, refuseText } from './phrases.js';
import { noLabels, ValueReader } from './read-value.js';
import { numberIn, spellAddress } from './spell.js';

/** `computed` is a hash or a bit pattern of symbols, and `draw` is any other, such as what `ecrecover` gives. */
export const drawWords: readonly string[] = ['balance', 'code', 'computed', 'draw'];

function wordOf({ term, compute }: PlacedDraw): string {
  const operation = term.kind === 'unary' ? term.foreign : undefined;
  if (operation === readBalance) return 'balance';
  if (operation === readCodeSize) return 'code';
  return compute ? 'computed' : 'draw';
}

/** For the name of its symbol. */
export function wordForDraw(draw: PlacedDraw): string {
  const operation = draw.term.kind === 'unary' ? draw.term.foreign : undefined;
  if (operation === keccak256) return 'hash';
  if (operation === ecrecover) return 'signer';
  return operation === readCodeSize ? 'code_length' : wordOf(draw);
}

function isOfAccount(word: string): boolean {
  return word === 'balance' || word === 'code';
}

function accountOf(draw: PlacedDraw, numberOf: NumberOf): bigint | undefined {
  return isOfAccount(wordOf(draw)) ? numberOf(draw.inputs[0] as Integer) : undefined;
}

/** `balance bob 5`, `code _ x3` or `draw alice`. */
export function readDraw(words: Phrases, model: ContractModel): WrittenDraw {
  const word = words.next();
  const reader = new ValueReader(model, noLabels);
  const whose = isOfAccount(word) && !words.takes('_') ? words.expression() : undefined;
  const account = whose && numberIn(reader.integer(whose, address), {});
  if (whose && account === undefined) refuseText(whose, 'Write an account here, or `_` for whichever is read next.');
  const given = words.expression();
  words.expect('');
  const number = numberIn(reader.integer(given, word === 'draw' && given.kind === 'name' ? address : uint256), {});
  return {
    subject: `${word} ${account}`,
    fits: (draw, numberOf) => wordOf(draw) === word && (account === undefined || accountOf(draw, numberOf) === account),
    value: number ?? (given.kind === 'name' ? given.name : '_'),
  };
}

export function naturalValues(draw: PlacedDraw, at: Configuration, numberOf: NumberOf): bigint[] {
  const inputs = draw.inputs.flatMap((input) => numberOf(input) ?? []);
  if (draw.compute) return inputs.length === draw.inputs.length ? [draw.compute(inputs)] : [];
  const word = wordOf(draw);
  const account = accountOf(draw, numberOf);
  if (account === undefined) return word === 'code' ? [1n, 0n] : [0n];
  const last = drawsOf(at).findLast(
    (other) => other.step < draw.step && wordOf(other) === word && accountOf(other, numberOf) === account,
  );
  const before = last && numberOf(last.value);
  const model = modelOfProgram(at.build.program);
  const calls = toArray(at.trace).filter(({ kind, step }) => kind === 'call' && step < draw.step);
  const has = (role: 'sender' | 'target') => (move: (typeof calls)[number]) =>
    numberOf(integerIn(carriedBy(move, model), role)) === account;
  if (word === 'code') return [before ?? (nameOfAccount(account) || calls.some(has('sender')) ? 1n : 0n), 0n];
  const payments = calls.filter(({ step }) => step > (last?.step ?? -1)).filter(has('target'));
  return [
    payments.reduce((sum, move) => sum + (numberOf(integerIn(carriedBy(move, model), 'ether')) ?? 0n), before ?? 0n),
  ];
}

/** The lines for the draws between two moves of O's. The last ones of a subject need none if they are natural. */
export function drawLines(draws: readonly PlacedDraw[], end: Configuration, style: Style): string[] {
  const model = modelOfProgram(end.build.program);
  const numberOf: NumberOf = (integer) => numberIn(integer, style);
  const written = new Set<string>();
  const lines: string[] = [];
  for (const draw of [...draws].reverse()) {
    const word = wordOf(draw);
    const account = accountOf(draw, numberOf);
    const whose = account === undefined ? '_' : spellAddress(account, model);
    const subject = isOfAccount(word) ? `${word} ${whose}` : word;
    const number = numberOf(draw.value);
    const isNatural = number !== undefined && number === naturalValues(draw, end, numberOf)[0];
    if (isNatural && !written.has(subject) && !written.has(`${word} _`)) continue;
    written.add(subject);
    lines.unshift(`${subject} ${showInteger(draw.value, style)}`);
  }
  return lines;
}
