import type { Formula, Integer } from '../arithmetic/integer.js';
import { compare, constant, join } from '../arithmetic/integer.js';
import { toArray } from '../core/chain.js';
import type { Configuration } from '../machine/configuration.js';
import type { Value } from '../machine/value.js';
import { defaultSender, lonePrecompile } from './addresses.js';
import { wireParts } from './data/wire.js';
import { carriedBy, modelOfProgram } from './models.js';
import type { SolidityType } from './types.js';

/** Left to themselves, small values would send everything to address 0. */
export function preferences(end: Configuration): Formula[] {
  const model = modelOfProgram(end.build.program);
  const given = toArray(end.trace)
    .filter(({ player, kind }) => player === 'O' && kind !== 'revert')
    .flatMap((move) => carriedBy(move, model).all('argument'))
    .flatMap(([{ type }, value]) => integersWithTypes(value, type));
  const isAccount = (value: Integer): Formula =>
    join('and', [compare('>=', value, constant(defaultSender)), compare('<', value, constant(lonePrecompile))]);
  return given.filter(([, { kind }]) => kind === 'address').map(([value]) => isAccount(value));
}

function integersWithTypes(value: Value, type: SolidityType): (readonly [Integer, SolidityType])[] {
  if (value.kind === 'int') return [[value, type]];
  return (wireParts(value, type) ?? []).flatMap((part) => integersWithTypes(...part));
}
