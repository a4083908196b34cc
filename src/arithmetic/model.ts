import { unreachable } from '../core/unreachable.js';
import {
  type Atom,
  add,
  calculate,
  choice,
  constant,
  decided,
  type Formula,
  type Integer,
  join,
  partsOfAtom,
  relation,
  relationHolds,
  symbol,
  tableEntry,
  test,
} from './integer.js';

/** A number for each symbol, and for a table's entry under a name like `g1[4,2]`. One that is left out is 0. */
export type Model = ReadonlyMap<string, bigint>;

export function valueIn(model: Model, integer: Integer): bigint {
  let sum = integer.constant;
  for (const { coefficient, atom } of integer.summands) sum += coefficient * atomIn(model, atom);
  return sum;
}

function atomIn(model: Model, atom: Atom): bigint {
  switch (atom.kind) {
    case 'symbol':
      return model.get(atom.key) ?? 0n;
    case 'test':
      return holdsIn(model, atom.formula) ? 1n : 0n;
    case 'choice':
      return valueIn(model, holdsIn(model, atom.formula) ? atom.yes : atom.no);
    case 'operation':
      return calculate(atom.operator, constant(valueIn(model, atom.left)), constant(valueIn(model, atom.right)))
        .constant;
    case 'entry':
      return model.get(`${atom.table}[${atom.keys.map((key) => valueIn(model, key))}]`) ?? 0n;
    default:
      return unreachable(atom);
  }
}

export function holdsIn(model: Model, formula: Formula): boolean {
  if (formula.kind === 'relation') return relationHolds(formula.operator, valueIn(model, formula.difference));
  const holds = (part: Formula): boolean => holdsIn(model, part);
  return formula.kind === 'and' ? formula.parts.every(holds) : formula.parts.some(holds);
}

/** What to put in a symbol's place. Undefined keeps the symbol. */
export type Replacement = (name: string) => Integer | undefined;

export function substitute(integer: Integer, replace: Replacement, read = tableEntry, operate = calculate): Integer {
  return integer.summands.reduce(
    (sum, { coefficient, atom }) => add(sum, substituteAtom(atom, replace, read, operate), coefficient),
    constant(integer.constant),
  );
}

/** `read` gives what to put in the place of a table's entry, once its keys have been substituted, and `operate` of an operation. */
function substituteAtom(atom: Atom, replace: Replacement, read: typeof tableEntry, operate: typeof calculate): Integer {
  const inner = (integer: Integer): Integer => substitute(integer, replace, read, operate);
  switch (atom.kind) {
    case 'symbol':
      return replace(atom.key) ?? symbol(atom.key);
    case 'test':
      return test(substituteFormula(atom.formula, replace, read, operate));
    case 'choice': {
      const formula = substituteFormula(atom.formula, replace, read, operate);
      const side = decided(formula);
      return side === undefined ? choice(formula, inner(atom.yes), inner(atom.no)) : inner(side ? atom.yes : atom.no);
    }
    case 'operation':
      return operate(atom.operator, inner(atom.left), inner(atom.right));
    case 'entry':
      return read(atom.table, atom.keys.map(inner));
    default:
      return unreachable(atom);
  }
}

export function substituteFormula(
  formula: Formula,
  replace: Replacement,
  read = tableEntry,
  operate = calculate,
): Formula {
  if (formula.kind === 'relation')
    return relation(formula.operator, substitute(formula.difference, replace, read, operate));
  const parts = formula.parts.map((part) => substituteFormula(part, replace, read, operate));
  return join(formula.kind, parts);
}

const symbolLists = new WeakMap<Formula | Integer, readonly string[]>();

/** Each symbol once, in the order of first appearance. */
export function symbolsOf(subject: Formula | Integer): readonly string[] {
  // Most are short sums of symbols, and are quicker to read again than to remember.
  const sum = subject.kind === 'relation' ? subject.difference : subject;
  if (sum.kind === 'int' && sum.summands.length <= 4 && sum.summands.every(({ atom }) => atom.kind === 'symbol'))
    return sum.summands.map(({ atom }) => atom.key);
  let list = symbolLists.get(subject);
  if (!list) {
    const found = new Set<string>();
    collect(subject, found);
    list = [...found];
    symbolLists.set(subject, list);
  }
  return list;
}

function collect(subject: Formula | Integer, found: Set<string>): void {
  if (subject.kind === 'relation') collect(subject.difference, found);
  else if (subject.kind !== 'int') for (const part of subject.parts) collect(part, found);
  else {
    for (const { atom } of subject.summands) {
      if (atom.kind === 'symbol') found.add(atom.key);
      else if (atom.kind === 'entry') found.add(atom.table);
      for (const part of partsOfAtom(atom)) collect(part, found);
    }
  }
}
