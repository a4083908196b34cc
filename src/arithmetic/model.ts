import {
  type Atom,
  add,
  calculate,
  constant,
  type Formula,
  type Integer,
  join,
  relation,
  relationHolds,
  symbol,
  test,
} from './integer.js';

/** A number for each symbol. One that is left out is 0. */
export type Model = ReadonlyMap<string, bigint>;

export function valueIn(model: Model, integer: Integer): bigint {
  let sum = integer.constant;
  for (const { coefficient, atom } of integer.summands) sum += coefficient * atomIn(model, atom);
  return sum;
}

function atomIn(model: Model, atom: Atom): bigint {
  if (atom.kind === 'symbol') return model.get(atom.key) ?? 0n;
  if (atom.kind === 'test') return holdsIn(model, atom.formula) ? 1n : 0n;
  return calculate(atom.operator, constant(valueIn(model, atom.left)), constant(valueIn(model, atom.right))).constant;
}

export function holdsIn(model: Model, formula: Formula): boolean {
  if (formula.kind === 'relation') return relationHolds(formula.operator, valueIn(model, formula.difference));
  const holds = (part: Formula): boolean => holdsIn(model, part);
  return formula.kind === 'and' ? formula.parts.every(holds) : formula.parts.some(holds);
}

/** What to put in a symbol's place. Undefined keeps the symbol. */
export type Replacement = (name: string) => Integer | undefined;

export function substitute(integer: Integer, replace: Replacement): Integer {
  return integer.summands.reduce(
    (sum, { coefficient, atom }) => add(sum, substituteAtom(atom, replace), coefficient),
    constant(integer.constant),
  );
}

function substituteAtom(atom: Atom, replace: Replacement): Integer {
  if (atom.kind === 'symbol') return replace(atom.key) ?? symbol(atom.key);
  if (atom.kind === 'test') return test(substituteFormula(atom.formula, replace));
  return calculate(atom.operator, substitute(atom.left, replace), substitute(atom.right, replace));
}

export function substituteFormula(formula: Formula, replace: Replacement): Formula {
  if (formula.kind === 'relation') return relation(formula.operator, substitute(formula.difference, replace));
  const parts = formula.parts.map((part) => substituteFormula(part, replace));
  return join(formula.kind, parts);
}

const symbolLists = new WeakMap<Formula | Integer, readonly string[]>();

/** Each symbol once, in the order of first appearance. */
export function symbolsOf(subject: Formula | Integer): readonly string[] {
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
      else for (const part of atom.kind === 'test' ? [atom.formula] : [atom.left, atom.right]) collect(part, found);
    }
  }
}
