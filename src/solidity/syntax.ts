import type {
  ContractDefinition,
  Expression,
  FunctionDefinition,
  InlineAssembly,
  ModifierDefinition,
  VariableDeclaration,
  YulAssignment,
} from 'solidity-ast';
import type { Node } from 'solidity-ast/node.js';
import type { Compilation } from './project/compilation.js';

// The compiler's typed tree, and the questions that it leaves to its readers.

export type SyntaxNode = Exclude<Node, { nodeType: 'SourceUnit' }>;
export type NodeOf<Kind extends Node['nodeType']> = Extract<Node, { nodeType: Kind }>;

/** A node and all that is under it, parents first. Assembly has no ids, and is left out. */
export function nodesIn(root: object): SyntaxNode[] {
  return objectsIn(root).filter((node): node is SyntaxNode => 'id' in node);
}

export function objectsIn(root: object): object[] {
  const found: object[] = [];
  const waiting: unknown[] = [root];
  while (waiting.length > 0) {
    const next = waiting.pop();
    if (typeof next !== 'object' || next === null) continue;
    if ('nodeType' in next) found.push(next);
    for (const child of Object.values(next).reverse()) if (typeof child === 'object') waiting.push(child);
  }
  return found;
}

export class Syntax {
  private readonly nodes = new Map<number, SyntaxNode>();
  private readonly owners = new Map<number, ContractDefinition>();
  private readonly assigned: ReadonlySet<number>;
  private readonly mentioned: ReadonlySet<number>;
  /** The calls whose second result, if they have one, is not used. */
  private readonly secondIgnored: ReadonlySet<number>;

  constructor({ sources }: Compilation) {
    const nodes = sources.flatMap(({ tree }) => nodesIn(tree));
    for (const node of nodes) this.nodes.set(node.id, node);
    for (const owner of this.all('ContractDefinition')) for (const { id } of owner.nodes) this.owners.set(id, owner);
    this.assigned = new Set(nodes.flatMap(assignedBy));
    this.mentioned = new Set(nodes.flatMap(mentionedBy));
    this.secondIgnored = new Set(nodes.flatMap((node) => this.callWithSecondIgnored(node)?.id ?? []));
  }

  /** The constant that spells out a slot, or else the start of its number. */
  nameOfSlot(slot: bigint): string {
    const digits = slot.toString(16);
    const spellsIt = ({ constant, value }: VariableDeclaration): boolean =>
      constant && value?.nodeType === 'Literal' && value.value?.toLowerCase() === `0x${digits.padStart(64, '0')}`;
    return this.all('VariableDeclaration').find(spellsIt)?.name ?? `0x${digits.slice(0, 8)}`;
  }

  private callWithSecondIgnored(node: SyntaxNode): Expression | null | undefined {
    if (node.nodeType === 'VariableDeclarationStatement')
      return this.mentioned.has(node.declarations[1]?.id ?? -1) ? undefined : node.initialValue;
    if (node.nodeType !== 'ExpressionStatement') return undefined;
    if (node.expression.nodeType !== 'Assignment') return node.expression;
    const { leftHandSide: left, rightHandSide: right } = node.expression;
    return left.nodeType === 'TupleExpression' && left.components.length === 2 && !left.components[1]
      ? right
      : undefined;
  }

  /** Whether some code assigns to this variable, or deletes it. */
  isAssigned(id: number): boolean {
    return this.assigned.has(id);
  }

  isMentioned(id: number): boolean {
    return this.mentioned.has(id);
  }

  usesSecondResult(call: Expression): boolean {
    return !this.secondIgnored.has(call.id);
  }

  all<Kind extends SyntaxNode['nodeType']>(kind: Kind): NodeOf<Kind>[] {
    return [...this.nodes.values()].filter((node): node is NodeOf<Kind> => node.nodeType === kind);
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
  ownerOf({ id }: SyntaxNode): ContractDefinition | undefined {
    return this.owners.get(id);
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

/** What an assignment, a `++`, a `--` or a `delete` writes to. */
export function targetOf(node: SyntaxNode): Expression | undefined {
  if (node.nodeType === 'Assignment') return node.leftHandSide;
  const writes = node.nodeType === 'UnaryOperation' && ['++', '--', 'delete'].includes(node.operator);
  return writes ? node.subExpression : undefined;
}

function assignedBy(node: SyntaxNode): number[] {
  const targets = (target: Expression | null | undefined): number[] => {
    if (target?.nodeType === 'TupleExpression') return target.components.flatMap(targets);
    return target?.nodeType === 'Identifier' ? [target.referencedDeclaration ?? -1] : [];
  };
  return node.nodeType === 'InlineAssembly' ? assignedInAssembly(node) : targets(targetOf(node));
}

function assignedInAssembly({ AST, externalReferences }: InlineAssembly): number[] {
  const assignments = objectsIn(AST).filter((node): node is YulAssignment => 'variableNames' in node);
  const places = new Set(assignments.flatMap(({ variableNames }) => variableNames.map(({ src }) => src)));
  return externalReferences.filter(({ src }) => places.has(src)).map(({ declaration }) => declaration);
}

export function mentionedBy(node: SyntaxNode): number[] {
  if (node.nodeType === 'InlineAssembly') return node.externalReferences.map(({ declaration }) => declaration);
  return 'referencedDeclaration' in node && typeof node.referencedDeclaration === 'number'
    ? [node.referencedDeclaration]
    : [];
}

/** Of a function, a getter, an error or an event. */
export function selectorIn(node: SyntaxNode | undefined): bigint | undefined {
  const { functionSelector, errorSelector, eventSelector }: Partial<Record<`${string}Selector`, string>> = (node ??
    {}) as object;
  const hex = functionSelector ?? errorSelector ?? eventSelector;
  return hex === undefined ? undefined : BigInt(`0x${hex}`);
}
