import type { ContractDefinition, Mapping, TypeName } from 'solidity-ast';
import type { Node } from 'solidity-ast/node.js';
import type { Compilation } from '../compilation.js';

/** What `sum` is called for the compiler, since a contract may have a variable of that name. */
export const sumName = '$sum';

/** Solidity has no generic functions, so `sum` is declared once for each type of mapping that the state has. */
export interface Sums {
  readonly functions: string;
  /** The contract's own file need not have a name for the type of a key in a base. */
  readonly imports: string;
}

/** The name by which the contract's file imports a whole source. */
const importedAs = '$file';

export function sumsFor(hierarchy: readonly ContractDefinition[], { sources }: Compilation): Sums {
  const declared = new Map(
    sources.flatMap((source) =>
      source.tree.nodes
        .flatMap((node): Node[] => (node.nodeType === 'ContractDefinition' ? [node, ...node.nodes] : [node]))
        .map((node) => ['id' in node ? node.id : -1, { node, source }] as const),
    ),
  );
  const variables = hierarchy.flatMap(({ nodes }) => nodes).filter((node) => node.nodeType === 'VariableDeclaration');
  const types = new Set(variables.map(({ typeName }) => typeName));
  const functions = new Set<string>();
  const imports = new Set<string>();
  const spellKey = ({ keyType }: Mapping): string => {
    const found = keyType.nodeType === 'UserDefinedTypeName' && declared.get(keyType.referencedDeclaration);
    const name = keyType.typeDescriptions.typeString?.replace(/^(contract|enum) /, '');
    if (!found) return `${name}`;
    imports.add(`import ${JSON.stringify(found.source.tree.absolutePath)} as ${importedAs}${found.source.id};`);
    return `${importedAs}${found.source.id}.${name}`;
  };
  // A loop over a set also visits what is added on the way.
  for (const type of types) {
    for (const inner of partsOf(type)) types.add(inner);
    const struct = type?.nodeType === 'UserDefinedTypeName' && declared.get(type.referencedDeclaration)?.node;
    if (struct && struct.nodeType === 'StructDefinition') for (const each of struct.members) types.add(each.typeName);
    if (type?.nodeType !== 'Mapping') continue;
    const [value, sign] = /^(u?)int\d+$/.exec(type.valueType.typeDescriptions.typeString ?? '') ?? [];
    if (value === undefined) continue;
    const parameter = `mapping(${spellKey(type)} => ${value}) storage`;
    functions.add(`function ${sumName}(${parameter}) private view returns (${sign}int256) {}`);
  }
  return { functions: [...functions].join(' '), imports: [...imports].join(' ') };
}

function partsOf(type: TypeName | null | undefined): TypeName[] {
  if (type?.nodeType === 'Mapping') return [type.valueType];
  return type?.nodeType === 'ArrayTypeName' ? [type.baseType] : [];
}
