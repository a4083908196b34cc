import { Map as PersistentMap, Set as PersistentSet } from 'immutable';
import { type Integer, symbol } from '../../arithmetic/integer.js';
import { isDefinitionOf, parseSymbol } from '../../arithmetic/symbols.js';
import { toArray } from '../../core/chain.js';
import type { Labels } from '../../front-end/evaluate.js';
import type { Configuration } from '../../machine/configuration.js';
import { knownAs } from '../../machine/knowledge.js';
import { isMethod, leaves, type Named } from '../../machine/value.js';

// A trace may call things what it likes: `_1` or `amount` for a symbol, `m2` for a method. A label stands for whatever
// is in its place where it first appears.

/** Integers are labelled apart from methods and cells, because a library may well have a method named `x1`. */
export interface Labelling {
  readonly integers: PersistentMap<string, Integer>;
  readonly names: PersistentMap<string, Named>;
  /** The methods and cells that have a label, and so do not answer to their own name as well. */
  readonly claimed: PersistentSet<number>;
  /** Where the library's moves are left out, none can introduce `write#1`, so such a name is the game's own. */
  readonly usesOwnNames?: boolean;
}

export const noLabels: Labelling = { integers: PersistentMap(), names: PersistentMap(), claimed: PersistentSet() };

/** The method or cell that a label stands for. `@N` is the first method that move N carried. */
export function namedBy(
  label: string,
  { names, claimed, usesOwnNames }: Labelling,
  at: Configuration,
): Named | undefined {
  const labelled = (usesOwnNames ? knownAs(label, at) : undefined) ?? names.get(label);
  if (labelled) return labelled;
  if (label.startsWith('@')) {
    const carried = toArray(at.trace)[Number(label.slice(1)) - 1]?.value;
    return carried && leaves(carried).find(isMethod);
  }
  const named = knownAs(label, at);
  return named && (!label.includes('#') || !claimed.has(named.id)) ? named : undefined;
}

/** A name that the library declares is never a label for some other method or cell. */
export function isDeclared(label: string, { build }: Configuration): boolean {
  return build.program.library.declarations.some(({ name }) => name === label);
}

/** Whether a label, found where an integer is, can only be meant as a method or a cell. */
export function isNoInteger(label: string, labels: Labelling, at: Configuration): boolean {
  if (parseSymbol(label) || /^_[0-9]+$/.test(label)) return false;
  return /[#@]/.test(label) || namedBy(label, labels, at) !== undefined;
}

/** The labels as the terms in a trace see them. */
export function inTerms({ integers, names }: Labelling, at: Configuration): Labels {
  // A saved `assume` may use a `t1` that no move has carried, and a variable of that name must not hide it.
  return (name) => integers.get(name) ?? names.get(name) ?? (isDefinitionOf(name, at) ? symbol(name) : undefined);
}
