import { Map as PersistentMap, Set as PersistentSet } from 'immutable';
import { InputError } from '../language/diagnostic.js';
import type { Term } from '../language/syntax.js';
import { showType, type Type } from '../language/type.js';
import { toArray } from '../machine/chain.js';
import type { Configuration, Move } from '../machine/configuration.js';
import { evaluate } from '../machine/inspect.js';
import { asSymbol, compare, constant, type Formula, type Integer, join } from '../machine/integer.js';
import { knownAs, nameOf } from '../machine/knowledge.js';
import { findOpening, playWish } from '../machine/opponent.js';
import type { Transition } from '../machine/outcome.js';
import { fresh, IllegalMove, isSymbolOf, type Wish } from '../machine/symval.js';
import { isMethod, leaves, type Named, type Value } from '../machine/value.js';
import type { WrittenMove } from './trace.js';

// A trace may call things what it likes: `_1` or `amount` for a symbol, `m2` for a method. A name stands for whatever
// is in its place where it first appears.

export interface Labelling {
  readonly values: PersistentMap<string, Value>;
  /** The methods and cells that have a label, and so do not answer to their own name as well. */
  readonly claimed: PersistentSet<number>;
}

export const noLabels: Labelling = { values: PersistentMap(), claimed: PersistentSet() };

function namedBy(label: string, { values, claimed }: Labelling, at: Configuration): Named | undefined {
  const value = values.get(label);
  if (value) return value.kind === 'cell' || isMethod(value) ? value : undefined;
  if (label.startsWith('@')) {
    const carried = toArray(at.trace)[Number(label.slice(1)) - 1]?.value;
    return carried && leaves(carried).find(isMethod);
  }
  const named = knownAs(label, at);
  return named && (named.id < 0 || !claimed.has(named.id)) ? named : undefined;
}

/** Plays a written move of O's. With `ownNames`, `x1` is the game's `x1` if it has one. Throws `IllegalMove`. */
export function playWritten(from: Configuration, move: WrittenMove, labels: Labelling, ownNames = false): Transition {
  // What this very move has introduced so far: a symbol's name, or the id of a method or a cell.
  const introduced = new Map<string, string | number>();
  const actualName = (label: string, at: Configuration): string | undefined => {
    const mine = introduced.get(label);
    if (mine !== undefined) return typeof mine === 'string' ? mine : at.known.names.get(mine);
    const named = namedBy(label, labels, at);
    return named && nameOf(named, at);
  };
  const wishForName = (label: string, type: Type, at: Configuration): Wish => {
    if (label === '_' || type.kind === 'pair' || type.kind === 'unit') {
      if (label === '_' || label.startsWith('_')) return fresh;
      throw new IllegalMove(`${label} is not of type ${showType(type)}`);
    }
    const earlier = labels.values.get(label);
    if (earlier?.kind === 'int' && type.kind === 'int') return knownSymbol(earlier);
    if (ownNames && isSymbolOf(label, from)) return { kind: 'known', name: label };
    const name =
      type.kind === 'int' && isSymbolLike(label) && !introduced.has(label) ? undefined : actualName(label, at);
    if (name !== undefined) return { kind: 'known', name };
    if (type.kind !== 'int' && at.build.program.library.declarations.some(({ name: own }) => own === label)) {
      throw new IllegalMove(`${label} is private to the library`);
    }
    introduced.set(label, type.kind === 'int' ? `x${at.symbols + 1}` : at.made + 1);
    return fresh;
  };
  const wish = (term: Term | undefined): Wish => {
    if (term?.kind === 'binary' && term.operator === ',')
      return { kind: 'pair', left: wish(term.left), right: wish(term.right) };
    if (term?.kind === 'int') return { kind: 'int', value: term.value };
    return (type, at) => {
      if (term?.kind === 'name') return wishForName(term.name, type, at);
      if (!term || type.kind === (term.kind === 'unit' ? 'unit' : 'int')) return fresh;
      throw new IllegalMove(`${term.kind === 'unit' ? '()' : 'this value'} is not of type ${showType(type)}`);
    };
  };
  const opening = findOpening(from, move.kind, actualName(move.method, from) ?? move.method);
  return playWish(from, opening, wish(move.value), (cell, at) =>
    wish(move.store.find(([label]) => actualName(label, at) === nameOf(cell, at))?.[1]),
  );
}

/** A library may have a method or a shared reference named `x2`. Where an integer is wanted, that name is a symbol. */
function isSymbolLike(label: string): boolean {
  return /^[xt_][0-9]+$/.test(label);
}

function knownSymbol(integer: Integer): Wish {
  const name = asSymbol(integer);
  return name?.startsWith('x') ? { kind: 'known', name } : fresh;
}

export interface Match {
  labels: Labelling;
  /** What must hold for the written integers to equal the real ones. */
  readonly equalities: Formula[];
  /** The labels that this move gave to integers. */
  readonly integers: [string, Integer][];
}

/** Compares a written move with the last move of `at`. Undefined if no values could make them the same. */
export function matchMove(written: WrittenMove, move: Move, labels: Labelling, at: Configuration): Match | undefined {
  if (written.kind !== move.kind || namedBy(written.method, labels, at)?.id !== move.method.id) return undefined;
  const match: Match = { labels, equalities: [], integers: [] };
  if (written.value && !matchValue(written.value, move.value, match, at)) return undefined;
  // A cell may get its label inside another cell, further along the line.
  for (let waiting = written.store; waiting.length > 0; ) {
    const ready = waiting.find(([label]) => namedBy(label, match.labels, at));
    const content = ready && move.store.find(([cell]) => cell.id === namedBy(ready[0], match.labels, at)?.id)?.[1];
    if (!ready || !content || !matchValue(ready[1], content, match, at)) return undefined;
    waiting = waiting.filter((entry) => entry !== ready);
  }
  return match;
}

function matchValue(term: Term, value: Value, match: Match, at: Configuration): boolean {
  if (term.kind === 'name') return matchName(term.name, value, match, at);
  if (term.kind === 'unit') return value.kind === 'unit';
  if (term.kind === 'binary' && term.operator === ',') {
    return (
      value.kind === 'pair' &&
      matchValue(term.left, value.left, match, at) &&
      matchValue(term.right, value.right, match, at)
    );
  }
  if (value.kind !== 'int') return false;
  match.equalities.push(
    term.kind === 'int' ? compare('==', value, constant(term.value)) : equals(term, value, match, at),
  );
  return true;
}

function equals(term: Term, integer: Integer, { labels }: Match, at: Configuration): Formula {
  const cases = evaluate(term, at, undefined, (name) => labels.values.get(name));
  const each = cases.map(({ condition, value }) => {
    if (value.kind !== 'int')
      throw new InputError([{ severity: 'error', code: 'bad-trace', span: term.span, message: 'Write a value here.' }]);
    return cases.length === 1 ? compare('==', integer, value) : join('and', [condition, compare('==', integer, value)]);
  });
  return join('or', each);
}

function matchName(label: string, value: Value, match: Match, at: Configuration): boolean {
  if (label === '_') return true;
  const { values, claimed } = match.labels;
  const earlier = values.get(label);
  if (value.kind === 'unit' || value.kind === 'pair') return !earlier && label.startsWith('_');
  if (value.kind === 'int') {
    if (earlier) return earlier.kind === 'int' && match.equalities.push(compare('==', value, earlier)) > 0;
    match.integers.push([label, value]);
    match.labels = { values: values.set(label, value), claimed };
    return true;
  }
  if (earlier) return 'id' in earlier && earlier.id === value.id;
  const declared = knownAs(label, at);
  if (declared && declared.id < 0 && !label.includes('#')) return declared.id === value.id;
  match.labels = { values: values.set(label, value), claimed: claimed.add(value.id) };
  return true;
}
