// The tuples that moves carry.

import type { Type } from '../../core/type.js';
import { needlessType } from '../../core/type.js';
import { fitsItsLength } from '../data/bytes.js';
import { itemOfList } from '../data/effects.js';
import { tupleType } from '../data/tuples.js';
import { fixedPartsOf, wireType, zeroOnWire } from '../data/wire.js';
import type { Field, Role } from '../model.js';
import type { Parameter, SolidityType } from '../types.js';
import { isValueType, rangeOf } from '../types.js';
import type { Code } from './code.js';
import { all, first, foreign, given, no, op, part, second, unary, within } from './code.js';
import { literalOf } from './literals.js';
import type { Scope } from './scope.js';

export function field(role: Role, type: SolidityType, name: string = role): Field {
  return { role, name, type };
}

export function argumentFields(parameters: readonly Parameter[], unnamed: string): Field[] {
  return parameters.map(({ name, type }) => field('argument', type, name || unnamed));
}

export function typeOfFields(fields: readonly Field[]): Type {
  return tupleType(fields.map(({ type, isNeedless }) => (isNeedless ? needlessType : wireType(type))));
}

/** The parts of one of O's moves, each within its type. */
export class Received {
  private readonly values: readonly Code[];

  constructor(
    scope: Scope,
    private readonly fields: readonly Field[],
    whole: Code,
  ) {
    this.values = fields.map(({ type }, at) => {
      const value = scope.builder.bind(part(whole, at, fields.length));
      takeAsValid(scope, value, type);
      return value;
    });
  }

  all(role: Role): Code[] {
    return this.values.filter((_, at) => this.fields[at]?.role === role);
  }

  get(role: Role, name?: string): Code | undefined {
    return this.values[this.fields.findIndex((each) => each.role === role && (name ?? each.name) === each.name)];
  }
}

/** For a value in the wire form. */
export function takeAsValid(scope: Scope, value: Code, type: SolidityType): void {
  const { builder } = scope;
  const parts = fixedPartsOf(type);
  if (isValueType(type)) builder.run(given(within(value, rangeOf(type))));
  else if (parts) for (const [at, each] of parts.entries()) takeAsValid(scope, part(value, at, parts.length), each);
  else if (type.kind === 'array')
    builder.repeat(unary('len', value), (at) =>
      takeAsValid(scope, builder.bind(foreign(itemOfList(wireType(type.item)), value, at)), type.item),
    );
  else {
    builder.run(given(all([within(first(value), [0n, longestBytes]), op(second(value), '>=', no)])));
    builder.run(foreign(fitsItsLength, value));
  }
}

const longestBytes = (1n << 64n) - 1n;

export function wireZero(type: SolidityType): Code {
  return literalOf(zeroOnWire(type));
}
