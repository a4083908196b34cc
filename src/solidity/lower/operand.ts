import { nothing, type SolidityType } from '../types.js';
import { type Code, noValue, part } from './code.js';
import { type Place, placeBehind, pointerTo } from './places.js';

/** What an expression gives. Its code is stable, as `Builder` has it. */
export interface Operand {
  readonly type: SolidityType;
  /** In the natural form. For `text` it is the bytes themselves, which are in no cell yet. */
  readonly code: Code;
  /** For a reference to storage whose place is known without following a pointer. */
  readonly place?: Place;
  /** For a tuple. */
  readonly parts?: readonly (Operand | undefined)[];
  /** For calldata that was just encoded: its first four bytes, if the text settles them. */
  readonly selector?: bigint;
}

export const noOperand: Operand = { type: nothing, code: noValue, parts: [] };

export function storageOperand(type: SolidityType, place: Place): Operand {
  return { type, code: pointerTo(place), place };
}

export function placeOf({ place, code }: Operand): Place {
  return place ?? placeBehind(code);
}

/** What a call gives: one value, or else a tuple. */
export function resultsOperand(parts: readonly Operand[]): Operand {
  return parts.length === 1
    ? (parts[0] as Operand)
    : { type: { kind: 'tuple', parts: parts.map(({ type }) => type) }, code: noValue, parts };
}

export function partsOfResult(operand: Operand): readonly (Operand | undefined)[] {
  return operand.parts ?? [operand];
}

export function operandsIn(whole: Code, types: readonly SolidityType[]): Operand[] {
  return types.map((type, at) => ({ type, code: part(whole, at, types.length) }));
}

export function textOperand(bytes: Code): Operand {
  return { type: { kind: 'text' }, code: bytes };
}
