// The compiler holds a `view` or a `pure` function to its word only for the code that it names. Other code may run:
// a modifier has no mutability for its override to keep, `super` may lead to a sibling's function, and assembly can make
// a function value stand for anything.

import type { FunctionDefinition, MemberAccess } from 'solidity-ast';
import type { Project } from '../model.js';
import type { Syntax, SyntaxNode } from '../syntax.js';
import type { Lowering } from './lowering.js';
import { callsValue, codeWithinReach } from './reach.js';

/** Whether a function, a getter or a call does no more than its mutability says. */
export function keepsMutability(lowering: Lowering, root: SyntaxNode): boolean {
  const { project } = lowering;
  const { replacements, hasWiderSuper, hasFunctionValues } = loopholesOf(project.syntax);
  if (replacements.size === 0 && !hasFunctionValues) return true;
  const code = codeWithinReach(lowering, root);
  if (code.some((node) => replacements.has(node))) return false;
  // A function value may have been made anywhere, as by `g = super.f` in the constructor.
  const distrustsValues = hasWiderSuper || code.some(({ nodeType }) => nodeType === 'InlineAssembly');
  return !(distrustsValues && code.some((node) => callsValue(project, node)));
}

/** Assembly that could matter here ends its path, so only inheritance counts. */
export function isSurelyPure({ syntax }: Project, { stateMutability }: FunctionDefinition): boolean {
  return stateMutability === 'pure' && loopholesOf(syntax).replacements.size === 0;
}

interface Loopholes {
  /** The modifiers that override another, and each `super.f` that may do more than the `f` that it names. */
  readonly replacements: ReadonlySet<SyntaxNode>;
  readonly hasWiderSuper: boolean;
  readonly hasFunctionValues: boolean;
}

const known = new WeakMap<Syntax, Loopholes>();

function loopholesOf(syntax: Syntax): Loopholes {
  const loopholes = known.get(syntax) ?? findLoopholes(syntax);
  known.set(syntax, loopholes);
  return loopholes;
}

function findLoopholes(syntax: Syntax): Loopholes {
  const overriding = syntax.all('ModifierDefinition').filter(({ baseModifiers }) => baseModifiers?.length);
  const widerSupers = syntax.all('MemberAccess').filter((access) => mayWiden(syntax, access));
  return {
    replacements: new Set([...overriding, ...widerSupers]),
    hasWiderSuper: widerSupers.length > 0,
    hasFunctionValues: syntax.all('FunctionTypeName').some(({ visibility }) => visibility === 'internal'),
  };
}

function mayWiden(syntax: Syntax, { expression, referencedDeclaration }: MemberAccess): boolean {
  const named = syntax.find(referencedDeclaration);
  if (named?.nodeType !== 'FunctionDefinition' || !expression.typeDescriptions.typeIdentifier?.includes('t_super'))
    return false;
  return syntax
    .all('FunctionDefinition')
    .some((other) => other.name === named.name && other.body && freedomOf(other) > freedomOf(named));
}

function freedomOf({ stateMutability }: FunctionDefinition): number {
  return stateMutability === 'pure' ? 0 : stateMutability === 'view' ? 1 : 2;
}
