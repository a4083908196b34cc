import type {
  ContractDefinition,
  Expression,
  FunctionDefinition,
  ModifierDefinition,
  VariableDeclaration,
} from 'solidity-ast';
import type { Node } from 'solidity-ast/node.js';
import type { Compilation } from './project/compilation.js';

// The compiler's typed tree, and the questions that it leaves to its readers.

export type SyntaxNode = Exclude<Node, { nodeType: 'SourceUnit' }>;
export type NodeOf<Kind extends Node['nodeType']> = Extract<Node, { nodeType: Kind }>;

/** A node and all that is under it, parents first. */
export function nodesIn(root: object): SyntaxNode[] {
  const found: SyntaxNode[] = [];
  const waiting: unknown[] = [root];
  while (waiting.length > 0) {
    const next = waiting.pop();
    if (typeof next !== 'object' || next === null) continue;
    if ('nodeType' in next && 'id' in next) found.push(next as SyntaxNode);
    for (const child of Object.values(next).reverse()) if (typeof child === 'object') waiting.push(child);
  }
  return found;
}

export class Syntax {
  private readonly nodes = new Map<number, SyntaxNode>();

  constructor({ sources }: Compilation) {
    for (const { tree } of sources) for (const node of nodesIn(tree)) this.nodes.set(node.id, node);
  }

  /** Undefined for what is built in. */
  find(id: number | null | undefined): SyntaxNode | undefined {
    return this.nodes.get(id ?? -1);
  }

  get<Kind extends SyntaxNode['nodeType']>(id: number, kind: Kind): NodeOf<Kind> {
    const node = this.nodes.get(id);
    if (node?.nodeType !== kind) throw new Error(`node ${id} is no ${kind}`);
    return node as NodeOf<Kind>;
  }

  /** The contract itself, and then its bases in the order in which a name is looked up. */
  hierarchyOf(contract: ContractDefinition): ContractDefinition[] {
    return contract.linearizedBaseContracts.map((id) => this.get(id, 'ContractDefinition'));
  }

  /** Undefined for what stands in a file, outside any contract. */
  contractAround({ scope }: { readonly scope: number }): ContractDefinition | undefined {
    const node = this.find(scope);
    return node?.nodeType === 'ContractDefinition' ? node : undefined;
  }

  /** The bases' first. Constants take no room, and are left out. */
  stateVariablesOf(contract: ContractDefinition): VariableDeclaration[] {
    return this.hierarchyOf(contract).reverse().flatMap(ownVariablesOf);
  }

  /** What a virtual call of `named` runs: the first among these contracts with its name and its parameters. */
  overrideOf<Callable extends FunctionDefinition | ModifierDefinition>(
    named: Callable,
    contracts: readonly ContractDefinition[],
  ): Callable {
    const signatureOf = ({ name, nodeType, parameters }: FunctionDefinition | ModifierDefinition): string =>
      `${nodeType} ${name}(${parameters.parameters.map(({ typeDescriptions }) => typeDescriptions.typeIdentifier?.replace(/_calldata_ptr|_calldata|_memory_ptr|_memory/g, ''))})`;
    const isOverride = (node: SyntaxNode): node is Callable =>
      (node.nodeType === 'FunctionDefinition' || node.nodeType === 'ModifierDefinition') &&
      Boolean(node.body) &&
      signatureOf(node) === signatureOf(named);
    return (contracts.flatMap(({ nodes }): SyntaxNode[] => nodes).find(isOverride) as Callable | undefined) ?? named;
  }
}

export function ownVariablesOf({ nodes }: ContractDefinition): VariableDeclaration[] {
  return nodes.filter((node) => node.nodeType === 'VariableDeclaration').filter(({ constant }) => !constant);
}

export function functionsOf({ nodes }: ContractDefinition): FunctionDefinition[] {
  return nodes.filter((node) => node.nodeType === 'FunctionDefinition');
}

export function constructorOf(contract: ContractDefinition): FunctionDefinition | undefined {
  return functionsOf(contract).find(({ kind }) => kind === 'constructor');
}

export function withoutParentheses(node: Expression): Expression {
  const isParenthesised = node.nodeType === 'TupleExpression' && !node.isInlineArray && node.components.length === 1;
  return isParenthesised && node.components[0] ? withoutParentheses(node.components[0]) : node;
}

/** The ids of the variables that some code under `root` assigns to, or deletes. */
export function assignedIn(root: object): Set<number> {
  const targets = (node: Expression | null | undefined): number[] => {
    if (node?.nodeType === 'TupleExpression') return node.components.flatMap(targets);
    return node?.nodeType === 'Identifier' ? [node.referencedDeclaration ?? -1] : [];
  };
  return new Set(
    nodesIn(root).flatMap((node) => {
      if (node.nodeType === 'Assignment') return targets(node.leftHandSide);
      if (node.nodeType === 'InlineAssembly') return node.externalReferences.map(({ declaration }) => declaration);
      return node.nodeType === 'UnaryOperation' && ['++', '--', 'delete'].includes(node.operator)
        ? targets(node.subExpression)
        : [];
    }),
  );
}
