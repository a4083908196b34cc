// What the moves so far have settled, which a line therefore need not say.

import { type Integer, zero } from '../../arithmetic/integer.js';
import { append, type Chain } from '../../core/chain.js';
import type { Configuration, Move } from '../../machine/configuration.js';
import { asInteger } from '../data/tuples.js';
import type { ContractModel } from '../model.js';
import { carriedBy, modelOfProgram } from '../models.js';

export interface Standing {
  /** The calls that have not been answered. */
  readonly open: Chain<Move>;
  /** `tx.origin` and the block, as the last outermost call had them. */
  readonly circumstances: ReadonlyMap<string, Integer>;
}

const atStart: Standing = { open: undefined, circumstances: new Map() };
const afterLinks = new WeakMap<NonNullable<Chain<Move>>, Standing>();
const beforeMoves = new WeakMap<Move, Standing>();

export function standingAt({ trace, build }: Configuration): Standing {
  const unseen: NonNullable<Chain<Move>>[] = [];
  let seen = trace;
  for (; seen && !afterLinks.has(seen); seen = seen.before) unseen.push(seen);
  let standing = (seen && afterLinks.get(seen)) ?? atStart;
  for (const link of unseen.reverse()) {
    beforeMoves.set(link.last, standing);
    standing = after(standing, link.last, modelOfProgram(build.program));
    afterLinks.set(link, standing);
  }
  return standing;
}

/** A move that is no part of the play up to `at` is taken on its own. */
export function standingBefore(move: Move, at: Configuration): Standing {
  standingAt(at);
  return beforeMoves.get(move) ?? atStart;
}

function after({ open, circumstances }: Standing, move: Move, model: ContractModel): Standing {
  if (move.kind !== 'call') return { open: open?.before, circumstances };
  const chosen = open ? [] : carriedBy(move, model).all('circumstance');
  const set = chosen.map(([{ name }, value]) => [name, asInteger(value)] as const);
  return { open: append(open, move), circumstances: new Map([...circumstances, ...set]) };
}

/** The block stays as it is, and a new transaction's origin is its sender. Inside a call the fields do not count. */
export function usualCircumstance(name: string, standing: Standing, sender: Integer, continues: boolean): Integer {
  if (standing.open) return zero;
  return name === 'origin' && !continues ? sender : (standing.circumstances.get(name) ?? zero);
}

const shortWords = new Map(Object.entries({ timestamp: 'time', number: 'block' }));

/** The word that sets `tx.origin` or a member of `block`. */
export function wordFor(circumstance: string): string {
  return shortWords.get(circumstance) ?? circumstance;
}

export const circumstanceWords: readonly string[] = [
  ...shortWords.values(),
  ...['origin', 'gasprice', 'basefee', 'blobbasefee', 'chainid', 'coinbase', 'gaslimit', 'prevrandao'],
];
