import { declarationOf, termsRunBy } from '../../core/named-code.js';
import { binaryPrimitives } from '../../core/primitives.js';
import { type Program, topLevelTerms } from '../../core/program.js';
import { isCall, subterms, type Term } from '../../core/term.js';
import type { Build } from '../../machine/configuration.js';
import type { Cell } from '../../machine/value.js';
import { bitsOf, type Footprint, noFootprint, union } from './footprint.js';

// What a stretch of code may do, read off its text. That needs code in which names say everything: each call is of a
// declared name, and a global is named only to be read or written there and then. A stretch can then touch only the
// globals that it names, or that the methods which it calls name, and can call O only if one of them names an import.

export interface Stretch {
  readonly footprint: Footprint;
  readonly callsOut: boolean;
  readonly mayUndo: boolean;
  /** Its names do not say all that it does. */
  readonly isObscure: boolean;
}

const stretches = new WeakMap<Term, Stretch>();

export function stretchOf(root: Term, build: Build): Stretch {
  const known = stretches.get(root);
  if (known) return known;
  const terms = termsRunBy(root);
  const stretch = {
    footprint: union(terms.map((term) => ownFootprint(term, build))),
    callsOut: terms.some((term) => declarationOf(term)?.kind === 'import'),
    mayUndo: terms.some(({ kind }) => kind === 'try'),
    isObscure: terms.some(isObscure),
  };
  stretches.set(root, stretch);
  return stretch;
}

function isObscure(term: Term): boolean {
  if (term.kind === 'unary') return term.foreign?.unsupported === 'always';
  return isCall(term) && !declarationOf(term.left);
}

/** What a read or a write is of. */
function accessedBy(term: Term): Term | undefined {
  if (term.kind === 'unary') return term.operator === '!' ? term.operand : undefined;
  const role = term.kind === 'binary' && binaryPrimitives[term.operator].role;
  return term.kind === 'binary' && (role === 'write' || role === 'write item') ? term.left : undefined;
}

/** Of the term's own step. */
export function ownFootprint(term: Term, { globals }: Build): Footprint {
  const accessed = accessedBy(term);
  const declaration = accessed && declarationOf(accessed);
  if (declaration?.kind !== 'reference') return noFootprint;
  const bit = bitsOf([globals.get(declaration) as Cell]);
  return { uses: bit, writes: term.kind === 'binary' ? bit : 0n };
}

const passing = new WeakMap<Program, boolean>();

/** Whether any code takes a global reference as a value. */
export function passesGlobals(program: Program): boolean {
  const known = passing.get(program);
  if (known !== undefined) return known;
  const terms = subterms(topLevelTerms(program.library));
  const accessed = new Set(terms.map(accessedBy));
  const passes = terms.some((term) => declarationOf(term)?.kind === 'reference' && !accessed.has(term));
  passing.set(program, passes);
  return passes;
}
