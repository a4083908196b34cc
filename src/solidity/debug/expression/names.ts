// What a name means where no variable has it.

import type { ContractDefinition } from 'solidity-ast';
import { accounts, createdAddress } from '../../addresses.js';
import type { ContractModel } from '../../model.js';
import type { SyntaxNode } from '../../syntax.js';
import { address, boolean, bytesInMemory, type SolidityType, stringInMemory, type ValueType } from '../../types.js';

const declaring = [
  'VariableDeclaration',
  'FunctionDefinition',
  'EnumDefinition',
  'UserDefinedValueTypeDefinition',
  'ContractDefinition',
];

type Declared = SyntaxNode & { readonly name: string };

function declaredIn(nodes: readonly SyntaxNode[]): Declared[] {
  return nodes.filter(
    (node): node is Declared => declaring.includes(node.nodeType) && 'name' in node && node.name !== '',
  );
}

/** Its own first, and then those of its bases, even the private ones. */
export function membersOf(contract: ContractDefinition, { syntax }: ContractModel): Declared[] {
  return declaredIn(syntax.hierarchyOf(contract).flatMap(({ nodes }): SyntaxNode[] => nodes));
}

/** Of every file. */
export function topLevelOf({ compilation }: ContractModel): Declared[] {
  return declaredIn(compilation.sources.flatMap(({ tree }): SyntaxNode[] => tree.nodes));
}

const builtIn = 'true false this msg block tx type sum payable keccak256 addmod mulmod address'.split(' ');

/** The functions that stand for flags are left out, since the user never wrote them. */
export function globalNames(model: ContractModel): string[] {
  const declared = [...model.contracts.flatMap((contract) => membersOf(contract, model)), ...topLevelOf(model)];
  const { invariants, assumptions, deploy, sums } = model.added;
  const added = new Set([...[...invariants, ...assumptions].map(({ definition }) => definition.id), deploy?.id]);
  const written = declared.filter(({ id }) => !added.has(id) && !sums.has(id));
  return [...new Set([...written.map(({ name }) => name), ...accounts, ...builtIn])];
}

/** `Pool#1`. */
export function createdNamed(name: string, { contracts }: ContractModel): [bigint, ContractDefinition] | undefined {
  const [contractName, number] = name.split('#');
  const kind = contracts.findLastIndex((contract) => contract.name === contractName);
  const contract = contracts[kind];
  return number && contract && kind > 0 ? [createdAddress(kind, BigInt(number)), contract] : undefined;
}

export function elementaryType(name: string): SolidityType | undefined {
  const [, stem, digits] = name.match(/^(uint|int|bytes)([1-9]\d*)?$/) ?? [];
  const size = Number(digits ?? 256);
  if (stem === 'bytes') return digits ? (size <= 32 ? { kind: 'fixedBytes', size } : undefined) : bytesInMemory;
  if (stem)
    return size % 8 === 0 && size <= 256 ? { kind: 'integer', bits: size, isSigned: stem === 'int' } : undefined;
  const payable = { ...address, isPayable: true };
  return new Map<string, SolidityType>([
    ['address', address],
    ['payable', payable],
    ['bool', boolean],
    ['string', stringInMemory],
  ]).get(name);
}

export function typeDeclaredBy(node: SyntaxNode, { types }: ContractModel): SolidityType | undefined {
  if (node.nodeType === 'EnumDefinition') return { kind: 'enum', definition: node };
  if (node.nodeType === 'ContractDefinition') return { kind: 'address', contract: node };
  if (node.nodeType !== 'UserDefinedValueTypeDefinition') return undefined;
  return { ...(types.of(node.underlyingType) as ValueType), wrapper: node };
}
