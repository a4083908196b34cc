// Whether evaluating an expression may change what another one gives. It is read from the syntax.

import type { FunctionCall } from 'solidity-ast';
import { nodesIn, type SyntaxNode, targetOf } from '../syntax.js';
import type { FunctionType } from '../types.js';
import type { Lowering } from './lowering.js';
import { keepsMutability } from './mutability.js';
import { codeWithinReach, instructionsIn } from './reach.js';
import type { Scope } from './scope.js';

export function hasEffects({ lowering }: Scope, root: object): boolean {
  return nodesIn(root).some((node) =>
    node.nodeType === 'FunctionCall' ? callHasEffects(lowering, node) : targetOf(node) !== undefined,
  );
}

function callHasEffects(lowering: Lowering, call: FunctionCall): boolean {
  const callee = lowering.project.types.of(call.expression);
  if (callee.kind !== 'function') return false;
  if (callee.mutability !== 'pure' && callee.mutability !== 'view') return true;
  // The EVM holds a call to another contract to its word, but a library's function runs as a part of its caller.
  if (callee.form === 'external') return false;
  return (
    !keepsMutability(lowering, call) || (takesMemory(callee) && codeWithinReach(lowering, call).some(mayWriteMemory))
  );
}

/** Even a pure function may write to the memory that it is given. */
function takesMemory({ form, parameters, receiver }: FunctionType): boolean {
  const types = receiver ? [receiver, ...parameters] : parameters;
  return form === 'internal' && types.some((type) => 'location' in type && type.location === 'memory');
}

function mayWriteMemory(node: SyntaxNode): boolean {
  if (node.nodeType === 'InlineAssembly') return instructionsIn(node, /^mstore8?$|copy$|call$/).length > 0;
  const target = targetOf(node);
  return (
    target !== undefined &&
    nodesIn(target).some(({ nodeType }) => nodeType === 'IndexAccess' || nodeType === 'MemberAccess')
  );
}
