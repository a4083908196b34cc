import type {
  ContractDefinition,
  EnumDefinition,
  StructDefinition,
  UserDefinedValueTypeDefinition,
} from 'solidity-ast';
import { unreachable } from '../core/unreachable.js';

export type Location = 'storage' | 'memory' | 'calldata';

/** A type whose values are each one integer on the machine: a signed one's own, and for `bytesN` that of its N bytes. */
export type ValueType = { readonly wrapper?: UserDefinedValueTypeDefinition } & (
  | { readonly kind: 'integer'; readonly bits: number; readonly isSigned: boolean }
  | { readonly kind: 'bool' }
  | { readonly kind: 'address'; readonly isPayable?: boolean; readonly contract?: ContractDefinition }
  | { readonly kind: 'enum'; readonly definition: EnumDefinition }
  | { readonly kind: 'fixedBytes'; readonly size: number }
  | FunctionType
);

/** An internal function is a number of ours. An external one is its address, and then the four bytes of its selector. */
export interface FunctionType {
  readonly kind: 'function';
  /** The compiler's word for what sort it is, such as `internal`, `external`, `event` or `keccak256`. */
  readonly form: string;
  readonly mutability: string;
  readonly parameters: readonly SolidityType[];
  readonly returns: readonly SolidityType[];
  /** The type of the value before the dot, where `using` makes that the first argument. */
  readonly receiver?: SolidityType;
}

export interface BytesType {
  readonly kind: 'bytes';
  readonly isString: boolean;
  readonly location: Location;
}

export interface ArrayType {
  readonly kind: 'array';
  readonly item: SolidityType;
  /** Left out if it is dynamic. */
  readonly length?: bigint;
  readonly location: Location;
}

export interface StructType {
  readonly kind: 'struct';
  readonly definition: StructDefinition;
  readonly location: Location;
  /** Worked out when asked for, since a struct may hold an array of its own kind. */
  members(): readonly SolidityType[];
}

export interface MappingType {
  readonly kind: 'mapping';
  readonly key: SolidityType;
  readonly item: SolidityType;
  readonly location: 'storage';
}

export type ReferenceType = BytesType | ArrayType | StructType | MappingType;

export type SolidityType =
  | ValueType
  | ReferenceType
  | { readonly kind: 'tuple'; readonly parts: readonly (SolidityType | undefined)[] }
  | { readonly kind: 'rational'; readonly numerator: bigint; readonly denominator: bigint }
  /** A string literal, or other bytes that have just been made and are in no cell yet. */
  | { readonly kind: 'text' }
  /** A type's name, or with `isMeta` its `type(…)`. */
  | { readonly kind: 'typeName'; readonly named: SolidityType; readonly isMeta: boolean }
  /** What has no value of its own, such as `msg`, `super` or a module. */
  | { readonly kind: 'other'; readonly name: string };

export const uint256 = { kind: 'integer', bits: 256, isSigned: false } as const;
export const boolean = { kind: 'bool' } as const;
export const address = { kind: 'address' } as const;
export const bytesInMemory: BytesType = { kind: 'bytes', isString: false, location: 'memory' };
export const stringInMemory: BytesType = { kind: 'bytes', isString: true, location: 'memory' };
export const nothing: SolidityType = { kind: 'tuple', parts: [] };

export function isReference(type: SolidityType): type is ReferenceType {
  return 'location' in type;
}

export function isValueType(type: SolidityType): type is ValueType {
  return ['integer', 'bool', 'address', 'enum', 'fixedBytes', 'function'].includes(type.kind);
}

export function isInStorage(type: SolidityType): type is ReferenceType & { readonly location: 'storage' } {
  return isReference(type) && type.location === 'storage';
}

/** The same type, with all its parts in this location. */
export function located(type: SolidityType, location: Location): SolidityType {
  if (type.kind === 'array') return { ...type, location, item: located(type.item, location) };
  if (type.kind === 'struct')
    return { ...type, location, members: () => type.members().map((member) => located(member, location)) };
  return type.kind === 'bytes' ? { ...type, location } : type;
}

export function bitsOf(type: ValueType): number {
  switch (type.kind) {
    case 'integer':
      return type.bits;
    case 'bool':
    case 'enum':
      return 8;
    case 'address':
      return 160;
    case 'fixedBytes':
      return 8 * type.size;
    case 'function':
      return 192;
    default:
      return unreachable(type);
  }
}

export function isSigned(type: SolidityType): boolean {
  return type.kind === 'integer' && type.isSigned;
}

export function rangeOf(type: ValueType): readonly [least: bigint, most: bigint] {
  if (type.kind === 'bool') return [0n, 1n];
  if (type.kind === 'enum') return [0n, BigInt(type.definition.members.length - 1)];
  const size = 1n << BigInt(bitsOf(type));
  return isSigned(type) ? [-size / 2n, size / 2n - 1n] : [0n, size - 1n];
}

/** As source code outside the contract spells it, with no location. */
export function typeName(type: SolidityType): string {
  if (isValueType(type) && type.wrapper) return type.wrapper.canonicalName ?? type.wrapper.name;
  switch (type.kind) {
    case 'address':
      return type.contract?.name ?? (type.isPayable ? 'address payable' : 'address');
    case 'enum':
    case 'struct':
      return type.definition.canonicalName;
    case 'array':
      return `${typeName(type.item)}[${type.length ?? ''}]`;
    case 'mapping':
      return `mapping(${typeName(type.key)} => ${typeName(type.item)})`;
    case 'function': {
      const returns = type.returns.length > 0 ? ` returns (${type.returns.map(typeName).join(', ')})` : '';
      return `function (${type.parameters.map(typeName).join(', ')}) ${type.form}${type.mutability === 'nonpayable' ? '' : ` ${type.mutability}`}${returns}`;
    }
    default:
      return abiName(type);
  }
}

/** As a function's signature has it. */
export function abiName(type: SolidityType): string {
  switch (type.kind) {
    case 'integer':
      return `${type.isSigned ? '' : 'u'}int${type.bits}`;
    case 'enum':
      return 'uint8';
    case 'fixedBytes':
      return `bytes${type.size}`;
    case 'bytes':
      return type.isString ? 'string' : 'bytes';
    case 'array':
      return `${abiName(type.item)}[${type.length ?? ''}]`;
    case 'struct':
      return `(${type.members().map(abiName)})`;
    default:
      return type.kind;
  }
}

export interface Parameter {
  /** Empty if it has none. */
  readonly name: string;
  readonly type: SolidityType;
}

/** Whether some struct in it holds its own kind, behind an array. */
export function isRecursive(type: SolidityType, around: readonly StructDefinition[] = []): boolean {
  if (type.kind === 'array') return isRecursive(type.item, around);
  if (type.kind !== 'struct') return false;
  return (
    around.includes(type.definition) ||
    type.members().some((member) => isRecursive(member, [...around, type.definition]))
  );
}

/** The same, but behind a mapping too, and of this very struct. */
export function holdsOwnKind(struct: SolidityType): boolean {
  const seen = new Set<StructDefinition>();
  const visit = (type: SolidityType): void => {
    if (type.kind === 'array' || type.kind === 'mapping') visit(type.item);
    if (type.kind !== 'struct' || seen.has(type.definition)) return;
    seen.add(type.definition);
    type.members().forEach(visit);
  };
  if (struct.kind === 'struct') struct.members().forEach(visit);
  return struct.kind === 'struct' && seen.has(struct.definition);
}
