import type { Comparison, IntegerOperator, UnaryIntegerOperator } from '../core/primitives.js';
import { unreachable } from '../core/unreachable.js';

// Symbolic integers and the formulas over them. All are plain data, and can go to another thread as they are.

/** The normal form of every integer: a constant plus multiples of distinct atoms. With no summands it is concrete. */
export interface Integer {
  readonly kind: 'int';
  readonly constant: bigint;
  readonly summands: readonly Summand[];
}

export interface Summand {
  readonly coefficient: bigint;
  readonly atom: Atom;
}

/** What a sum cannot take apart. Equal atoms have equal keys, and a symbol's key is its name. */
export type Atom = { readonly key: string; readonly size: number } & (
  | { readonly kind: 'symbol' }
  | { readonly kind: 'operation'; readonly operator: '*' | '/' | '%'; readonly left: Integer; readonly right: Integer }
  | { readonly kind: 'test'; readonly formula: Formula }
  /** What a map holds at a symbolic key is one of several values, and no branch says which. */
  | { readonly kind: 'choice'; readonly formula: Formula; readonly yes: Integer; readonly no: Integer }
  /** What an unknown table holds at some keys. Only the prover's clauses have these, and no solver sees one. */
  | { readonly kind: 'entry'; readonly table: string; readonly keys: readonly Integer[] }
);

/** `difference operator 0`. */
export interface Relation {
  readonly kind: 'relation';
  readonly operator: '<' | '<=' | '==' | '!=';
  readonly difference: Integer;
}

/** True is the `and` of nothing, and false the `or` of nothing. */
export type Formula = Relation | { readonly kind: 'and' | 'or'; readonly parts: readonly Formula[] };

export const truth: Formula = { kind: 'and', parts: [] };
export const falsity: Formula = { kind: 'or', parts: [] };

const none: readonly Summand[] = [];

export function constant(value: bigint): Integer {
  return { kind: 'int', constant: value, summands: none };
}

export const zero: Integer = constant(0n);
export const one: Integer = constant(1n);

function ofAtom(atom: Atom): Integer {
  return { kind: 'int', constant: 0n, summands: [{ coefficient: 1n, atom }] };
}

export function symbol(name: string): Integer {
  return ofAtom({ kind: 'symbol', key: name, size: 1 });
}

export function gcd(a: bigint, b: bigint): bigint {
  let x = a < 0n ? -a : a;
  let y = b < 0n ? -b : b;
  while (y > 0n) [x, y] = [y, x % y];
  return x;
}

export function isConcrete({ summands }: Integer): boolean {
  return summands.length === 0;
}

/** The symbol's name, if the integer is just that. */
export function asSymbol({ constant: offset, summands }: Integer): string | undefined {
  const [only] = summands;
  const isSymbol = offset === 0n && summands.length === 1 && only?.coefficient === 1n && only.atom.kind === 'symbol';
  return isSymbol ? only.atom.key : undefined;
}

export function sizeOf({ summands }: Integer): number {
  return summands.reduce((size, { atom }) => size + atom.size, 1);
}

/** `a + factor * b`. Summands keep the order in which they came, which is the order that a reader expects. */
export function add(a: Integer, b: Integer, factor = 1n): Integer {
  const sum = a.constant + factor * b.constant;
  if (isConcrete(b) || factor === 0n) return { kind: 'int', constant: sum, summands: a.summands };
  const summands = [...a.summands];
  for (const { coefficient, atom } of b.summands) {
    const at = summands.findIndex((other) => other.atom.key === atom.key);
    const total = (summands[at]?.coefficient ?? 0n) + factor * coefficient;
    if (at < 0) summands.push({ coefficient: total, atom });
    else if (total === 0n) summands.splice(at, 1);
    else summands[at] = { coefficient: total, atom };
  }
  return { kind: 'int', constant: sum, summands };
}

export function scale(a: Integer, factor: bigint): Integer {
  return add(zero, a, factor);
}

export function integerKey({ constant: offset, summands }: Integer): string {
  return `${summands.map(({ coefficient, atom }) => `${coefficient}*${atom.key}`).sort()},${offset}`;
}

export function formulaKey(formula: Formula): string {
  if (formula.kind === 'relation') return `[${integerKey(formula.difference)}${formula.operator}]`;
  return `${formula.kind}[${formula.parts.map(formulaKey)}]`;
}

export function formulaSize(formula: Formula): number {
  if (formula.kind === 'relation') return sizeOf(formula.difference);
  return formula.parts.reduce((size, part) => size + formulaSize(part), 1);
}

function operation(operator: '*' | '/' | '%', left: Integer, right: Integer): Integer {
  const keys = [integerKey(left), integerKey(right)];
  const key = `(${(operator === '*' ? keys.sort() : keys).join(`)${operator}(`)})`;
  return ofAtom({ kind: 'operation', operator, left, right, key, size: sizeOf(left) + sizeOf(right) });
}

function multiply(a: Integer, b: Integer): Integer {
  if (isConcrete(a)) return scale(b, a.constant);
  return isConcrete(b) ? scale(a, b.constant) : operation('*', a, b);
}

/** Truncates toward zero, as `bigint` does. The machine never divides by zero; a model under test may, and gets 0. */
function divide(operator: '/' | '%', a: Integer, b: Integer): Integer {
  if (!isConcrete(b)) return operation(operator, a, b);
  if (b.constant === 0n) return zero;
  if (isConcrete(a)) return constant(operator === '/' ? a.constant / b.constant : a.constant % b.constant);
  if (b.constant === 1n || b.constant === -1n) return operator === '/' ? scale(a, b.constant) : zero;
  return operation(operator, a, b);
}

export function relationHolds(operator: Relation['operator'], difference: bigint): boolean {
  if (operator === '==' || operator === '!=') return (difference === 0n) === (operator === '==');
  return operator === '<' ? difference < 0n : difference <= 0n;
}

export function relation(operator: Relation['operator'], difference: Integer): Formula {
  const { constant: offset, summands } = difference;
  const [first] = summands;
  if (!first) return relationHolds(operator, offset) ? truth : falsity;
  if (summands.length > 1 || first.atom.kind !== 'test') return { kind: 'relation', operator, difference };
  // A test is 0 or 1, so a relation on one test is that test, its negation or a constant.
  const whenFalse = relationHolds(operator, offset);
  const whenTrue = relationHolds(operator, offset + first.coefficient);
  if (whenFalse === whenTrue) return whenTrue ? truth : falsity;
  return whenTrue ? first.atom.formula : negate(first.atom.formula);
}

export function compare(operator: Comparison, a: Integer, b: Integer): Formula {
  if (operator === '>' || operator === '>=') return relation(operator === '>' ? '<' : '<=', add(b, a, -1n));
  return relation(operator, add(a, b, -1n));
}

export function negate(formula: Formula): Formula {
  if (formula.kind !== 'relation') return join(formula.kind === 'and' ? 'or' : 'and', formula.parts.map(negate));
  const { operator, difference } = formula;
  if (operator === '==' || operator === '!=')
    return { kind: 'relation', operator: operator === '==' ? '!=' : '==', difference };
  return { kind: 'relation', operator: operator === '<' ? '<=' : '<', difference: scale(difference, -1n) };
}

export function join(kind: 'and' | 'or', formulas: readonly Formula[]): Formula {
  const parts = formulas.flatMap((formula) => (formula.kind === kind ? formula.parts : [formula]));
  const decisive = parts.find((part) => decided(part) !== undefined);
  return decisive ?? (parts.length === 1 && parts[0] ? parts[0] : { kind, parts });
}

/** The formula's value, if it has no symbols. */
export function decided(formula: Formula): boolean | undefined {
  return formula.kind === 'relation' || formula.parts.length > 0 ? undefined : formula.kind === 'and';
}

export function nonZero(integer: Integer): Formula {
  return relation('!=', integer);
}

/** 1 where the formula holds, and 0 elsewhere. */
export function test(formula: Formula): Integer {
  const value = decided(formula);
  if (value !== undefined) return value ? one : zero;
  return ofAtom({ kind: 'test', formula, key: formulaKey(formula), size: formulaSize(formula) });
}

/** `yes` where the formula holds, and `no` elsewhere. */
export function choice(formula: Formula, yes: Integer, no: Integer): Integer {
  const value = decided(formula);
  if (value !== undefined) return value ? yes : no;
  const gap = add(yes, no, -1n);
  if (isConcrete(gap)) return add(no, test(formula), gap.constant);
  const key = `(${formulaKey(formula)}?${integerKey(yes)}:${integerKey(no)})`;
  return ofAtom({ kind: 'choice', formula, yes, no, key, size: formulaSize(formula) + sizeOf(yes) + sizeOf(no) });
}

export function tableEntry(table: string, keys: readonly Integer[]): Integer {
  const key = `${table}[${keys.map(integerKey).join(';')}]`;
  return ofAtom({ kind: 'entry', table, keys, key, size: keys.reduce((size, each) => size + sizeOf(each), 1) });
}

/** The integers and formulas that an atom is made of. */
export function partsOfAtom(atom: Atom): readonly (Integer | Formula)[] {
  switch (atom.kind) {
    case 'symbol':
      return [];
    case 'operation':
      return [atom.left, atom.right];
    case 'test':
      return [atom.formula];
    case 'choice':
      return [atom.formula, atom.yes, atom.no];
    case 'entry':
      return atom.keys;
    default:
      return unreachable(atom);
  }
}

/** The paper's ⊕. */
export function calculate(operator: IntegerOperator, a: Integer, b: Integer): Integer {
  switch (operator) {
    case '+':
    case '-':
      return add(a, b, operator === '+' ? 1n : -1n);
    case '*':
      return multiply(a, b);
    case '/':
    case '%':
      return divide(operator, a, b);
    case '&&':
    case '||':
      return test(join(operator === '&&' ? 'and' : 'or', [nonZero(a), nonZero(b)]));
    case '<':
    case '>':
    case '<=':
    case '>=':
    case '==':
    case '!=':
      return test(compare(operator, a, b));
    default:
      return unreachable(operator);
  }
}

export function calculateUnary(operator: UnaryIntegerOperator, a: Integer): Integer {
  switch (operator) {
    case '-':
      return scale(a, -1n);
    case 'not':
      return test(negate(nonZero(a)));
    default:
      return unreachable(operator);
  }
}

export function sameInteger(a: Integer, b: Integer): boolean {
  return a.constant === b.constant && (a.summands === b.summands || integerKey(a) === integerKey(b));
}

/** Whether a number is likelier to be the end of a type's range than anything that a program computes with. */
export function isHuge(value: bigint): boolean {
  return value > 1n << 63n || value < -(1n << 63n);
}
