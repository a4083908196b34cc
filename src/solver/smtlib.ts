import type { Atom, Formula, Integer, Relation } from '../arithmetic/integer.js';

/** Gives each symbol its SMT-LIB name. No name from a user's file ever goes into a script. */
export type Naming = (symbol: string) => string;

function encodeNumber(value: bigint): string {
  return value < 0n ? `(- ${-value})` : String(value);
}

export function encodeInteger({ constant, summands }: Integer, name: Naming): string {
  const parts = summands.map(({ coefficient, atom }) =>
    coefficient === 1n ? encodeAtom(atom, name) : `(* ${encodeNumber(coefficient)} ${encodeAtom(atom, name)})`,
  );
  if (constant !== 0n || parts.length === 0) parts.push(encodeNumber(constant));
  return parts.length === 1 ? parts.join('') : `(+ ${parts.join(' ')})`;
}

function encodeAtom(atom: Atom, name: Naming): string {
  switch (atom.kind) {
    case 'symbol':
      return name(atom.key);
    case 'test':
      return `(ite ${encodeFormula(atom.formula, name)} 1 0)`;
    case 'choice':
      return `(ite ${encodeFormula(atom.formula, name)} ${encodeInteger(atom.yes, name)} ${encodeInteger(atom.no, name)})`;
    case 'entry':
      throw new Error("a table's entry was not given a symbol");
    case 'operation':
      return encodeOperation(atom, name);
  }
}

const smtOperators = { '*': '*', '/': 'div', '%': 'mod' } as const;

function encodeOperation(atom: Extract<Atom, { kind: 'operation' }>, name: Naming): string {
  const operator = smtOperators[atom.operator];
  const left = encodeInteger(atom.left, name);
  const right = encodeInteger(atom.right, name);
  if (operator === '*') return `(* ${left} ${right})`;
  // SMT-LIB's `div` and `mod` keep the remainder positive. On a dividend's magnitude they truncate, as HOLi does.
  const divisor = atom.right.summands.length === 0 ? right : 'd!';
  const bindings = divisor === right ? `(n! ${left})` : `(n! ${left}) (d! ${right})`;
  return `(let (${bindings}) (ite (>= n! 0) (${operator} n! ${divisor}) (- (${operator} (- n!) ${divisor}))))`;
}

export function encodeFormula(formula: Formula, name: Naming): string {
  switch (formula.kind) {
    case 'relation':
      return encodeRelation(formula, name);
    case 'and':
    case 'or':
      if (formula.parts.length === 0) return String(formula.kind === 'and');
      return `(${formula.kind} ${formula.parts.map((part) => encodeFormula(part, name)).join(' ')})`;
  }
}

function encodeRelation({ operator, difference }: Relation, name: Naming): string {
  const sum = encodeInteger({ ...difference, constant: 0n }, name);
  const sides = `${sum} ${encodeNumber(-difference.constant)}`;
  switch (operator) {
    case '==':
      return `(= ${sides})`;
    case '!=':
      return `(not (= ${sides}))`;
    case '<':
    case '<=':
      return `(${operator} ${sides})`;
  }
}

/** Names symbols `v0`, `v1`, … as they appear, so that queries that differ only in names have one text. */
export function canonicalNaming(): { name: Naming; symbols: ReadonlyMap<string, string> } {
  const symbols = new Map<string, string>();
  const name: Naming = (symbol) => {
    if (!symbols.has(symbol)) symbols.set(symbol, `v${symbols.size}`);
    return symbols.get(symbol) ?? symbol;
  };
  return { name, symbols };
}

export function declare(names: Iterable<string>): string {
  return [...names].map((name) => `(declare-const ${name} Int)`).join('');
}
