import { compare, constant, type Formula, type Integer, join } from '../../arithmetic/integer.js';
import { refuse } from '../../core/diagnostic.js';
import { unreachable } from '../../core/unreachable.js';
import { evaluate } from '../../front-end/evaluate.js';
import type { Expression } from '../../front-end/front-end.js';
import type { WrittenMove, WrittenValue } from '../../front-end/written.js';
import type { Configuration, Move } from '../../machine/configuration.js';
import { knownAs } from '../../machine/knowledge.js';
import type { Named, Value } from '../../machine/value.js';
import { inTerms, isDeclared, isNoInteger, type Labelling, namedBy } from './labels.js';

export interface Match {
  labels: Labelling;
  /** What must hold for the written integers to equal the real ones. */
  readonly equalities: Formula[];
  /** The labels that this move gave to integers. */
  readonly integers: (readonly [string, Integer])[];
}

/** Compares a written move with the last move of `at`. Undefined if no values could make them the same. */
export function matchMove(written: WrittenMove, move: Move, labels: Labelling, at: Configuration): Match | undefined {
  if (written.kind !== move.kind || namedBy(written.method, labels, at)?.id !== move.method.id) return undefined;
  const match: Match = { labels, equalities: [], integers: [] };
  if (written.value && !matchValue(written.value, move.value, match, at)) return undefined;
  return matchStore(written.store, move.store, match, at) ? match : undefined;
}

function matchStore(written: WrittenMove['store'], store: Move['store'], match: Match, at: Configuration): boolean {
  const contents = new Map<Named | undefined, Value>(store);
  // A cell may get its label inside another cell, further along the line.
  for (const waiting = [...written]; waiting.length > 0; ) {
    const labelled = waiting.findIndex(([label]) => match.labels.names.has(label));
    const [label, term] = waiting.splice(Math.max(labelled, 0), 1)[0] as WrittenMove['store'][number];
    const content = contents.get(namedBy(label, match.labels, at));
    if (!content || !matchValue(term, content, match, at)) return false;
  }
  return true;
}

function matchValue(written: WrittenValue, value: Value, match: Match, at: Configuration): boolean {
  switch (written.kind) {
    case 'label':
      return matchLabel(written.name, value, match, at);
    case 'unit':
      return value.kind === 'unit';
    case 'pair':
      if (value.kind !== 'pair') return false;
      return matchValue(written.left, value.left, match, at) && matchValue(written.right, value.right, match, at);
    case 'list':
      if (value.kind !== 'list' || value.items.length !== written.items.length) return false;
      return written.items.every((item, place) => matchValue(item, value.items[place] as Value, match, at));
    case 'int':
      if (value.kind === 'int') match.equalities.push(compare('==', value, constant(written.value)));
      return value.kind === 'int';
    case 'expression':
      if (value.kind === 'int') match.equalities.push(equals(written.expression, value, match.labels, at));
      return value.kind === 'int';
    default:
      return unreachable(written);
  }
}

function equals(expression: Expression, integer: Integer, labels: Labelling, at: Configuration): Formula {
  const cases = evaluate(expression, at, undefined, inTerms(labels, at));
  const each = cases.map(({ condition, value }) => {
    if (value.kind !== 'int') refuse('bad-trace', expression.span, 'This move carries an integer here. Write one.');
    return cases.length === 1 ? compare('==', integer, value) : join('and', [condition, compare('==', integer, value)]);
  });
  return join('or', each);
}

function matchLabel(label: string, value: Value, match: Match, at: Configuration): boolean {
  if (label === '_') return true;
  const { labels } = match;
  switch (value.kind) {
    case 'unit':
    case 'pair':
    case 'list':
    case 'map':
      return label.startsWith('_') && !labels.integers.has(label) && !labels.names.has(label);
    case 'int':
      return matchInteger(label, value, match, at);
    case 'closure':
    case 'abstract':
    case 'cell':
      return matchNamed(label, value, match, at);
    default:
      return unreachable(value);
  }
}

function matchInteger(label: string, integer: Integer, match: Match, at: Configuration): boolean {
  const { labels } = match;
  const earlier = labels.integers.get(label);
  if (earlier) match.equalities.push(compare('==', integer, earlier));
  else if (isNoInteger(label, labels, at)) return false;
  else {
    match.integers.push([label, integer]);
    match.labels = { ...labels, integers: labels.integers.set(label, integer) };
  }
  return true;
}

function matchNamed(label: string, named: Named, match: Match, at: Configuration): boolean {
  const { integers, names, claimed, usesOwnNames } = match.labels;
  if (usesOwnNames && label.includes('#')) {
    if (knownAs(label, at)?.id === named.id) return true;
    // O may misnumber what it makes itself. But a `write#2` that the library never gave is no name for a new `task`.
    if (!label.startsWith(`${named.label}#`)) return false;
  }
  const earlier = names.get(label);
  if (earlier) return earlier.id === named.id;
  if (!label.includes('#') && isDeclared(label, at)) return knownAs(label, at)?.id === named.id;
  if (integers.has(label)) return false;
  match.labels = { ...match.labels, names: names.set(label, named), claimed: claimed.add(named.id) };
  return true;
}
