// The order in which the parts of an expression are evaluated. `via_ir` takes them as they are written, and the legacy
// compiler often does not. Solidity promises neither, so with `via_ir` an expression is out of scope if the order could
// change a value. Where it could only change which part fails first, the compiler's order is followed.

import type { Expression } from 'solidity-ast';
import { OutOfScope } from '../data/wire.js';
import { placeOf } from '../project/place.js';
import { nodesIn, type SyntaxNode } from '../syntax.js';
import { isInStorage, isReference, type SolidityType } from '../types.js';
import type { Operand } from './operand.js';
import type { Scope } from './scope.js';
import { evaluate, typeOf } from './scope.js';
import { hasEffects } from './side-effects.js';

export function isViaIr({ lowering }: Scope): boolean {
  return lowering.project.compilation.viaIr;
}

export function refuseIfViaIr(scope: Scope, matters: () => boolean, what: string): void {
  if (isViaIr(scope) && matters()) throw new OutOfScope(`${what} (with \`via_ir\`)`);
}

function refuseIfOrderMatters(scope: Scope, nodes: readonly Expression[]): void {
  const isConstant = (node: Expression): boolean => 'isPure' in node && node.isPure;
  const matters = (): boolean => nodes.filter((node) => !isConstant(node)).length > 1 && hasEffects(scope, nodes);
  refuseIfViaIr(scope, matters, 'an expression whose order of evaluation matters');
}

const lateCopy = 'a copy of storage that the rest of its expression may change';

/** The legacy compiler copies an argument from storage to memory at once, and `via_ir` after the later ones. */
export function refuseIfArgumentIsCopiedLate(
  scope: Scope,
  given: readonly Expression[],
  wanted: readonly SolidityType[],
): void {
  const matters = (argument: Expression, at: number): boolean =>
    isCopiedToMemory(typeOf(scope, argument), wanted[at]) && hasEffects(scope, given.slice(at + 1));
  refuseIfViaIr(scope, () => given.some(matters), lateCopy);
}

/** `via_ir` makes such a copy after the left side is evaluated, and after a tuple's later parts are assigned. */
export function refuseIfAssignedLate(scope: Scope, left: Expression, right: Expression): void {
  const isLocal = (node: SyntaxNode): boolean =>
    node.nodeType === 'TupleExpression' ||
    (node.nodeType === 'Identifier' && scope.variables.has(node.referencedDeclaration ?? -1));
  const matters = (): boolean => {
    const wanted = typeOf(scope, left);
    if (!isCopiedToMemory(typeOf(scope, right), wanted)) return false;
    return wanted.kind === 'tuple' ? !nodesIn(left).every(isLocal) : hasEffects(scope, left);
  };
  refuseIfViaIr(scope, matters, lateCopy);
}

function isCopiedToMemory(from: SolidityType | undefined, to: SolidityType | undefined): boolean {
  if (!from || !to) return false;
  if (from.kind === 'tuple' && to.kind === 'tuple')
    return from.parts.some((part, at) => isCopiedToMemory(part, to.parts[at]));
  return isInStorage(from) && isReference(to) && to.location === 'memory';
}

/** The expressions are given in the legacy compiler's order, and so are their values. */
export function inCompilersOrder(
  scope: Scope,
  nodes: readonly Expression[],
  evaluateOne: (node: Expression, at: number) => Operand = (node) => evaluate(scope, node),
): Operand[] {
  if (!isViaIr(scope)) return nodes.map(evaluateOne);
  const written = nodes.toSorted((a, b) => placeOf(a).start - placeOf(b).start);
  if (written.every((node, at) => node === nodes[at])) return nodes.map(evaluateOne);
  refuseIfOrderMatters(scope, nodes);
  const values = new Map(written.map((node) => [node, evaluateOne(node, nodes.indexOf(node))]));
  return nodes.map((node) => values.get(node) as Operand);
}
