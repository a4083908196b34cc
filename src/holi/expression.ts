import { hasErrors, InputError } from '../core/diagnostic.js';
import { Origins } from '../core/origins.js';
import type { Source, Span } from '../core/source.js';
import type { Declaration, Term } from '../core/term.js';
import type { Expression, Scope } from '../front-end/front-end.js';
import { Lowering } from './lower.js';
import { resolveTerm } from './resolve.js';
import { term } from './syntax/parse-term.js';
import { parseFragment } from './syntax/tokens.js';
import type { ConstantSyntax, ModuleSyntax } from './syntax/tree.js';
import { partsOf, type Syntax } from './syntax/tree.js';

// Terms that speak of a play: those that the user types, and those in a trace.

const constantsBySource = new WeakMap<Source, readonly ConstantSyntax[]>();

/** The core has no constants, so a file's are kept here for the terms that are typed later. */
export function keepConstants({ source, constants }: ModuleSyntax): void {
  constantsBySource.set(source, constants);
}

/** Throws an `InputError`. */
export function parseExpression(span: Span): Expression {
  return expressionOf(parseFragment(term, span));
}

export function expressionOf(syntax: Syntax): Expression {
  const names = partsOf(syntax).flatMap((part) => (part.kind === 'name' ? [part.name] : []));
  return { span: syntax.span, names, compile: (scope) => compileExpression(syntax, scope) };
}

function compileExpression(parsed: Syntax, scope: Scope): Term {
  const { program, player, binders } = scope;
  const { declarations, source } = (player === 'O' && program.client) || program.library;
  // What a built-in word means depends on the scope, and resolving it changes the tree.
  const syntax = copyOf(parsed);
  const diagnostics = resolveTerm(syntax, declarations, constantsBySource.get(source) ?? [], binders);
  if (hasErrors(diagnostics)) throw new InputError(diagnostics);
  preferReferences(syntax, declarations, scope);
  // The term is thrown away once it has been evaluated, so the program is not told where its parts came from.
  return new Lowering(new Origins(), 'P').term(syntax, binders.length);
}

function copyOf(root: Syntax): Syntax {
  const copies = new Map<unknown, Syntax>(partsOf(root).map((part) => [part, { ...part }]));
  for (const copy of copies.values())
    for (const [key, child] of Object.entries(copy))
      if (copies.has(child)) Object.assign(copy, { [key]: copies.get(child) });
  return copies.get(root) as Syntax;
}

/** A library may have a reference named like a symbol. Then `x2` is the symbol, and `!x2` reads the reference. */
function preferReferences(syntax: Syntax, declarations: readonly Declaration[], { symbols }: Scope): void {
  for (const part of partsOf(syntax)) {
    if (part.kind !== 'unary' || part.operator !== '!' || part.operand.kind !== 'name') continue;
    const { name, binding } = part.operand;
    const isSymbol = binding?.kind === 'outer' && binding.target.kind === 'local' && symbols.has(binding.target);
    const target = isSymbol && declarations.find((declaration) => declaration.name === name);
    if (target) part.operand.binding = { kind: 'outer', target };
  }
}
