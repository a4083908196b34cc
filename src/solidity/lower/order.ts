// Where `via_ir` evaluates in another order than the legacy compiler. It matters only if something has an effect.

import type { Expression } from 'solidity-ast';
import { OutOfScope } from '../data/wire.js';
import { nodesIn } from '../syntax.js';
import { keepsMutability } from './mutability.js';
import type { Operand } from './operand.js';
import type { Scope } from './scope.js';
import { evaluate } from './scope.js';

export function hasEffects({ lowering }: Scope, root: object): boolean {
  return nodesIn(root).some((node) => {
    if (node.nodeType === 'UnaryOperation') return ['++', '--', 'delete'].includes(node.operator);
    if (node.nodeType !== 'FunctionCall') return node.nodeType === 'Assignment';
    const callee = lowering.project.types.of(node.expression);
    if (callee.kind !== 'function') return false;
    if (callee.mutability !== 'pure' && callee.mutability !== 'view') return true;
    // The EVM holds a call to another contract to its word, but a library's function runs as a part of its caller.
    return callee.form !== 'external' && !keepsMutability(lowering, node);
  });
}

export function refuseIfViaIr(scope: Scope, matters: () => boolean, what: string): void {
  if (scope.lowering.project.compilation.viaIr && matters()) throw new OutOfScope(`${what} (with \`via_ir\`)`);
}

export function refuseIfOrderMatters(scope: Scope, nodes: readonly Expression[]): void {
  const isConstant = (node: Expression): boolean => 'isPure' in node && node.isPure;
  const matters = (): boolean => nodes.filter((node) => !isConstant(node)).length > 1 && hasEffects(scope, nodes);
  refuseIfViaIr(scope, matters, 'an expression whose order of evaluation matters');
}

/** Evaluates expressions in the order given, where `via_ir` would take another. */
export function inLegacyOrder(scope: Scope, nodes: readonly Expression[]): Operand[] {
  refuseIfOrderMatters(scope, nodes);
  return nodes.map((node) => evaluate(scope, node));
}
