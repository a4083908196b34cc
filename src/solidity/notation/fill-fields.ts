// The fields of a move of O's that its clauses give, or that are left as usual.

import { add, constant, type Integer, isConcrete, one, sameInteger, zero } from '../../arithmetic/integer.js';
import { IllegalMove } from '../../machine/symval.js';
import type { Value } from '../../machine/value.js';
import { createdAddress, defaultSender, kindAt, lonePrecompile } from '../addresses.js';
import { zeroOnWire } from '../data/wire.js';
import type { Field, Role } from '../model.js';
import { address, boolean, bytesInMemory, uint256, type ValueType } from '../types.js';
import { type Clause, clauseOf } from './lines.js';
import { refuseText } from './phrases.js';
import type { ValueReader } from './read-value.js';
import { spellAddress } from './spell.js';
import { type Standing, usualCircumstance, wordFor } from './standing.js';

/** What the rest of the line gives. */
export interface Given {
  readonly values?: readonly Value[];
  readonly others?: Partial<Record<Role, Value>>;
}

const mostEther = { ...uint256, bits: 128 };

/** A clause for which the move has no field changes nothing that the code could see. */
export function fillFields(
  fields: readonly Field[],
  clauses: readonly Clause[],
  { values = [], others = {} }: Given,
  standing: Standing,
  reader: ValueReader,
): Value[] {
  const said = new Clauses(clauses, standing, reader);
  said.refuseChanges(fields);
  const left = [...values];
  return fields.map((field) => (field.role === 'argument' ? left.shift() : others[field.role]) ?? said.valueFor(field));
}

class Clauses {
  private readonly sender: Integer;
  private readonly continues: Integer;

  constructor(
    readonly clauses: readonly Clause[],
    private readonly standing: Standing,
    private readonly reader: ValueReader,
  ) {
    this.sender = this.caller('from') ?? constant(defaultSender);
    this.continues = clauseOf(this, 'continue', 'end')?.word === 'continue' ? this.flag('continue') : zero;
  }

  valueFor(field: Field): Value {
    const { role, type } = field;
    if (role === 'sender') return this.sender;
    if (role === 'ether') return this.integer('value', mostEther) ?? zero;
    if (role === 'forced' || role === 'forcedOn') return this.forcing(field.kind ?? 0)[role === 'forced' ? 0 : 1];
    if (role === 'continues') return this.continues;
    if (role === 'malformed') return this.flag('malformed');
    if (role === 'circumstance') return this.circumstance(field);
    const extra = role === 'extra' ? clauseOf(this, 'extra')?.value : undefined;
    return extra ? this.reader.value(extra, bytesInMemory) : zeroOnWire(type);
  }

  /** To ignore a change that the code would have seen would play something other than what is written. */
  refuseChanges(fields: readonly Field[]): void {
    const { open, circumstances } = this.standing;
    if (open && clauseOf(this, 'end')) throw new IllegalMove('a transaction cannot end while a call is open');
    for (const [name, now] of circumstances) {
      const word = wordFor(name);
      const given = this.integer(word, name === 'origin' || name === 'coinbase' ? address : uint256);
      if (!given || !isConcrete(given) || sameInteger(given, now)) continue;
      if (open || sameInteger(this.continues, one))
        throw new IllegalMove(`\`${word}\` cannot change within a transaction`);
      if (!fields.some((field) => field.role === 'circumstance' && field.name === name) && fields.length > 0)
        throw new IllegalMove(`\`${word}\` can be set only before the constructor`);
      if ((word === 'time' || word === 'block') && isConcrete(now) && given.constant < now.constant)
        throw new IllegalMove(`\`${word}\` is ${now.constant} already, and never goes back`);
    }
  }

  private circumstance({ name, type }: Field): Integer {
    const given = name === 'origin' ? this.caller(name) : this.integer(wordFor(name), type as ValueType);
    return given ?? usualCircumstance(name, this.standing, this.sender, sameInteger(this.continues, one));
  }

  private caller(word: string): Integer | undefined {
    const caller = this.integer(word, address);
    if (!caller || !isConcrete(caller)) return caller;
    const { model } = this.reader;
    const account = caller.constant;
    const isOwn = kindAt(account, model.contracts.length) !== undefined;
    if (!isOwn && account >= defaultSender && account !== lonePrecompile) return caller;
    const why = isOwn ? "is the contract's own" : 'is 0 or a precompile';
    throw new IllegalMove(`O cannot call from ${spellAddress(account, model)}, which ${why}`);
  }

  private forcing(kind: number): [amount: Integer, on: Integer] {
    const [first = [zero, zero], ...others] = this.clauses.flatMap(({ word, value, on, span }, at) => {
      if (word !== 'force' || !value) return [];
      const amount = this.reader.integer(value, mostEther);
      const target = on ? this.reader.integer(on, address) : zero;
      const owner = on ? this.kindForced(target, at) : 0;
      if (on && owner === undefined) refuseText(on, 'Ether is forced on `this`, or on a contract that it creates.');
      const isMoot = isConcrete(target) && (owner === 0 || sameInteger(amount, zero));
      return owner === kind ? [[amount, isMoot ? zero : target, span] as const] : [];
    });
    for (const [amount, on, span] of others)
      if (!sameInteger(on, first[1]) || !isConcrete(amount) || !isConcrete(first[0]))
        refuseText({ span }, 'Between two moves, O forces one amount on one contract of each kind.');
    return [others.reduce((sum, [amount]) => add(sum, amount), first[0]), first[1]];
  }

  /** A saved play has a symbol for each kind of which there may be several, in order. */
  private kindForced(target: Integer, at: number): number | undefined {
    const { contracts, cells } = this.reader.model;
    const several = [...cells.values()]
      .filter(({ role, isByAddress }) => role === 'ether' && isByAddress)
      .map(({ kind }) => kind);
    if (!isConcrete(target)) {
      const earlier = this.clauses.slice(0, at).filter(({ on }) => on && !isConcrete(this.reader.integer(on, address)));
      return several.sort((a, b) => a - b)[earlier.length];
    }
    const kind = kindAt(target.constant, contracts.length);
    return kind && !several.includes(kind) && target.constant !== createdAddress(kind, 1n) ? undefined : kind;
  }

  private flag(word: string): Integer {
    return clauseOf(this, word) ? (this.integer(word, boolean) ?? one) : zero;
  }

  private integer(word: string, type: ValueType): Integer | undefined {
    const value = clauseOf(this, word)?.value;
    return value && this.reader.integer(value, type);
  }
}
