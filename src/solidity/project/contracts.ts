import type { ContractDefinition } from 'solidity-ast';
import { refuse } from '../../core/diagnostic.js';
import type { Span } from '../../core/source.js';
import { didYouMean } from '../../core/text.js';
import type { Compilation, CompiledSource } from './compilation.js';
import { Spans } from './spans.js';

/** The named contract, or else each deployable one of the file that no other there inherits or creates. Throws an `InputError`. */
export function chooseContracts(compilation: Compilation, name: string | undefined): ContractDefinition[] {
  if (name !== undefined) return [namedContract(compilation, name)];
  const own = ownContracts(compilation);
  const deployable = own.filter(isDeployable);
  if (deployable.length === 0) {
    const kinds = own.map((each) => ` \`${each.name}\` is ${kindOf(each)}.`).join('');
    refuse('contract', wholeFile(compilation), `This file has no contract that can be deployed.${kinds}`);
  }
  // What only an abstract contract or a library uses would otherwise never be checked.
  const used = new Set(
    deployable.flatMap((each) => [...each.linearizedBaseContracts.slice(1), ...each.contractDependencies]),
  );
  return deployable.filter(({ id }) => !used.has(id));
}

/** The one contract to play. Throws an `InputError`. */
export function chooseContract(compilation: Compilation, name: string | undefined): ContractDefinition {
  const chosen = chooseContracts(compilation, name);
  if (chosen.length === 1 && chosen[0]) return chosen[0];
  const message = `This file has several contracts: ${listed(chosen)}. Choose one with --contract NAME.`;
  return refuse('contract', wholeFile(compilation), message);
}

/** It may also be one that the file imports. */
function namedContract(compilation: Compilation, name: string): ContractDefinition {
  const all = compilation.sources.flatMap(contractsIn);
  const found = all.find((each) => each.name === name);
  if (found && isDeployable(found)) return found;
  const deployable = ownContracts(compilation).filter(isDeployable);
  const choice = deployable.length > 0 ? ` This file has ${listed(deployable)}.` : '';
  if (found) {
    const span = new Spans(compilation).of(found.nameLocation ?? found.src);
    return refuse('undeployable', span, `\`${name}\` is ${kindOf(found)}, and cannot be deployed.${choice}`);
  }
  const guess = didYouMean(
    name,
    all.filter(isDeployable).map((each) => each.name),
  );
  return refuse('contract', wholeFile(compilation), `There is no contract \`${name}\`.${guess || choice}`);
}

function ownContracts({ sources }: Compilation): ContractDefinition[] {
  return sources.slice(0, 1).flatMap(contractsIn);
}

export function contractsIn({ tree }: CompiledSource): ContractDefinition[] {
  return tree.nodes.filter((node) => node.nodeType === 'ContractDefinition');
}

function isDeployable({ contractKind, abstract }: ContractDefinition): boolean {
  return contractKind === 'contract' && !abstract;
}

function kindOf({ contractKind }: ContractDefinition): string {
  return { contract: 'abstract', interface: 'an interface', library: 'a library' }[contractKind];
}

function listed(contracts: readonly ContractDefinition[]): string {
  return contracts.map(({ name }) => `\`${name}\``).join(', ');
}

function wholeFile(compilation: Compilation): Span {
  return new Spans(compilation).of(`0:0:${compilation.sources[0]?.id}`);
}
