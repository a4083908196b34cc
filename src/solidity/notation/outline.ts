// A move's tuple as the parts that its line has.

import { constant, type Integer, zero } from '../../arithmetic/integer.js';
import type { Style } from '../../arithmetic/show.js';
import type { Value } from '../../machine/value.js';
import { ownAddress } from '../addresses.js';
import { selectorType } from '../data/abi.js';
import { asInteger } from '../data/tuples.js';
import type { Callee, ContractModel, Entry, Role } from '../model.js';
import type { Carried } from '../models.js';
import { abiName, type Parameter, type SolidityType } from '../types.js';
import { decodeBySelector, functionsOf } from './signatures.js';
import { numberIn } from './spell.js';

export type Typed = readonly [Value, SolidityType];

export interface CallOutline {
  readonly name: string;
  readonly target: Integer;
  readonly sender: Integer;
  readonly ether: Integer;
  readonly values: readonly Typed[];
}

export function integerIn(carried: Carried, role: Role, otherwise: Integer = zero): Integer {
  return asInteger(carried.get(role) ?? otherwise);
}

/** The arguments or the results, or else the raw data. */
export function valuesIn(carried: Carried): Typed[] {
  return [...carried.all('argument'), ...carried.all('data')].map(([{ type }, value]) => [value, type]);
}

export function outlineOf({ name }: Entry | Callee, carried: Carried): CallOutline {
  const own = constant(ownAddress);
  const selector = carried.get('selector');
  return {
    name,
    target: integerIn(carried, 'target', own),
    sender: integerIn(carried, 'sender', own),
    ether: integerIn(carried, 'ether'),
    values: [...(selector ? [[selector, selectorType] as const] : []), ...valuesIn(carried)],
  };
}

/** A call of P's whose function only its selector tells, as that function's call. */
export function decodedCall(
  outline: CallOutline,
  carried: Carried,
  model: ContractModel,
  style: Style,
): CallOutline | undefined {
  const data = carried.get('data');
  const decoded = data && decodeBySelector(data, functionsOf(model), style);
  if (decoded) return { ...outline, name: decoded.name, values: decoded.parts };
  const selector = carried.get('selector') && numberIn(integerIn(carried, 'selector'), style);
  const known = functionsOf(model).find((each) => each.selector === selector);
  return known && { ...outline, name: known.name, values: valuesIn(carried) };
}

export function parametersOf({ fields }: Entry): Parameter[] {
  return fields.filter(({ role }) => role === 'argument');
}

export function signatureOf(entry: Entry): string {
  return `${entry.name}(${parametersOf(entry).map(({ type }) => abiName(type))})`;
}

/** Its name, or its signature in quotes if a namesake takes as many arguments. */
export function calledAs(entry: Entry, { entries }: ContractModel): string {
  const isRival = (other: Entry): boolean =>
    other !== entry &&
    other.kind === entry.kind &&
    other.name === entry.name &&
    (other.form !== 'function' || parametersOf(other).length === parametersOf(entry).length);
  return entry.form === 'function' && [...entries.values()].some(isRival) ? `"${signatureOf(entry)}"` : entry.name;
}
