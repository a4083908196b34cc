import { type Diagnostic, error } from '../core/diagnostic.js';
import { mentions } from '../core/type.js';
import {
  type DeclarationSyntax,
  type MethodSyntax,
  type ModuleSyntax,
  partsOf,
  type Syntax,
  writtenIndices,
} from './syntax/tree.js';
import { declaredType } from './typecheck.js';

// What a file may not do with maps and invariants, whatever its types are.

export function misplacedParts(module: ModuleSyntax, role: 'library' | 'client'): Diagnostic[] {
  return module.declarations.flatMap((declaration) => {
    if (declaration.kind !== 'method' || !declaration.invariant) return crossingMap(declaration);
    if (role === 'library') return effectsOf(declaration);
    return [error('bad-invariant', declaration.span, 'An invariant belongs in the library. A client can `assert`.')];
  });
}

function crossingMap(declaration: DeclarationSyntax): Diagnostic[] {
  const crosses = declaration.kind === 'import' || (declaration.kind === 'method' && declaration.isPublic);
  const type = crosses ? declaredType(declaration) : undefined;
  if (!type || !mentions(type, 'map')) return [];
  const message = `A map does not cross between library and client, but \`${declaration.name}\` has one in its type. Pass a key or an item.`;
  return [error('map-crosses', declaration.span, message)];
}

/** Follows the methods that it names, unless it only compares them. A call that this cannot see gets stuck when it happens. */
function effectsOf(invariant: MethodSyntax): Diagnostic[] {
  const methods = new Set([invariant]);
  for (const { lambda } of methods) {
    const parts = partsOf(lambda);
    const compared = new Set(parts.flatMap(comparedBy));
    for (const part of parts) {
      if (part.kind === 'name' && part.binding?.kind === 'method' && !compared.has(part)) methods.add(part.binding);
      const effect = effectOf(part);
      if (!effect) continue;
      const message = `An invariant writes nothing and calls nothing of the client's, but this one ${effect}.`;
      return [error('bad-invariant', invariant.span, message, { message: 'it does so here', span: part.span })];
    }
  }
  return [];
}

function comparedBy(term: Syntax): Syntax[] {
  return term.kind === 'binary' && (term.operator === '==' || term.operator === '!=') ? [term.left, term.right] : [];
}

function effectOf(term: Syntax): string | undefined {
  if (term.kind !== 'binary') return undefined;
  const target = term.operator === ':=' ? (writtenIndices(term)[0]?.left ?? term.left) : term.left;
  if (target.kind !== 'name') return undefined;
  if (term.operator === ':=' && target.binding?.kind === 'reference') return `writes to \`${target.name}\``;
  return term.operator === 'apply' && target.binding?.kind === 'import' ? `calls \`${target.name}\`` : undefined;
}
