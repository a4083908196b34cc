// What code that is out of scope might have run. It is read from the syntax, since that code is never lowered.

import type { FunctionCall, InlineAssembly, YulFunctionCall } from 'solidity-ast';
import { exposedBy } from '../interface.js';
import type { Project } from '../model.js';
import type { SyntaxNode } from '../syntax.js';
import { mentionedBy, nodesIn, objectsIn, selectorIn } from '../syntax.js';
import type { Lowering } from './lowering.js';

/** Every node that may run as part of `root`. */
export function codeWithinReach(lowering: Lowering, root: SyntaxNode): SyntaxNode[] {
  const reached = new Set<SyntaxNode>([root]);
  const found: SyntaxNode[] = [];
  for (const code of reached)
    for (const node of nodesIn(code)) {
      found.push(node);
      for (const callee of [...namedBy(lowering.project, node), ...unnamedCalleesOf(lowering, node)])
        reached.add(callee);
    }
  return found;
}

/** Whether some code that may run as part of `root` calls an address. */
export function maySendMessage(lowering: Lowering, root: SyntaxNode): boolean {
  return codeWithinReach(lowering, root).some((node) => {
    if (node.nodeType === 'InlineAssembly') return sendsMessage(node);
    const callee = node.nodeType === 'FunctionCall' && lowering.project.types.of(node.expression);
    return callee && callee.kind === 'function' && isMessage(callee.form);
  });
}

function isMessage(form: string): boolean {
  return form === 'external' || form.startsWith('bare');
}

/** Whether it is a call of an internal function value. */
export function callsValue(project: Project, node: SyntaxNode): boolean {
  if (node.nodeType !== 'FunctionCall') return false;
  const callee = project.types.of(node.expression);
  return callee.kind === 'function' && callee.form === 'internal' && !callsByName(project, node);
}

function callsByName({ syntax }: Project, { expression }: FunctionCall): boolean {
  return mentionedBy(expression).some((id) => syntax.find(id)?.nodeType === 'FunctionDefinition');
}

/** A name is taken to stand for every function and modifier that has it. An operator of the user's is a name too. */
function namedBy({ syntax }: Project, node: SyntaxNode): SyntaxNode[] {
  const operator = 'function' in node && typeof node.function === 'number' ? [node.function] : [];
  const names = [...mentionedBy(node), ...operator]
    .map((id) => syntax.find(id))
    .flatMap((named) =>
      named?.nodeType === 'FunctionDefinition' || named?.nodeType === 'ModifierDefinition' ? [named.name] : [],
    );
  if (names.length === 0) return [];
  const callables = [...syntax.all('FunctionDefinition'), ...syntax.all('ModifierDefinition')];
  return callables.filter(({ name }) => names.includes(name));
}

/** A function value may be any function whose value is taken, and a message may come to any of P's own contracts. */
function unnamedCalleesOf(lowering: Lowering, node: SyntaxNode): SyntaxNode[] {
  const { project, contracts } = lowering;
  const exposed = (): SyntaxNode[] =>
    contracts.flatMap((contract) => exposedBy(project, contract).map(({ definition }) => definition));
  if (node.nodeType === 'InlineAssembly') return sendsMessage(node) ? exposed() : [];
  if (node.nodeType !== 'FunctionCall') return [];
  if (callsValue(project, node))
    return lowering.all('pointer to').flatMap((id) => project.syntax.find(Number(id)) ?? []);
  const callee = project.types.of(node.expression);
  if (callee.kind !== 'function') return [];
  if (callee.form === 'external' && callsByName(project, node)) {
    // Functions of other names may have the same selector.
    const selectors = mentionedBy(node.expression).map((id) => selectorIn(project.syntax.find(id)));
    const isFallback = (each: SyntaxNode): boolean =>
      each.nodeType === 'FunctionDefinition' && each.kind === 'fallback';
    return exposed().filter((each) => isFallback(each) || selectors.includes(selectorIn(each)));
  }
  return isMessage(callee.form) ? exposed() : [];
}

/** An address that is written out, such as a precompile's, is none of P's. */
function sendsMessage(block: InlineAssembly): boolean {
  const messages = instructionsIn(block, /^(static|delegate)?call(code)?$/);
  return messages.some(({ arguments: operands }) => operands[1]?.nodeType !== 'YulLiteral');
}

export function instructionsIn({ AST }: InlineAssembly, names: RegExp): YulFunctionCall[] {
  const calls = objectsIn(AST).filter((node) => 'nodeType' in node && node.nodeType === 'YulFunctionCall');
  return (calls as YulFunctionCall[]).filter(({ functionName }) => names.test(functionName.name));
}
