// Kept beside each program and not in it, so that the machine has no way to Solidity.

import type { Integer } from '../arithmetic/integer.js';
import { constant } from '../arithmetic/integer.js';
import type { Program } from '../core/program.js';
import type { Configuration, Move } from '../machine/configuration.js';
import type { Cell, Value } from '../machine/value.js';
import { createdAddress, ownAddress } from './addresses.js';
import { asInteger, partsOfTuple } from './data/tuples.js';
import type { Callee, ContractModel, Entry, Field, Role, StateCell } from './model.js';

const models = new WeakMap<Program, ContractModel>();

export function keepModel(program: Program, model: ContractModel): void {
  models.set(program, model);
}

export function modelOfProgram(program: Program): ContractModel {
  const model = models.get(program);
  if (!model) throw new Error('this program is no contract');
  return model;
}

/** The cells of the deployed contract and of those that it creates, each with what it means. */
export function stateCellsOf({ build }: Configuration): (readonly [Cell, StateCell])[] {
  const { cells } = modelOfProgram(build.program);
  return build.references.flatMap((cell) => {
    const meaning = cells.get(cell.label);
    return meaning ? [[cell, meaning] as const] : [];
  });
}

/** A move's tuple, taken apart. */
export class Carried {
  readonly parts: readonly (readonly [Field, Value])[];

  constructor(fields: readonly Field[], whole: Value) {
    this.parts = partsOfTuple(whole, fields.length).map((value, at) => [fields[at] as Field, value]);
  }

  all(role: Role): (readonly [Field, Value])[] {
    return this.parts.filter(([field]) => field.role === role);
  }

  /** One for each kind of contract. Most amounts are 0. */
  get forced(): (readonly [amount: Integer, to: Integer])[] {
    return this.all('forced').map(([{ kind = 0 }, amount]) => {
      const chosen = this.all('forcedOn').find(([field]) => field.kind === kind)?.[1];
      return [
        asInteger(amount),
        chosen ? asInteger(chosen) : constant(kind === 0 ? ownAddress : createdAddress(kind, 1n)),
      ];
    });
  }

  get(role: Role): Value | undefined {
    return this.all(role)[0]?.[1];
  }
}

/** What the method of a move is: a way in for O, or a call of P's. */
export function meaningOf({ method }: Pick<Move, 'method'>, model: ContractModel): Entry | Callee {
  const meaning = (method.kind === 'closure' ? model.entries : model.callees).get(method.label);
  if (!meaning) throw new Error(`${method.label} is no part of the game`);
  return meaning;
}

/** Not for a revert, which carries bytes. */
export function carriedBy(move: Move, model: ContractModel): Carried {
  const { fields, results } = meaningOf(move, model);
  return new Carried(move.kind === 'call' ? fields : results, move.value);
}
