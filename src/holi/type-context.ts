import { type Diagnostic, error, warning } from '../core/diagnostic.js';
import { excerpt } from '../core/source.js';
import { type MethodType, showType, type Type } from '../core/type.js';
import type { Holes } from './holes.js';
import type { BinderSyntax, Syntax } from './syntax/tree.js';

// What the typing rules share: how a type is held against the one that is wanted, and the words when it is not.

/** Undefined after a mismatch, so that one mistake gives one message. */
export type Inferred = Type | undefined;

export interface TypeContext {
  readonly locals: Map<BinderSyntax, Inferred>;
  readonly diagnostics: Diagnostic[];
  readonly strict: boolean;
  readonly holes: Holes;
  readonly comparedTypes: MethodType[];
}

/** Undefined too for a type that is still open. */
export function known(type: Inferred, { holes }: TypeContext): Inferred {
  return type && !holes.isOpen(type) ? holes.filled(type) : undefined;
}

export function expectType(
  term: Syntax,
  inferred: Inferred,
  expected: Type,
  role: string,
  context: TypeContext,
): boolean {
  const { holes } = context;
  if (!inferred || holes.fit(inferred, expected)) return true;
  const found = holes.filled(inferred);
  const wanted = holes.filled(expected);
  if (found.kind === 'ref' && holes.fit(found.content, wanted)) missingRead(term, found, context);
  else {
    const types = `should have type \`${showType(wanted)}\`, but has type \`${showType(found)}\`.`;
    mismatch(term, `${role} ${types}${role.startsWith('An operand') ? adviceOnOperand(term, found) : ''}`, context);
  }
  return false;
}

function adviceOnOperand(term: Syntax, found: Type): string {
  if (term.kind === 'unary' && term.operator === 'assert') return ' Put the whole condition in parentheses.';
  return found.kind === 'list' ? ' Lists are joined with `++`, and `len(xs) == 0` says that one is empty.' : '';
}

export function expectKind<Kind extends Type['kind']>(
  term: Syntax,
  inferred: Inferred,
  kind: Kind,
  rule: string,
  context: TypeContext,
): Extract<Type, { kind: Kind }> | undefined {
  const found = known(inferred, context);
  if (!found || found.kind === kind) return found as Extract<Type, { kind: Kind }> | undefined;
  if (found.kind === 'ref' && found.content.kind === kind) missingRead(term, found, context);
  else mismatch(term, `${rule}, but this has type \`${showType(found)}\`.`, context);
  return undefined;
}

export function mismatch(term: Syntax, message: string, { diagnostics, strict }: TypeContext): void {
  diagnostics.push((strict ? error : warning)('type-mismatch', term.span, message));
}

/** Always an error: a reference in the place of its contents is a slip, and never runs as meant. */
export function missingRead(term: Syntax, found: Type, { diagnostics }: TypeContext): void {
  const text = excerpt(term.span, 30);
  const fix = term.kind === 'name' ? `!${text}` : `!(${text})`;
  const message = `\`${text}\` is a reference, of type \`${showType(found)}\`, but its contents are needed. Write \`${fix}\`.`;
  diagnostics.push(error('missing-deref', term.span, message));
}
