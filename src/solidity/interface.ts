// What can be called from outside a contract.

import type { ContractDefinition, FunctionDefinition, ParameterList, VariableDeclaration } from 'solidity-ast';
import type { Project } from './model.js';
import type { SyntaxNode } from './syntax.js';
import { selectorIn } from './syntax.js';
import type { Parameter, StructType } from './types.js';
import { located, uint256 } from './types.js';

export interface Exposed {
  readonly form: 'function' | 'receive' | 'fallback';
  readonly definition: FunctionDefinition | VariableDeclaration;
  readonly name: string;
  readonly selector?: bigint;
  readonly parameters: readonly Parameter[];
  readonly returns: readonly Parameter[];
  readonly mutability: string;
}

/** In the order of the source, the contract's own first. */
export function exposedBy(project: Project, contract: ContractDefinition): Exposed[] {
  const found = new Map<bigint | string, Exposed>();
  for (const node of project.syntax.hierarchyOf(contract).flatMap(({ nodes }) => nodes)) {
    const exposed = exposedAs(project, node);
    const key = exposed?.selector ?? exposed?.form ?? '';
    if (exposed && !found.has(key)) found.set(key, exposed);
  }
  return [...found.values()];
}

function exposedAs(project: Project, node: SyntaxNode): Exposed | undefined {
  const selector = selectorIn(node);
  if (node.nodeType === 'VariableDeclaration') return selector === undefined ? undefined : getterOf(project, node);
  if (node.nodeType !== 'FunctionDefinition' || !node.body) return undefined;
  const form = node.kind === 'receive' || node.kind === 'fallback' ? node.kind : 'function';
  if (form === 'function' && selector === undefined) return undefined;
  const [parameters = [], returns = []] = [node.parameters, node.returnParameters].map((list) =>
    parametersIn(project, list),
  );
  return {
    form,
    definition: node,
    name: node.name || form,
    selector,
    parameters,
    returns,
    mutability: node.stateMutability,
  };
}

export function parametersIn({ types }: Project, list: ParameterList | undefined): Parameter[] {
  return (list?.parameters ?? []).map((declaration) => ({ name: declaration.name, type: types.of(declaration) }));
}

export function getterOf({ types }: Project, definition: VariableDeclaration): Exposed {
  const parameters: Parameter[] = [];
  let type = types.of(definition);
  for (let written = definition.typeName; type.kind === 'mapping' || type.kind === 'array'; type = type.item) {
    const name = written?.nodeType === 'Mapping' ? written.keyName || 'key' : 'index';
    parameters.push({ name, type: type.kind === 'mapping' ? located(type.key, 'memory') : uint256 });
    if (written?.nodeType === 'Mapping') written = written.valueType;
    else if (written?.nodeType === 'ArrayTypeName') written = written.baseType;
  }
  const returns = (type.kind === 'struct' ? membersReturned(type) : [{ name: '', type }]).map((each) => ({
    ...each,
    type: located(each.type, 'memory'),
  }));
  return {
    form: 'function',
    definition,
    name: definition.name,
    selector: selectorIn(definition),
    parameters,
    returns,
    mutability: 'view',
  };
}

/** A getter leaves out a struct's arrays and mappings. */
export function membersReturned(struct: StructType): (Parameter & { readonly index: number })[] {
  return struct
    .members()
    .map((type, index) => ({ name: struct.definition.members[index]?.name ?? '', type, index }))
    .filter(({ type }) => type.kind !== 'array' && type.kind !== 'mapping');
}

export function isInvariant({ name, parameters, returns, mutability, definition }: Exposed): boolean {
  const isView = definition.nodeType === 'FunctionDefinition' && (mutability === 'view' || mutability === 'pure');
  const isTest = parameters.length === 0 && returns.length === 1 && returns[0]?.type.kind === 'bool';
  return isView && isTest && /^(invariant|echidna)_/.test(name);
}
