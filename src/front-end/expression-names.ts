import type { Program } from '../core/program.js';
import { type Binder, type Player, subterms, type Term } from '../core/term.js';
import type { Configuration } from '../machine/configuration.js';
import type { Expression } from './front-end.js';
import { symbolCalled } from './symbol-names.js';

// What the names of a user's term mean, for a term that is to be evaluated later and elsewhere.

/** Those of its names that the term does not bind itself. */
export function freeNamesOf(expression: Expression, program: Program): string[] {
  if (expression.typing) return [...expression.names];
  const { term, binders } = compileWith(expression, program, 'P', () => true);
  const used = new Set(subterms([term]).map((part) => part.kind === 'name' && part.binding));
  return binders.filter((binder) => used.has(binder)).map(({ name }) => name);
}

/** Throws an `InputError` for a name that is neither declared, nor one that `isGiven` expects to have a value. */
export function requireDeclared(
  expression: Expression,
  program: Program,
  player: Player,
  isGiven: (name: string) => boolean,
): void {
  if (expression.typing) expression.typing.requireDeclared(program, isGiven);
  else compileWith(expression, program, player, isGiven);
}

/** Whether the moves up to `at` have given this name to a symbol, a method or a cell. */
export function isPlayedName(name: string, at: Configuration): boolean {
  return symbolCalled(name, at) !== undefined || at.known.byName.has(name);
}

function compileWith(
  expression: Expression,
  program: Program,
  player: Player,
  isGiven: (name: string) => boolean,
): { term: Term; binders: Binder[] } {
  const given = [...new Set(expression.names)].filter(isGiven);
  const binders = given.map((name, level): Binder => ({ kind: 'local', id: -1, name, level }));
  return { term: expression.compile({ program, player, binders, symbols: new Set() }), binders };
}
